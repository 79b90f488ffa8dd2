// When the packets of one witness were due, from a second or two of them.
//
// The timestamps say how far apart the packets were sent. A line along the least delayed ones ties that to
// the capture clock, so neither the time of day nor the sender's delay needs to be known. A sender that is
// always late is therefore as good a witness as any.
#pragma once

#include <span>
#include <vector>

#include "rules/host/sighting.hpp"

namespace ancscope {

// Where whole beats are missing from a witness: the middle of the time in which they were due.
struct MissedBeats {
  CaptureTime middle;
  SenderId sender = 0;
  // From the beat before them to the one after, and the least time that they take up themselves.
  Duration gap{};
  Duration missing{};
};

// The rate of the flow's timestamps, if it is a usual one, and otherwise 0.
std::int64_t clock_rate_of(std::span<Sighting* const> beats);

// Sets the lag of each of one flow's beats, and appends what it misses. Too few beats are left untimed.
void time_beats(std::span<Sighting* const> beats, std::int64_t hertz, std::vector<MissedBeats>& missed);

}  // namespace ancscope
