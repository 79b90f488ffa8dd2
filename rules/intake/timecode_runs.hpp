// The stretches in which a stream's time code counts on with its timestamps, so that the time code of any
// packet in one can be worked out afterwards.
#pragma once

#include <vector>

#include "rules/intake/timecode_follower.hpp"

namespace ancscope {

class TimecodeRuns {
 public:
  // For each address of the stream's own time code, once its pace is known.
  void add(const TimeAddress& address, const Moment& now) {
    if (!started_ || address.frames != latest_.address.frames) add_change(address, now);
    started_ = true;
    seen_at_ = now.timestamp;
  }

  // Nothing where the time code jumps, stands or is absent.
  std::optional<TimeAddress> at(CaptureTime time, std::uint32_t timestamp) const;

 private:
  // The first packet of an address.
  struct Sample {
    TimeAddress address;
    CaptureTime time;
    std::uint32_t timestamp = 0;
    int base = 0;
    // In RTP ticks.
    double period = 0;

    TimeAddress counted_to(CaptureTime other_time, std::uint32_t other_timestamp) const;
  };

  struct Run {
    Sample first;
    CaptureTime until;
  };

  void add_change(const TimeAddress& address, const Moment& now);

  std::vector<Run> runs_;
  Sample latest_;
  bool started_ = false;
  std::uint32_t seen_at_ = 0;
};

}  // namespace ancscope
