// The payload identifiers of a stream against the rate and scan that its packets show.
#pragma once

#include "rules/context/plan.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

// For the segments of one sender, and the plans that were made of them. False if none could be compared.
bool compare_vpids(std::span<const FormatEvidence> segments, std::span<const Plan> plans, Findings& findings);

}  // namespace ancscope
