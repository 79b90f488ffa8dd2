// The last stage: from findings and events to a few problems. It changes no verdict.
//
//   symptom.hpp   lists what is wrong, and gives each thing its times and its likeliest cause
//   grouping.hpp  puts together the symptoms that have one cause
//   wording.hpp   says what is wrong, whose fault it is and what to do next
#pragma once

#include "rules/result.hpp"

namespace ancscope {

struct CaptureSummary;

// Worst first. `capture` is null for SDP alone.
std::vector<Problem> diagnose(const Result& result, const CaptureSummary* capture);

}  // namespace ancscope
