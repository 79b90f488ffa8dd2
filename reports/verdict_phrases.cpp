// The wording for the verdict: what it rests on, and what was not judged.
#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

// The first few things that keep streams from a verdict, each with how to get it.
std::string lacking_text(const Result& result) {
  constexpr std::size_t kMostReasons = 2;
  std::string text;
  std::set<std::string_view> reasons;
  for (const StreamResult& stream : result.streams) {
    for (const NotJudged& entry : stream.not_judged) {
      if (entry.essential && reasons.size() < kMostReasons && reasons.insert(entry.reason).second)
        text += fmt::format(" {}: {}.", info(entry.rule).id, entry.reason);
    }
  }
  return text;
}

struct SameReason {
  std::string reason;
  std::set<Rule> rules;
};

std::vector<SameReason> group_by_reason(const std::vector<NotJudged>& entries) {
  std::vector<SameReason> groups;
  for (const NotJudged& entry : entries) {
    const auto same = std::ranges::find(groups, entry.reason, &SameReason::reason);
    (same != groups.end() ? *same : groups.emplace_back(SameReason{entry.reason})).rules.insert(entry.rule);
  }
  return groups;
}

// Names each rule. Without SDP the whole match family goes unjudged, and is then named as one.
std::string rules_text(const std::set<Rule>& rules, const StreamResult& stream) {
  const auto is_match = [](Rule rule) { return info(rule).family == Family::match; };
  const auto is_left_out = [&](const NotJudged& entry) {
    return is_match(entry.rule) && !rules.contains(entry.rule);
  };
  if (rules.size() > 1 && std::ranges::all_of(rules, is_match) &&
      std::ranges::none_of(stream.passed, is_match) && std::ranges::none_of(stream.not_judged, is_left_out))
    return "match.*";
  std::vector<std::string> ids;
  ids.reserve(rules.size());
  for (const Rule rule : rules) ids.emplace_back(info(rule).id);
  return join(ids, ", ");
}

}  // namespace

std::string tally_text(const Result& result) {
  const auto failing = static_cast<std::uint64_t>(std::ranges::count_if(result.findings, &Finding::fails));
  if (!result.has_capture) {
    if (failing > 0) return fmt::format("The SDP breaks {}.", counted(failing, "rule"));
    return result.sdp.empty() ? "The SDP describes no ST 2110-40 or ST 2110-41 stream."
                              : counted(result.sdp.size(), "media section") + " checked.";
  }
  std::vector<std::string> parts;
  for (const auto& [verdict, word] : {std::pair{Verdict::fail, "failed"},
                                      {Verdict::incomplete, "could not be judged in full"},
                                      {Verdict::pass, "passed"}}) {
    const auto count =
        static_cast<std::uint64_t>(std::ranges::count(result.streams, verdict, &StreamResult::verdict));
    if (count > 0) parts.push_back(fmt::format("{} {}", counted(count, "stream"), word));
  }
  if (parts.empty()) parts.emplace_back("No ST 2110-40 or ST 2110-41 stream was found");
  if (failing > 0)
    parts.push_back(fmt::format("the SDP or the capture as a whole breaks {}", counted(failing, "rule")));
  return join(parts, "; ") + ".";
}

std::string grounds_text(const Result& result) {
  constexpr std::size_t kMostGrounds = 4;
  std::vector<std::string> grounds;
  for (const StreamResult& stream : result.streams) {
    const ClockSummary& clock = stream.clock;
    const bool anc = stream.kind == StreamKind::anc;
    const bool timed = anc ? stream.timing.judged > 0 : clock.trusted;
    if (stream.verdict == Verdict::incomplete || (!timed && (!anc || result.verdict == Verdict::fail)))
      continue;
    const char* ground =
        !timed           ? "Deadlines were not judged."
        : clock.presumed ? "Timing rests on the presumption that the capture clock is on TAI."
        : clock.source == ClockSource::option ? "Timing rests on the clock as it was given."
        : clock.source != ClockSource::ptp    ? "Timing rests on the clock of a later file or interface."
        : clock.ptp && clock.ptp->path_delay
            ? "Timing rests on the PTP in the capture."
            : "Timing rests on the PTP in the capture, with its path delay taken as 0.";
    if (std::ranges::count(grounds, ground) == 0) grounds.emplace_back(ground);
    if (!clock.missing_domain) continue;
    const std::string missing = fmt::format(
        "An SDP names PTP domain {}, and the capture has only other domains.", *clock.missing_domain);
    if (std::ranges::count(grounds, missing) == 0 && grounds.size() < kMostGrounds)
      grounds.push_back(missing);
  }
  return join(grounds, " ");
}

std::string conclusion_text(const Result& result) {
  if (!result.has_capture) return tally_text(result);
  const std::string grounds = grounds_text(result);
  return tally_text(result) + (result.advice.empty() ? "" : " " + result.advice) +
         (grounds.empty() ? "" : " " + grounds) +
         (result.verdict == Verdict::incomplete ? lacking_text(result) : "");
}

std::string incomplete_text(const StreamResult& stream) {
  std::vector<NotJudged> essential;
  std::ranges::copy_if(stream.not_judged, std::back_inserter(essential), &NotJudged::essential);
  std::vector<std::string> sentences;
  for (const SameReason& group : group_by_reason(essential))
    sentences.push_back(fmt::format("{}: {}.", rules_text(group.rules, stream), group.reason));
  return join(sentences, " ");
}

std::string legacy_hint(const Result& result) {
  const auto fails_on_ssn = [](const Finding& finding) {
    return finding.rule == Rule::sdp_ssn && finding.fails;
  };
  if (std::ranges::none_of(result.sdp, &SdpSummary::predates_ssn) ||
      std::ranges::none_of(result.findings, fails_on_ssn))
    return {};
  return "An SDP has no SSN, so its sender may be older than ST 2110-40:2023. --profile legacy only warns of "
         "what that edition added.";
}

std::vector<Fact> unjudged_of(const StreamResult& stream) {
  std::vector<Fact> facts;
  for (const SameReason& group : group_by_reason(stream.not_judged))
    facts.push_back({rules_text(group.rules, stream), group.reason});
  return facts;
}

}  // namespace ancscope
