// One network interface, open for capture with the best timestamps that it has.
#pragma once

#include <functional>
#include <memory>

#include "analyzer/record/card.hpp"
#include "analyzer/record/kernel_filter.hpp"
#include "analyzer/record/packet_socket.hpp"
#include "analyzer/record/stamp_check.hpp"

namespace ancscope {

// The two ways to a card's timestamps. Tests put a stand-in for the card here.
struct CardAccess {
  std::function<decltype(card_of)> card = card_of;
  std::function<decltype(open_packet_socket)> socket = open_packet_socket;
};

class CapturePort {
 public:
  // `wanted` is Stamper::unknown for the best that there is. Throws InputError, with what to do.
  CapturePort(std::string name, Stamper wanted, const std::vector<Wanted>& flows, const CardAccess& access);

  const std::string& name() const { return name_; }
  std::uint16_t linktype() const { return linktype_; }
  Stamper stamper() const { return stamper_; }
  // Why the timestamps are not the card's, or nothing.
  const std::string& why_software() const { return why_software_; }
  // What makes this host likelier to drop packets, in sentences.
  std::vector<std::string> warnings() const;
  bool has_link() const { return ancscope::has_link(name_); }
  bool is_open() const { return source_ != nullptr; }
  // Only while it is open.
  PacketSource& source() { return *source_; }
  void close() { source_.reset(); }
  // Changes the kernel's filter, and loses no packet that both filters pass. Throws InputError.
  void filter_for(const std::vector<Wanted>& flows);

  // Notes that the card's times were given up. The source goes on, since it gives software times too.
  void fall_back(StampFault fault);
  // Throws InputError if the user asked for the card's times, and they are not in use.
  void require_wanted_stamper() const;

 private:
  // Returns why it could not, or nothing.
  std::string use_card(const CardAccess& access, const std::vector<bpf_insn>& filter);

  std::string name_;
  Stamper wanted_;
  std::unique_ptr<Card> card_;
  std::unique_ptr<PacketSource> source_;
  int datalink_ = 0;
  std::uint16_t linktype_ = 0;
  KernelFilter::Breadth breadth_ = KernelFilter::Breadth::exact;
  Stamper stamper_ = Stamper::software;
  std::string why_software_;
};

}  // namespace ancscope
