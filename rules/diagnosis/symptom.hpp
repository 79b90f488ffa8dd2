// One thing that is wrong in one stream or in the capture: a finding, an outage, or a reason for an
// incomplete verdict. Each has the cause that it would have if nothing else explained it.
#pragma once

#include "rules/diagnosis/cause.hpp"
#include "rules/result.hpp"

namespace ancscope {

struct CaptureSummary;

struct Symptom {
  const Cause* cause = nullptr;
  // In Result::streams.
  std::optional<std::size_t> stream;
  // At most one of these is set. They point into the Result.
  const Finding* finding = nullptr;
  const Event* event = nullptr;
  const NotJudged* unjudged = nullptr;
  // With `unjudged`: the stall of the capturing host that goes with it, or null.
  const Finding* stall = nullptr;
  std::vector<Incident> incidents;
  // It goes on for too long to follow from one break in the stream.
  bool is_lasting = false;

  bool is_waived() const { return finding != nullptr && finding->waived; }
};

// In the order of their causes. `capture` is null for SDP alone.
std::vector<Symptom> symptoms_of(const Result& result, const CaptureSummary* capture);

// Occurrences that are closer than this count as one incident.
constexpr Duration kIncidentGap = 1s;

// Each of `inner` lies within one of `outer`, give or take that gap.
bool all_lie_within(const std::vector<Incident>& inner, const std::vector<Incident>& outer);
// Sorts them, and joins those that are close.
void join_incidents(std::vector<Incident>& incidents);

}  // namespace ancscope
