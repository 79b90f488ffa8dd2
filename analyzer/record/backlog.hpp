// The packets of one interface that are not yet written, in the order of their times.
//
// All of them have one kind of time. When a card's times are refused, every packet that still waits takes its
// software time instead. So a doubtful time that waits for StampCheck::kLongestDoubt never reaches the file.
#pragma once

#include <deque>

#include "analyzer/record/stamp_check.hpp"

namespace ancscope {

// How long a packet waits for earlier ones from other receive queues and other interfaces.
constexpr Duration kOrderingWait = 4 * kHandover;

struct HeldPacket {
  std::chrono::steady_clock::time_point taken;
  PacketStamps times;
  FlowKey flow;
  std::vector<std::uint8_t> bytes;
  std::size_t sent_size = 0;
  // By this host, since the packet that was taken before it.
  std::uint64_t dropped = 0;
};

class Backlog {
 public:
  explicit Backlog(Stamper stamper) : stamper_(stamper) {}

  void add(HeldPacket packet);
  // For when no more will come.
  void conclude();

  Stamper stamper() const { return stamper_; }
  // Why the card's times were given up, if they were.
  std::optional<StampFault> fault() const { return fault_; }
  CaptureTime time_of(const HeldPacket& packet) const {
    return stamper_ == Stamper::hardware ? packet.times.hardware.value_or(CaptureTime{})
                                         : packet.times.software;
  }

  bool empty() const { return packets_.empty(); }
  const HeldPacket& front() const { return packets_.front(); }
  void pop() { packets_.pop_front(); }

 private:
  void insert(HeldPacket packet);
  void fall_back_on(std::optional<StampFault> fault);

  Stamper stamper_;
  StampCheck check_;
  std::optional<StampFault> fault_;
  std::deque<HeldPacket> packets_;
};

}  // namespace ancscope
