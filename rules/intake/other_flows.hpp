// The traffic that is no stream, and what it suggests when no stream was found.
#pragma once

#include "rules/intake/capture_summary.hpp"

namespace ancscope {

// Most packets first.
// `segmented` has the destinations of the video that is known to be PsF.
std::vector<OtherFlow> list_other_flows(const CaptureSummary& capture, const std::set<Endpoint>& segmented);

// What is there in place of a stream and what to try, in a sentence or two.
std::string explain_no_stream(const CaptureSummary& capture);

}  // namespace ancscope
