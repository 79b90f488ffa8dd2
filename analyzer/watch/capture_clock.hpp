// Turns the times of a recording into `at`. Where they jump forwards, either nothing came for that long or
// the capture's clock was stepped, and only the packets that follow tell which.
#pragma once

#include <map>

#include "analyzer/watch/watcher.hpp"

namespace ancscope {

class CaptureClock {
 public:
  explicit CaptureClock(Watcher& watcher) : watcher_(watcher) {}

  // Passes the packet on to the watcher, now or with a later one. `at` is filled in.
  void add(KeptPacket packet);
  // Passes on those that wait.
  void flush();

 private:
  struct Waiting {
    KeptPacket packet;
    std::vector<std::uint8_t> bytes;
  };

  CaptureTime& origin_of(const CapturedFrame& frame);
  // Nothing if it is no RTP packet of a flow that was there before the jump.
  std::optional<bool> goes_straight_on(const CapturedFrame& frame) const;
  void release(bool was_stepped);

  Watcher& watcher_;
  // What each interface's clock read when `at` was 0. They may differ.
  std::map<std::uint32_t, CaptureTime> origins_;
  std::vector<Waiting> waiting_;
};

}  // namespace ancscope
