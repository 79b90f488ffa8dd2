#include <map>

#include "reports/markup.hpp"
#include "reports/phrases.hpp"
#include "reports/report.hpp"
#include "rules/grade.hpp"

namespace ancscope {
namespace {

struct Counts {
  int tests = 0;
  int failures = 0;
  int errors = 0;
  int skipped = 0;

  std::string attributes() const {
    return fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}" time="0")", tests, failures,
                       errors, skipped);
  }
};

class Suite {
 public:
  // Jenkins takes the last dot of a class name to end its package.
  Suite(std::string name, std::string class_name)
      : name_(std::move(name)), class_name_(std::move(class_name)) {
    std::ranges::replace(class_name_, '.', '_');
  }

  void pass(Rule rule) { cases_.try_emplace(std::string(info(rule).id)); }

  // A case has one reason for being skipped, which is the first.
  void skip(const std::string& name, const std::string& reason) {
    if (cases_[name].skipped.empty()) cases_[name].skipped = reason;
    note_unjudged(name, reason);
  }

  void note_unjudged(const std::string& name, const std::string& reason) {
    cases_[name].output += "Not judged: " + escaped(reason) + "\n";
  }

  // A run that passes has skipped cases too, and CI shows those as a success. So this is an error.
  void mark_incomplete(const std::string& why) {
    cases_["verdict"].error = fmt::format(R"(<error type="incomplete" message="{0}">{0}</error>)",
                                          escaped("The verdict is incomplete. " + why));
  }

  void add(const Finding& finding, std::uint64_t packets, const FlowKey* flow) {
    Case& each = cases_[std::string(info(finding.rule).id)];
    const std::string headline = fmt::format("{}: {}", extent_text(finding, packets), finding.message);
    std::string details =
        escaped(fmt::format("{} ({}), {}", to_text(finding.severity), finding.clause, headline)) + "\n";
    if (finding.waived) details += "Waived: " + escaped(*finding.waived) + "\n";
    for (const Example& example : finding.examples) {
      const std::string place = place_text(example);
      if (!place.empty()) details += escaped(fmt::format("  {}: {}", place, example.message)) + "\n";
      if (!example.fix.empty()) details += "    write: " + escaped(example.fix) + "\n";
    }
    details += escaped(finding.advice) + "\n";
    if (const std::string filter = filter_text(finding, flow); !filter.empty())
      details += "Wireshark filter: " + escaped(filter) + "\n";
    if (!finding.fails || !each.failure.empty()) {
      each.output += details;
    } else {
      each.failure = fmt::format(R"(<failure type="{}" message="{}">{}</failure>)", to_text(finding.severity),
                                 escaped(headline), details);
    }
  }

  Counts added_to(Counts counts) const {
    for (const auto& [name, each] : cases_) {
      ++counts.tests;
      counts.failures += each.failure.empty() ? 0 : 1;
      counts.errors += each.error.empty() ? 0 : 1;
      counts.skipped += each.skipped.empty() ? 0 : 1;
    }
    return counts;
  }

  std::string write(const std::string& properties) const {
    std::string body = properties;
    for (const auto& [name, each] : cases_) {
      std::string inner = each.failure + each.error;
      if (!each.skipped.empty()) inner += fmt::format(R"(<skipped message="{}"/>)", escaped(each.skipped));
      if (!each.output.empty()) inner += "<system-out>" + each.output + "</system-out>";
      body += fmt::format(R"(    <testcase classname="ancscope.{}" name="{}" time="0"{})",
                          escaped(class_name_), name, inner.empty() ? "/>\n" : ">" + inner + "</testcase>\n");
    }
    return fmt::format("  <testsuite name=\"{}\" {}>\n{}  </testsuite>\n", escaped(name_),
                       added_to({}).attributes(), body);
  }

 private:
  struct Case {
    std::string failure;
    std::string error;
    std::string skipped;
    std::string output;
  };

  std::string name_;
  std::string class_name_;
  std::map<std::string, Case> cases_;
};

Suite suite_of(const StreamResult& stream) {
  const std::string name =
      fmt::format("{} {} from {}{}", kind_name(stream.kind), to_text(stream.flow.destination),
                  to_text(stream.flow.source), qualifier_text(stream));
  Suite suite(name, name);
  for (const Finding& finding : stream.findings) suite.add(finding, stream.packets, &stream.flow);
  for (const NotJudged& entry : stream.not_judged) {
    const std::string id(info(entry.rule).id);
    if (outcome_of(entry.rule, stream) == RuleOutcome::not_judged) {
      suite.skip(id, entry.reason);
    } else {
      suite.note_unjudged(id, entry.reason);
    }
  }
  for (const Rule rule : stream.passed) suite.pass(rule);
  if (stream.verdict == Verdict::incomplete) suite.mark_incomplete(incomplete_text(stream));
  return suite;
}

Suite suite_of_the_rest(const Result& result) {
  const char* name = result.has_capture ? "Capture and SDP" : "SDP";
  Suite suite(name, name);
  for (const Finding& finding : result.findings) suite.add(finding, 0, nullptr);
  for (const Rule rule : result.passed) suite.pass(rule);
  if (result.found_nothing()) suite.skip("streams", conclusion_text(result));
  // A stream that is incomplete says so in its own suite.
  if (result.is_incomplete_as_a_whole()) suite.mark_incomplete(conclusion_text(result));
  return suite;
}

}  // namespace

void write_junit_report(const Report& report, const Sink& sink) {
  const std::string properties = fmt::format(
      "    <properties>\n      <property name=\"ancscope.version\" value=\"{}\"/>\n      <property "
      "name=\"ancscope.verdict\" value=\"{}\"/>\n"
      "      <property name=\"ancscope.command\" value=\"{}\"/>\n    </properties>\n",
      ANCSCOPE_VERSION, to_text(report.result.verdict), escaped(command_text(report)));
  const Suite rest = suite_of_the_rest(report.result);
  Counts total = rest.added_to({});
  for (const StreamResult& stream : report.result.streams) total = suite_of(stream).added_to(total);
  sink(fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"ancscope\" {}>\n",
                   total.attributes()));
  for (const StreamResult& stream : report.result.streams) sink(suite_of(stream).write(""));
  sink(rest.write(properties) + "</testsuites>\n");
}

}  // namespace ancscope
