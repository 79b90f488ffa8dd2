// When the packets of a stream are due, on a clock that may be stepped and in a process that may be stopped.
//
// After either, the stream goes on from where it was: all that is left of it moves by whole frames, with its
// RTP timestamps. So there is no burst of stale packets, no long wait, and no gap in the sequence numbers for
// which the network would get the blame.
#pragma once

#include "analyzer/generate/send/host_clock.hpp"
#include "synth/packet.hpp"
#include "synth/rasters.hpp"

namespace ancscope {

class SendSchedule {
 public:
  // A packet that is later than this is not sent as it is.
  static constexpr Duration kStale = 100ms;

  // What happened since the last reading. Each is 0 if it did not.
  struct Upset {
    Duration step{};
    Duration held_up{};
  };

  explicit SendSchedule(const synth::RasterSpec& raster);

  // Takes a reading while the packet that was made for `time` is next, and moves the stream if need be.
  Upset follow(const ClockReading& reading, std::int64_t time);

  std::int64_t due(std::int64_t time) const { return time + moved_.count(); }
  // Moves the timestamp of an RTP packet as far as the stream has moved.
  void restamp(synth::Buffer& rtp) const;

 private:
  // By as little as makes it at least `least`.
  void move(Duration least);

  // The fewest frames that last a whole number of ticks, so that timestamps keep their rounding.
  Ticks cycle_;
  Ticks moved_ticks_{};
  Duration moved_{};
  std::optional<Duration> origin_;
};

}  // namespace ancscope
