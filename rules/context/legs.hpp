// Which streams are the legs of one ST 2022-7 stream: by their SDP, or else by their identical RTP.
#pragma once

#include "rules/intake/capture_summary.hpp"

namespace ancscope {

constexpr std::size_t kMostLegs = 4;

struct LegGroup {
  // In the order of their flows.
  std::vector<StreamId> legs;
  // An SDP groups them.
  bool declared = false;
};

// Legs that are more than kMostLegs go into `too_many` instead.
std::vector<LegGroup> pair_legs(const CaptureSummary& capture, std::set<StreamId>& too_many);

// The a=group:DUP line of a stream with these descriptions, or null.
const SdpLine* declared_group(const Descriptions& versions);

}  // namespace ancscope
