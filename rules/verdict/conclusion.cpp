#include "rules/verdict/conclusion.hpp"

#include <algorithm>

#include "rules/grade.hpp"
#include "rules/verdict/applied.hpp"

namespace ancscope {
namespace {

// The gravest first, and otherwise as in the catalogue.
void sort_findings(std::vector<Finding>& findings) {
  std::ranges::stable_sort(findings, {},
                           [](const Finding& f) { return std::pair(-static_cast<int>(f.severity), f.rule); });
}

Finding make_finding(const Tally& tally, Severity severity, Severity ceiling, const Waiver* waiver,
                     const Settings& settings) {
  ceiling = std::min(ceiling, tally.caveat.ceiling);
  severity = std::min(severity, ceiling);
  Finding finding{tally.rule, severity, tally.clause, tally.count, tally.summary, tally.examples};
  finding.frames = tally.frames;
  finding.ceiling = ceiling;
  finding.clue = tally.caveat.clue;
  finding.advice = tally.caveat.advice.empty() ? info(tally.rule).advice : tally.caveat.advice;
  if (finding.examples.front().file.empty()) {
    std::ranges::stable_sort(finding.examples, {}, &Example::frame);
    finding.examples.resize(std::min(finding.examples.size(), Finding::kExamples));
  }
  const Example& first = finding.examples.front();
  if (finding.message.empty()) finding.message = first.message;
  if (finding.clause.empty()) finding.clause = first.clause.empty() ? info(tally.rule).clause : first.clause;
  if (waiver != nullptr) finding.waived = waiver->reason;
  finding.fails = Grade{severity, waiver}.fails(settings);
  return finding;
}

bool is_on_and_silent(Rule rule, const std::vector<Finding>& findings, const Settings& settings) {
  return settings.severity_of(rule) && std::ranges::count(findings, rule, &Finding::rule) == 0;
}

}  // namespace

void append_findings(const Findings& from, const Settings& settings,
                     const std::optional<Endpoint>& destination, std::vector<Finding>& to, Severity ceiling) {
  for (const Tally& tally : from.tallies()) {
    const auto severity = settings.severity_of(tally.rule);
    if (!severity) continue;
    const auto waiver_of = [&](const Example& example) {
      return settings.profile.waiver_of(tally.rule, example.stream ? example.stream : destination);
    };
    // One SDP rule may be broken for several streams and waived for some, which then make findings of their
    // own.
    const Waiver* common = settings.profile.waiver_of(tally.rule, destination);
    Tally rest = tally;
    std::erase_if(rest.examples, [&](const Example& example) { return waiver_of(example) != common; });
    rest.count -= tally.examples.size() - rest.examples.size();
    if (rest.count > 0) {
      if (rest.examples.empty()) rest.examples = {tally.examples.front()};
      to.push_back(make_finding(rest, *severity, ceiling, common, settings));
    }
    for (const Waiver& waiver : settings.profile.waivers) {
      Tally part{tally.rule};
      std::ranges::copy_if(tally.examples, std::back_inserter(part.examples),
                           [&](const Example& example) { return waiver_of(example) == &waiver; });
      part.count = part.examples.size();
      if (&waiver != common && part.count > 0)
        to.push_back(make_finding(part, *severity, ceiling, &waiver, settings));
    }
  }
}

void conclude(StreamResult& stream, const std::vector<Rule>& checked, const Settings& settings) {
  sort_findings(stream.findings);
  std::erase_if(stream.not_judged, [&](const NotJudged& entry) { return !settings.severity_of(entry.rule); });
  std::ranges::stable_sort(stream.not_judged, {}, &NotJudged::rule);
  for (NotJudged& entry : stream.not_judged) {
    entry.essential =
        entry.essential && settings.profile.waiver_of(entry.rule, stream.flow.destination) == nullptr;
    if (!entry.undecided && !entry.names_packets && stream.has_finding(entry.rule))
      entry.reason.insert(0, "for the other packets, ");
  }
  for (const Rule rule : checked) {
    if (is_on_and_silent(rule, stream.findings, settings) &&
        std::ranges::count(stream.not_judged, rule, &NotJudged::rule) == 0) {
      stream.passed.push_back(rule);
    }
  }
  stream.verdict = std::ranges::any_of(stream.findings, &Finding::fails)           ? Verdict::fail
                   : std::ranges::any_of(stream.not_judged, &NotJudged::essential) ? Verdict::incomplete
                                                                                   : Verdict::pass;
}

void conclude(Result& result, std::vector<Rule> checked, const Settings& settings) {
  sort_findings(result.findings);
  std::ranges::copy(rules_applied_to_sdp(result, settings), std::back_inserter(checked));
  if (result.has_capture)
    std::ranges::copy(rules_applied_to_capture(result, settings), std::back_inserter(checked));
  std::ranges::sort(checked);
  std::ranges::copy_if(checked, std::back_inserter(result.passed),
                       [&](Rule rule) { return is_on_and_silent(rule, result.findings, settings); });
  result.verdict = std::ranges::any_of(result.findings, &Finding::fails) ? Verdict::fail
                   : result.found_nothing()                              ? Verdict::incomplete
                                                                         : Verdict::pass;
  for (const StreamResult& stream : result.streams) result.verdict = std::max(result.verdict, stream.verdict);
}

}  // namespace ancscope
