// Passes merged packets on to a watcher, with the steady clock's time and this host's drops.
#pragma once

#include "analyzer/record/packet_merger.hpp"
#include "analyzer/watch/watcher.hpp"

namespace ancscope {

class LiveFeed {
 public:
  LiveFeed(const std::vector<CapturePort>& ports, PacketMerger& merger, Watcher& watcher);

  PacketMerger::Moment start() const { return start_; }
  Duration elapsed() const { return PacketMerger::Moment::clock::now() - start_; }

  // They go with the next packet, or alone if there is none.
  void note_dropped(std::uint64_t count) { dropped_ += count; }
  // Passes on the packets that have waited for so long, and the time up to which no more can come.
  void pass_on(Duration wait);

 private:
  Duration arrival_of(const HeldPacket& packet) const;
  void add(std::size_t port, const HeldPacket& packet);

  const std::vector<CapturePort>& ports_;
  PacketMerger& merger_;
  Watcher& watcher_;
  PacketMerger::Moment start_ = PacketMerger::Moment::clock::now();
  // What the system's clock would have read at the start, had it always been set as it is now.
  CaptureTime origin_;
  PacketNumber packets_ = 0;
  std::uint64_t dropped_ = 0;
};

}  // namespace ancscope
