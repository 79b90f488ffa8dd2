// Chooses the packet that shows each problem, and reads the journal once more for the packets around it.
#pragma once

#include "rules/intake/capture_summary.hpp"
#include "rules/result.hpp"

namespace ancscope {

// For those of the first Exhibit::kMostProblems that are about the packets of a stream.
std::vector<Exhibit> gather_exhibits(const Result& result, const CaptureSummary& capture);

}  // namespace ancscope
