// Step finding: where the capture clock jumped, as when NTP or a user set it.
//
// With the drift taken out, the Syncs lie on one level, and a slow one dips below it. A Sync above the level
// is a step at once, since no delay explains it. Syncs below the level are a step only if they stay there and
// agree on the new level.
#pragma once

#include <vector>

#include "rules/host/clock_line.hpp"

namespace ancscope {

// A fall is a step only if so many Syncs in a row are all lower, and some of them agree on the level.
constexpr std::size_t kStepWindow = 4;

// The index of the first sample after each step.
std::vector<std::size_t> find_steps(std::span<const ClockSample> samples);

}  // namespace ancscope
