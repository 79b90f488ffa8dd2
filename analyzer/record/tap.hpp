// One network interface, open for capture through libpcap.
#pragma once

#include <functional>
#include <memory>

#include "analyzer/capture/pcapng_blocks.hpp"
#include "analyzer/record/card.hpp"
#include "analyzer/record/wishes.hpp"

struct pcap;

namespace ancscope {

// The longest that the kernel keeps a packet before it hands it over.
constexpr Duration kHandover = 20ms;

class Tap {
 public:
  // `stamper` is Stamper::unknown for the best that there is. Throws InputError, with what to do.
  Tap(std::string name, Stamper stamper, const std::vector<Wanted>& flows);

  const std::string& name() const { return name_; }
  std::uint16_t linktype() const { return linktype_; }
  Stamper stamper() const { return stamper_; }
  // Why the timestamps are not the card's, or nothing.
  const std::string& why_software() const { return why_software_; }
  int descriptor() const;

  using Taker = std::function<void(CaptureTime, Bytes, std::size_t sent_size)>;
  // Hands over some of the packets that wait, and returns how many. Throws InputError.
  int read(const Taker& take);
  // All but its time.
  PcapngBlocks::Statistics statistics();
  // False once another program has set the card to stamp fewer packets, so that the kernel stamps the rest.
  bool stamps_hold();
  bool has_link() const { return ancscope::has_link(name_); }

 private:
  void activate();
  void choose_stamper(Stamper wanted);

  std::string name_;
  std::unique_ptr<pcap, void (*)(pcap*)> handle_;
  std::unique_ptr<Card> card_;
  std::uint16_t linktype_ = 0;
  Stamper stamper_ = Stamper::software;
  std::string why_software_;
  PcapngBlocks::Statistics statistics_;
};

}  // namespace ancscope
