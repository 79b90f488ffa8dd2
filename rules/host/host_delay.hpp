// From a sample of delays to what any packet may have met.
//
// Most packets have the host's usual delay. A hiccup, such as a time slice that went to another program,
// delays a few by far more. A sample shows the usual delay well, and the hiccups hardly at all, so a host
// that is seen to have one is allowed much longer ones than were seen.
#pragma once

#include <span>
#include <vector>

#include "rules/host/statistics.hpp"
#include "rules/host_facts.hpp"

namespace ancscope {

// A delay this long is the mark of a host that hiccups: a quiet one takes some microseconds.
constexpr Duration kHiccup = 150us;
// Such a host is allowed at least this, which is a time slice of a common scheduler.
constexpr Duration kTimeSlice = 10ms;

// What to allow for, once a hiccup of this length has been seen.
constexpr Duration hiccup_allowance(Duration seen) {
  constexpr int kBeyondSeen = 10;
  return std::max(kBeyondSeen * std::min(seen, kLatestTime / kBeyondSeen), kTimeSlice);
}

// What to allow for each packet, once usual delays up to this length have been seen.
constexpr Duration usual_allowance(Duration seen) { return seen + seen / 2; }

// Adds some seconds' delays, in nanoseconds, to all of `profile` but its ladder. Returns the longest of them
// that is no hiccup. There must be some.
Duration weigh_delays(const std::vector<double>& delays, DelayProfile& profile);

inline Share share_above(const DelayProfile& profile, std::size_t rung) {
  return {profile.above[rung], profile.samples};
}

// Counts one delay as a sample, and on the ladder.
inline void count_delay(Duration delay, DelayProfile& profile) {
  ++profile.samples;
  for (std::size_t i = 0; i < DelayProfile::kRungs && delay > DelayProfile::rung(i); ++i) ++profile.above[i];
}

}  // namespace ancscope
