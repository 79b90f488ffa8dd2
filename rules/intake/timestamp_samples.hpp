// A few packets of a stream, spread evenly over it, as witnesses of how its RTP clock and the capture clock
// relate.
#pragma once

#include <span>
#include <vector>

#include "rules/intake/capture_point.hpp"

namespace ancscope {

struct TimestampSample {
  Stamp stamp;
  std::uint32_t timestamp = 0;
};

class TimestampSamples {
 public:
  // With `quickest`, the clock is one of 90 kHz, and each sample is the least delayed of the packets that it
  // stands for. Otherwise it is the first of them.
  TimestampSamples(PointId point, bool quickest) : point_(point), quickest_(quickest) {}

  void add(const TimestampSample& sample) {
    if ((packets_++ & mask_) != 0) return keep_better(samples_.back(), sample);
    if (samples_.size() == kMost) {
      for (std::size_t i = 0; i < kMost / 2; ++i)
        keep_better(samples_[i] = samples_[2 * i], samples_[2 * i + 1]);
      samples_.resize(kMost / 2);
      mask_ = mask_ * 2 + 1;
    }
    samples_.push_back(sample);
  }

  PointId point() const { return point_; }
  std::span<const TimestampSample> all() const { return samples_; }

 private:
  static constexpr std::size_t kMost = 32;

  void keep_better(TimestampSample& kept, const TimestampSample& later) const {
    if (quickest_ && later.stamp.time - kept.stamp.time < time_between(later.timestamp, kept.timestamp))
      kept = later;
  }

  PointId point_;
  bool quickest_;
  std::uint64_t packets_ = 0;
  std::uint64_t mask_ = 0;
  std::vector<TimestampSample> samples_;
};

}  // namespace ancscope
