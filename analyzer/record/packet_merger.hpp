// Takes the wanted packets of several interfaces, and gives them out in the order of time.
#pragma once

#include "analyzer/record/backlog.hpp"
#include "analyzer/record/capture_port.hpp"
#include "analyzer/record/packet_selector.hpp"
#include "core/error.hpp"

namespace ancscope {

class PacketMerger {
 public:
  using Moment = std::chrono::steady_clock::time_point;
  // Each is given the index of a port.
  using Taker = std::function<void(std::size_t, const HeldPacket&)>;
  using FailureTaker = std::function<void(std::size_t, const InputError&)>;

  PacketMerger(std::vector<CapturePort>& ports, PacketSelector& selector);

  // Takes packets from the open ports until `until`. A port's InputError is thrown, unless there is `failed`.
  void gather(Moment until, const FailureTaker& failed = {});
  // For when no more will come.
  void conclude();
  // How long a packet must wait before its place and its time are sure.
  Duration wait() const;
  bool has_due(Moment taken_by) const;
  void release(Moment taken_by, const Taker& take);

  void select_with(PacketSelector& selector) { selector_ = &selector; }
  // For a port that was opened anew. None of its packets may still wait.
  void restart(std::size_t index) { lanes_[index] = {Backlog(ports_[index].stamper())}; }

  bool has_hardware_times() const;
  const Backlog& backlog(std::size_t index) const { return lanes_[index].backlog; }
  // Since the port was opened.
  std::uint64_t dropped(std::size_t index) const { return lanes_[index].dropped; }
  // All that the kernel had handed over by then has been taken.
  Moment caught_up() const { return caught_up_; }

 private:
  struct Lane {
    Backlog backlog;
    // So far, and how many of those a packet has told of.
    std::uint64_t dropped = 0;
    std::uint64_t told = 0;
  };

  void sweep(const FailureTaker& failed);
  // Returns how many it read.
  int take(std::size_t index);
  void note_fall_back(std::size_t index);

  std::vector<CapturePort>& ports_;
  PacketSelector* selector_;
  std::vector<Lane> lanes_;
  Moment caught_up_ = std::chrono::steady_clock::now();
};

}  // namespace ancscope
