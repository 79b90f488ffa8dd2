// The ptp.* rules, and what else they explain.
#pragma once

#include "rules/intake/capture_summary.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

// A disturbance that followers may show, from frame `from` to frame `until`.
struct PtpEvent {
  int domain = 0;
  PacketNumber from = 0;
  PacketNumber until = 0;
  std::string text;
};

std::vector<PtpEvent> check_ptp(const CaptureSummary& capture, Findings& findings);
std::vector<PtpDomainState> ptp_states(const PtpWatch& watch);

// Says so in each finding on timing that coincides with an event.
void note_coincidences(const std::vector<PtpEvent>& events, StreamResult& stream);

}  // namespace ancscope
