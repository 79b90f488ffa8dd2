#include "rules/grade.hpp"

#include <algorithm>

namespace ancscope {

std::optional<Grade> grade_of(Rule rule, const Caveat& caveat, const std::optional<Endpoint>& destination,
                              const Settings& settings) {
  const auto severity = settings.severity_of(rule);
  if (!severity) return {};
  // A fault of the capture is no stream's, though it may show in a stream's packet.
  const bool of_stream = info(rule).subject != Subject::capture;
  return Grade{std::min(*severity, caveat.ceiling),
               settings.profile.waiver_of(rule, of_stream ? destination : std::nullopt)};
}

bool holds_whatever_follows(Rule rule, const Settings& settings) {
  switch (rule) {
    case Rule::rtp_loss:
    case Rule::rtp_restart:
    case Rule::anc_extended_sequence:
    case Rule::anc_order:
    case Rule::fmx_keep_alive: return true;
    // An SDP that is announced may be announced again, changed.
    case Rule::match_payload_type:
    case Rule::match_did_sdid:
    case Rule::match_dit: return !settings.sdp.empty();
    // PTP may yet show that the clock is not what it seems.
    case Rule::timing_late:
    case Rule::timing_early:
    case Rule::rtp_clock_offset: return settings.clock_is_given() && settings.clock != ClockMode::unlocked;
    default: return false;
  }
}

RuleOutcome outcome_of(Rule rule, const StreamResult& stream) {
  const auto fails = [&](const Finding& finding) { return finding.rule == rule && finding.fails; };
  if (std::ranges::any_of(stream.findings, fails)) return RuleOutcome::failed;
  if (std::ranges::count(stream.not_judged, rule, &NotJudged::rule) > 0) return RuleOutcome::not_judged;
  if (stream.has_finding(rule)) return RuleOutcome::noted;
  return std::ranges::count(stream.passed, rule) > 0 ? RuleOutcome::passed : RuleOutcome::not_applied;
}

}  // namespace ancscope
