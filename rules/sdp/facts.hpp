// Gathers what the conformance statement says of a stream's SDP.
#pragma once

#include "rules/sdp/check.hpp"

namespace ancscope {

// `versions` are the sections that describe the stream, in order.
SdpFacts gather_sdp_facts(const Descriptions& versions, const FaultsBySection& faults);

}  // namespace ancscope
