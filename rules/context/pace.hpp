// How fast a stream's timestamps run against the capture clock.
#pragma once

#include <optional>

#include "rules/intake/timestamp_samples.hpp"

namespace ancscope {

struct Pace {
  // How fast arrival falls behind RTP time, as a share of capture time. 0 unless it does so steadily.
  double drift = 0;
  // Of the samples that show that; 0 if there are too few.
  Duration span{};
  // What the drift adds up to over them.
  Duration total() const { return nearest_duration(drift * nanoseconds_in(span)); }
};

// `coarseness` is how far each capture time may be off.
Pace pace_of(std::span<const TimestampSample> samples, std::int64_t hertz, Duration coarseness);

// The usual RTP clock rate that the timestamps are nearest to, if they are near any.
std::optional<std::int64_t> measured_clock_rate(std::span<const TimestampSample> samples);

}  // namespace ancscope
