// capture.stall: tells the stalls that the host model has found.
#pragma once

#include <span>

#include "rules/point_facts.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

void report_stalls(std::span<const PointFacts> points, Findings& findings);

}  // namespace ancscope
