#include <fmt/format.h>

#include "reports/junit_suite.hpp"
#include "reports/phrases.hpp"
#include "reports/report.hpp"
#include "rules/grade.hpp"

namespace ancscope {
namespace {

void add_finding_case(JunitSuite& suite, const Finding& finding, std::uint64_t packets, const FlowKey* flow) {
  const std::string id(info(finding.rule).id);
  const std::string headline = fmt::format("{}: {}", extent_text(finding, packets), finding.message);
  std::vector<std::string> lines = {
      fmt::format("{} ({}), {}", to_text(finding.severity), finding.clause, headline)};
  if (finding.waived) lines.push_back("Waived: " + *finding.waived);
  for (const Example& example : finding.examples) {
    const std::string place = place_text(example);
    if (!place.empty()) lines.push_back(fmt::format("  {}: {}", place, example.message));
    if (!example.fix.empty()) lines.push_back("    write: " + example.fix);
  }
  lines.emplace_back(finding.advice);
  if (const std::string filter = filter_text(finding, flow); !filter.empty())
    lines.push_back("Wireshark filter: " + filter);
  if (finding.fails) return suite.fail(id, finding.severity, headline, lines);
  suite.note(id, lines);
}

JunitSuite suite_of(const StreamResult& stream) {
  const std::string name =
      fmt::format("{} {} from {}{}", kind_name(stream.kind), to_text(stream.flow.destination),
                  to_text(stream.flow.source), qualifier_text(stream));
  JunitSuite suite(name);
  for (const Finding& finding : stream.findings)
    add_finding_case(suite, finding, stream.packets, &stream.flow);
  for (const NotJudged& entry : stream.not_judged) {
    const std::string id(info(entry.rule).id);
    if (outcome_of(entry.rule, stream) == RuleOutcome::not_judged) {
      suite.skip(id, entry.reason);
    } else {
      suite.note_unjudged(id, entry.reason);
    }
  }
  for (const Rule rule : stream.passed) suite.pass(std::string(info(rule).id));
  if (stream.verdict == Verdict::incomplete) suite.mark_incomplete(incomplete_text(stream));
  return suite;
}

JunitSuite suite_of_the_rest(const Result& result) {
  const char* name = result.has_capture ? "Capture and SDP" : "SDP";
  JunitSuite suite(name);
  for (const Finding& finding : result.findings) add_finding_case(suite, finding, 0, nullptr);
  for (const Rule rule : result.passed) suite.pass(std::string(info(rule).id));
  if (result.found_nothing()) suite.skip("streams", conclusion_text(result));
  // A stream that is incomplete says so in its own suite.
  if (result.is_incomplete_as_a_whole()) suite.mark_incomplete(conclusion_text(result));
  return suite;
}

}  // namespace

void write_junit_report(const Report& report, const Sink& sink) {
  const JunitSuite rest = suite_of_the_rest(report.result);
  JunitCounts total = rest.added_to({});
  for (const StreamResult& stream : report.result.streams) total = suite_of(stream).added_to(total);
  sink(total.opening());
  for (const StreamResult& stream : report.result.streams) sink(suite_of(stream).write());
  sink(rest.write(
      {{"verdict", std::string(to_text(report.result.verdict))}, {"command", command_text(report)}}));
  sink(kJunitClosing);
}

}  // namespace ancscope
