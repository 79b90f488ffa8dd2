// How much later one packet is than another that carries the same.
#pragma once

#include "compare/type_plan.hpp"

namespace ancscope {

// Each takes the packets by their places in the two streams.

// Nothing unless both RTP clocks are known to have the same rate.
std::optional<Duration> delay_by_timestamps(const ProgrammePair& pair, Both<std::uint32_t> packets);
// Nothing unless both were stamped by one capture clock, or both capture clocks are tied to PTP.
std::optional<Duration> delay_by_arrival(const ProgrammePair& pair, Both<std::uint32_t> packets);

// A delay by timestamps that is longer than this only shows that the two sides' timestamps are unrelated.
constexpr Duration kLongestDelay = 60s;

constexpr bool is_related(const Range& delay) {
  return !delay.empty() && std::max(-delay.low, delay.high) <= kLongestDelay.count();
}

}  // namespace ancscope
