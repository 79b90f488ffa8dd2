// A suite for each pair, with a case for each type and one for the findings. The problems are the failures.
#include "core/text.hpp"
#include "reports/comparison/type_table.hpp"
#include "reports/comparison/wording.hpp"
#include "reports/junit_suite.hpp"

namespace ancscope {
namespace {

constexpr const char* kFindingsCase = "findings";

// The code tells apart two types of one name, such as the two kinds of captions.
std::string case_name(ContentType type, const StreamPair& pair) {
  const auto known = std::ranges::find(pair.types, type, &TypeComparison::type);
  const std::string code = to_text(type);
  const std::string name = known != pair.types.end() ? known->name : std::string(content_name(type));
  return name == code ? code : fmt::format("{} ({})", name, code);
}

void note_remarks(JunitSuite& suite, const std::string& name, const std::vector<PairRemark>& remarks) {
  suite.pass(name);
  for (const PairRemark& remark : remarks)
    suite.note(name, {fmt::format("{}: {}", remark.label, remark.text)});
}

void add_problem_case(JunitSuite& suite, const std::string& name, const ProblemWording& wording) {
  const Problem& problem = wording.problem;
  std::vector<std::string> lines = {fmt::format("{}: {}", level_text(problem), problem.headline)};
  for (const auto& [label, text] : {std::pair{"Where", &wording.where},
                                    {"When", &wording.when},
                                    {"Why", &problem.evidence},
                                    {"Rules", &wording.rules},
                                    {"Look at", &wording.look_at},
                                    {"Next", &problem.next_step},
                                    {"Wireshark filter", &problem.filter}}) {
    if (!text->empty()) lines.push_back(fmt::format("{}: {}", label, *text));
  }
  if (problem.effect == Problem::Effect::fails)
    return suite.fail(name, problem.severity, problem.headline, lines);
  suite.note(name, lines);
}

JunitSuite suite_of_pair(const StreamPair& pair) {
  JunitSuite suite(fmt::format("{} {} to {}", kind_name(pair.streams.before.kind),
                               legs_text(pair.streams.before), legs_text(pair.streams.after)));
  const std::vector<const TypeComparison*> types = types_to_show(pair, SIZE_MAX);
  const std::vector<TypeColumn> columns = type_columns(pair, types);
  for (std::size_t i = 0; i < types.size(); ++i) {
    std::vector<std::string> cells;
    cells.reserve(columns.size());
    for (const TypeColumn& column : columns)
      cells.push_back(fmt::format("{}: {}", column.head, column.cells[i]));
    suite.note(case_name(types[i]->type, pair), {join(cells, "; ")});
  }
  if (!pair.aligned) suite.skip("content", pair.alignment);
  note_remarks(suite, kFindingsCase, pair_remarks(pair, SIZE_MAX));
  return suite;
}

// For what is about no one pair.
JunitSuite suite_of_inputs(const Comparison& comparison) {
  JunitSuite suite("Comparison");
  note_remarks(suite, "streams", unpaired_remarks(comparison, SIZE_MAX));
  note_remarks(suite, kFindingsCase, finding_remarks(comparison.findings, SIZE_MAX));
  if (comparison.pairs.empty()) suite.skip("streams", comparison.conclusion);
  if (comparison.verdict == Verdict::incomplete) suite.mark_incomplete(comparison.conclusion);
  return suite;
}

}  // namespace

void write_comparison_junit(const ComparisonReport& report, const Sink& sink) {
  const Comparison& comparison = report.comparison;
  std::vector<JunitSuite> suites;
  suites.reserve(comparison.pairs.size());
  for (const StreamPair& pair : comparison.pairs) suites.push_back(suite_of_pair(pair));
  JunitSuite rest = suite_of_inputs(comparison);
  for (const ComparedProblem& problem : comparison.problems) {
    const ProblemWording wording = wording_of(problem, report);
    if (problem.pair) {
      add_problem_case(
          suites[*problem.pair],
          problem.type ? case_name(*problem.type, comparison.pairs[*problem.pair]) : kFindingsCase, wording);
    } else {
      add_problem_case(rest, problem.rules.empty() ? "streams" : kFindingsCase, wording);
    }
  }
  JunitCounts total = rest.added_to({});
  for (const JunitSuite& suite : suites) total = suite.added_to(total);
  sink(total.opening());
  for (const JunitSuite& suite : suites) sink(suite.write());
  sink(rest.write({{"verdict", std::string(to_text(comparison.verdict))},
                   {"before", comparison.inputs.before.name},
                   {"after", comparison.inputs.after.name}}));
  sink(kJunitClosing);
}

}  // namespace ancscope
