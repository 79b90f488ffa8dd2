// The packets of the last few seconds.
//
// A capture's clock may step, so `watch` keeps a time of its own, which never does. It counts from the start
// of the watching, and is called `at` throughout.
#pragma once

#include <deque>
#include <vector>

#include "core/net/frame.hpp"

namespace ancscope {

struct KeptPacket {
  // Its bytes belong to the history.
  CapturedFrame frame;
  Duration at{};
  // By the capturing host, since the packet before.
  std::uint64_t dropped = 0;
};

class PacketHistory {
 public:
  using Packets = std::deque<KeptPacket>;

  // Neither `at` nor the packet's number may go back.
  void add(const KeptPacket& packet);
  void forget_before(Duration at);

  const Packets& packets() const { return packets_; }
  // The first from that time on.
  Packets::const_iterator from(Duration at) const;
  // That of the packet with this number or, if that is not kept, of the nearest that is.
  Duration time_of(PacketNumber number) const;
  // Null if it is not kept.
  const KeptPacket* find(PacketNumber number) const;

  // A frame that says only that time went on until `at`, so that a silence at the end can be seen. It has an
  // EtherType for local experiments, and no receiver would get it. Its bytes last for ever.
  CapturedFrame end_marker(Duration at) const;
  // What the capture's clock reads at that time, going by the last packet.
  CaptureTime capture_time(Duration at) const { return latest_.frame.time + (at - latest_.at); }
  // For before the first packet.
  void set_clock(CaptureTime start) { latest_.frame.time = start; }

 private:
  struct Block {
    std::vector<std::uint8_t> bytes;
    PacketNumber last = 0;
  };

  void drop_spent_blocks();

  Packets packets_;
  std::deque<Block> blocks_;
  // Without its bytes.
  KeptPacket latest_;
};

}  // namespace ancscope
