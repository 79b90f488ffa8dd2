// A few packets of a stream, spread evenly over it, as witnesses of how its RTP clock and the capture clock
// relate.
#pragma once

#include <span>
#include <vector>

#include "rules/host/capture_point.hpp"

namespace ancscope {

struct TimestampSample {
  Stamp stamp;
  std::uint32_t timestamp = 0;
  // Sums over all packets at its point up to this one, of which only differences mean anything: of the steps
  // of the timestamp, and of the whole seconds of the silences in which a step may hide wraps.
  std::uint64_t ticks = 0;
  std::uint64_t silent_seconds = 0;
};

class TimestampSamples {
 public:
  // With `quickest`, the clock is one of 90 kHz, and each sample is the least delayed of the packets that it
  // stands for. Otherwise it is the first of them.
  TimestampSamples(PointId point, bool quickest) : point_(point), quickest_(quickest) {}

  void add(const Stamp& stamp, std::uint32_t timestamp) {
    const Duration silence = stamp.time - last_.stamp.time;
    if (silence >= (quickest_ ? kLongestPlainSilence : 1s))
      last_.silent_seconds += static_cast<std::uint64_t>(silence / 1s);
    last_.ticks += static_cast<std::uint64_t>(std::int64_t{wrapped_difference(timestamp, last_.timestamp)});
    last_.stamp = stamp;
    last_.timestamp = timestamp;
    if ((packets_++ & mask_) != 0) return keep_better(samples_.back(), last_);
    if (samples_.size() == kMost) {
      for (std::size_t i = 0; i < kMost / 2; ++i)
        keep_better(samples_[i] = samples_[2 * i], samples_[2 * i + 1]);
      samples_.resize(kMost / 2);
      mask_ = mask_ * 2 + 1;
    }
    samples_.push_back(last_);
  }

  PointId point() const { return point_; }
  std::span<const TimestampSample> all() const { return samples_; }

 private:
  static constexpr std::size_t kMost = 32;
  // Just under a quarter of a wrap at 90 kHz. Shorter silences hide no wrap of that clock, however many they
  // are.
  static constexpr Duration kLongestPlainSilence = 3h;

  void keep_better(TimestampSample& kept, const TimestampSample& later) const {
    if (quickest_ && later.stamp.time - kept.stamp.time < time_between(later.timestamp, kept.timestamp))
      kept = later;
  }

  PointId point_;
  bool quickest_;
  std::uint64_t packets_ = 0;
  std::uint64_t mask_ = 0;
  TimestampSample last_;
  std::vector<TimestampSample> samples_;
};

}  // namespace ancscope
