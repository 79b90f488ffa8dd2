// The terminal report of a comparison: the problems, what became of each pair, and the verdict.
#include "reports/comparison/type_table.hpp"
#include "reports/comparison/wording.hpp"
#include "reports/phrases.hpp"
#include "reports/text_page.hpp"

namespace ancscope {
namespace {

// So that even a plant of hundreds of pairs fits on two screens. With more pairs than the first of these,
// only as many as the second are given in full, and as many as the third get a row.
constexpr std::size_t kMostPairsAllInFull = 4, kWorstPairsInFull = 2, kMostPairRows = 12;
constexpr std::size_t kMostTypeRows = 12, kMostNamesInALine = 6;
constexpr std::string_view kPairIndent = "   ";

std::string_view code_of_count(const TypeColumn& column, const std::string& cell) {
  if (!column.outcome || column.outcome == Outcome::matched || cell == "0") return {};
  return Paint::code_of(column.outcome >= Outcome::altered ? Verdict::fail : Verdict::incomplete);
}

class ComparisonText {
 public:
  ComparisonText(const ComparisonReport& report, bool colour)
      : report_(report), comparison_(report.comparison), page_(colour) {}

  std::string write() {
    write_inputs();
    page_.problems(comparison_.problems.size(),
                   [&](std::size_t index) { return wording_of(comparison_.problems[index], report_); });
    write_pairs();
    write_the_rest();
    page_.blank_line();
    return page_.finish(comparison_.verdict, comparison_.conclusion);
  }

 private:
  void write_inputs() {
    if (comparison_.one_capture) {
      page_.wrapped("Both sides: ", input_text(comparison_.inputs.before, report_.settings));
    } else {
      page_.wrapped("Before: ", input_text(comparison_.inputs.before, report_.settings));
      page_.wrapped("After:  ", input_text(comparison_.inputs.after, report_.settings));
    }
    if (const std::string& profile = report_.settings.profile.name; profile != "default")
      page_.wrapped("", "The profile is " + profile + ".");
  }

  void write_pairs() {
    const std::vector<std::size_t> order = pairs_by_concern(comparison_);
    const auto in_full =
        first_few(order, order.size() > kMostPairsAllInFull ? kWorstPairsInFull : order.size());
    for (const std::size_t index : in_full) write_pair(comparison_.pairs[index]);
    if (in_full.size() < order.size()) write_pair_rows(std::span(order).subspan(in_full.size()));
  }

  void write_pair(const StreamPair& pair) {
    const std::string indent(kPairIndent);
    page_.blank_line();
    page_.wrapped("", fmt::format("{} ({}): {}", pair_name(pair), formats_text(pair), to_text(pair.verdict)),
                  "", TextPage::kBold);
    page_.wrapped(indent, pair.alignment, "");
    if (!pair.types.empty()) write_types(pair);
    write_remarks(indent, pair_remarks(pair, kMostNamesInALine));
  }

  void write_types(const StreamPair& pair) {
    const std::vector<const TypeComparison*> types = types_to_show(pair, kMostTypeRows);
    TextTable table;
    table.rows.resize(types.size() + 1);
    for (const TypeColumn& column : type_columns(pair, types)) {
      table.rows.front().push_back({std::string(column.head)});
      for (std::size_t i = 0; i < types.size(); ++i)
        table.rows[i + 1].push_back({column.cells[i], code_of_count(column, column.cells[i])});
    }
    page_.table(table, kPairIndent);
    if (types.size() < pair.types.size())
      page_.line(fmt::format("{}And {}, which --json lists.", kPairIndent,
                             counted(pair.types.size() - types.size(), "more type")));
    if (const std::string notes = type_notes(pair); !notes.empty())
      page_.wrapped(std::string(kPairIndent), notes, "");
  }

  void write_pair_rows(std::span<const std::size_t> indexes) {
    const std::size_t shown = std::min(indexes.size(), kMostPairRows);
    TextTable table;
    table.rows.push_back({{"Before"}, {"After"}, {"Result"}, {"What became of it"}});
    for (const std::size_t index : indexes.first(shown)) {
      const StreamPair& pair = comparison_.pairs[index];
      table.rows.push_back({{to_text(pair.streams.before.destination())},
                            {to_text(pair.streams.after.destination())},
                            {std::string(to_text(pair.verdict)), Paint::code_of(pair.verdict)},
                            {pair_summary(pair)}});
    }
    page_.blank_line();
    page_.table(table);
    const auto rest = indexes.subspan(shown);
    if (rest.empty()) return;
    const auto passed = std::ranges::count_if(
        rest, [&](std::size_t index) { return comparison_.pairs[index].verdict == Verdict::pass; });
    page_.line(
        fmt::format("And {}, {}.", counted(rest.size(), "more pair"),
                    passed == std::ssize(rest) ? "which passed" : fmt::format("of which {} passed", passed)));
  }

  void write_the_rest() {
    if (const auto unpaired = unpaired_remarks(comparison_, kMostNamesInALine); !unpaired.empty()) {
      page_.blank_line();
      write_remarks("", unpaired);
    }
    if (const auto findings = finding_remarks(comparison_.findings, kMostNamesInALine); !findings.empty()) {
      page_.blank_line();
      page_.line("The capture and the SDP", TextPage::kBold);
      write_remarks(std::string(kPairIndent), findings);
    }
  }

  void write_remarks(const std::string& indent, const std::vector<PairRemark>& remarks) {
    for (const PairRemark& remark : remarks)
      page_.wrapped(fmt::format("{}{}: ", indent, remark.label), remark.text);
  }

  const ComparisonReport& report_;
  const Comparison& comparison_;
  TextPage page_;
};

}  // namespace

std::string comparison_text(const ComparisonReport& report, bool colour) {
  return ComparisonText(report, colour).write();
}

}  // namespace ancscope
