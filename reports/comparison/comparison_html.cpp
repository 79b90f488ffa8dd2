// The HTML report of a comparison: the problems, and then what became of each pair.
#include "reports/comparison/comparison_style.hpp"
#include "reports/comparison/first_difference.hpp"
#include "reports/comparison/time_axes.hpp"
#include "reports/comparison/type_table.hpp"
#include "reports/comparison/wording.hpp"
#include "reports/html_page.hpp"
#include "reports/html_parts.hpp"
#include "reports/html_problems.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

// So that the page stays small enough to send.
constexpr std::size_t kMostPairsOnThePage = 24, kMostPairsListed = 500;
constexpr std::size_t kMostTypesOnThePage = 40, kMostDifferencesShown = 6, kMostTriggersShown = 50,
                      kMostNamesOnThePage = 50;

std::string remarks_html(const std::vector<PairRemark>& remarks) {
  std::string rows;
  for (const PairRemark& remark : remarks) rows += html::answer(remark.label, escaped(remark.text));
  return rows.empty() ? "" : "<dl class=\"answer\">\n" + rows + "</dl>\n";
}

std::string types_html(const StreamPair& pair) {
  if (pair.types.empty()) return {};
  const std::vector<const TypeComparison*> types = types_to_show(pair, kMostTypesOnThePage);
  std::string heads;
  std::vector<std::string> rows(types.size());
  for (const TypeColumn& column : type_columns(pair, types)) {
    const std::string_view style = column.outcome ? " class=\"number\"" : "";
    heads += fmt::format("<th{}>{}</th>", style, column.head);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::string text = escaped(column.cells[i]);
      const bool is_harm = column.outcome >= Outcome::altered && text != "0";
      rows[i] += fmt::format("<td{}>{}</td>", style, is_harm ? "<strong>" + text + "</strong>" : text);
    }
  }
  const std::string table =
      fmt::format("<table class=\"types\"><thead><tr>{}</tr></thead>\n<tr>{}</tr>\n</table>", heads,
                  join(rows, "</tr>\n<tr>"));
  return html::scrolling("wide", "What became of each type", table) + "\n" +
         html::and_more(pair.types.size(), types.size()) + html::aside(type_notes(pair));
}

std::string splice_point_text(const TriggerFate& trigger) {
  if (!trigger.splice_shift_frames) return "-";
  const double shift = *trigger.splice_shift_frames;
  if (shift == 0) return "on the same picture";
  return fmt::format("{:g} frame{} {}", std::abs(shift), std::abs(shift) == 1 ? "" : "s",
                     shift > 0 ? "later" : "earlier");
}

// Where there are too many, those that changed are kept first.
std::string triggers_html(const TypeComparison& type, const TimeZone& zone) {
  if (type.triggers.empty()) return {};
  std::vector<const TriggerFate*> shown;
  shown.reserve(type.triggers.size());
  for (const TriggerFate& trigger : type.triggers) shown.push_back(&trigger);
  const auto changed = [](const TriggerFate* trigger) {
    return trigger->outcome > Outcome::matched || trigger->splice_shift_frames.value_or(0) != 0;
  };
  std::stable_partition(shown.begin(), shown.end(), changed);
  const bool any_changed = changed(shown.front());
  shown.resize(std::min(shown.size(), kMostTriggersShown));
  std::ranges::sort(shown);
  std::string rows;
  for (const TriggerFate* trigger : shown) {
    const std::string outcome(trigger->outcome == Outcome::unproved ? "not proved"
                                                                    : to_text(trigger->outcome));
    rows += fmt::format("<tr><td>{}</td><td>{}: {}</td><td>{}</td><td>{}</td></tr>\n", escaped(trigger->name),
                        side_label(trigger->outcome == Outcome::added ? Side::after : Side::before),
                        escaped(place_text(trigger->place, zone)),
                        trigger->outcome >= Outcome::altered ? "<strong>" + outcome + "</strong>" : outcome,
                        splice_point_text(*trigger));
  }
  const std::string table =
      "<table class=\"types\"><thead><tr><th>Trigger</th><th>Where</th><th>Outcome</th><th>Splice "
      "point</th></tr></thead>\n" +
      rows + "</table>";
  return html::folded(
      "What became of each trigger",
      html::scrolling("wide", "The triggers", table) + html::and_more(type.triggers.size(), shown.size()),
      any_changed);
}

std::string pair_html(const StreamPair& pair, std::size_t index, const TimeZone& zone, Glossary& glossary) {
  std::string html = fmt::format("<h3>{} {} <span class=\"soft\">{}</span></h3>\n<p>{}</p>\n",
                                 html::badge(to_text(pair.verdict)), escaped(pair_name(pair)),
                                 escaped(formats_text(pair)), escaped(pair.alignment));
  html += types_html(pair) + remarks_html(pair_remarks(pair, kMostNamesOnThePage));
  html += glossary.explain(html);
  if (pair.aligned) html += time_axes_html(pair, zone);
  for (const TypeComparison& type : pair.types) html += triggers_html(type, zone);
  for (const TypeComparison* type : types_to_show(pair, kMostDifferencesShown))
    html += first_difference_html(*type, zone);
  return fmt::format("<article class=\"pair\" id=\"pair{}\">\n{}</article>\n", index + 1, html);
}

std::string pair_list_html(const Comparison& comparison, const std::vector<std::size_t>& order) {
  std::string rows;
  std::size_t listed = 0;
  for (const std::size_t index : first_few(order, kMostPairsListed)) {
    const StreamPair& pair = comparison.pairs[index];
    const std::string name = escaped(pair_name(pair));
    rows += fmt::format(
        "<tr><td>{}</td><td>{}</td><td data-head=\"Format\">{}</td><td data-head=\"What became of "
        "it\">{}</td></tr>\n",
        listed++ < kMostPairsOnThePage ? fmt::format("<a href=\"#pair{}\">{}</a>", index + 1, name) : name,
        html::badge(to_text(pair.verdict)), escaped(formats_text(pair)), escaped(pair_summary(pair)));
  }
  const std::string table =
      "<table class=\"streams\"><thead><tr><th>Pair</th><th>Result</th><th>Format</th><th>What became of "
      "it</th></tr></thead>\n" +
      rows + "</table>";
  return html::scrolling("rows", "The pairs", table) + "\n" + html::and_more(order.size(), listed);
}

std::string pairs_html(const ComparisonReport& report, Glossary& glossary) {
  const Comparison& comparison = report.comparison;
  if (comparison.pairs.empty()) return {};
  const std::vector<std::size_t> order = pairs_by_concern(comparison);
  std::string html =
      fmt::format("<section id=\"pairs\"><h2>{} of streams{}</h2>\n{}", counted(order.size(), "pair"),
                  order.size() > 1 ? ", worst first" : "", outcome_patterns_html());
  if (order.size() > 1) html += pair_list_html(comparison, order);
  for (const std::size_t index : first_few(order, kMostPairsOnThePage))
    html += pair_html(comparison.pairs[index], index, report.settings.time_zone, glossary);
  return html + html::and_more(order.size(), kMostPairsOnThePage) + "</section>\n";
}

HtmlPage::Section remarks_section(std::string_view id, std::string_view name,
                                  const std::vector<PairRemark>& remarks) {
  return {id, name,
          remarks.empty() ? ""
                          : fmt::format("<section class=\"rest\" id=\"{}\"><h2>{}</h2>\n{}</section>\n", id,
                                        name, remarks_html(remarks))};
}

std::string comparison_opening_html(const ComparisonReport& report, Glossary& glossary) {
  const Comparison& comparison = report.comparison;
  std::string html =
      banner_html(comparison.verdict, std::ranges::any_of(comparison.problems, calls_for_attention),
                  comparison.conclusion);
  const auto input = [&](Side side) { return input_text(comparison.inputs[side], report.settings); };
  html += comparison.one_capture
              ? remarks_html({{"Both sides", input(Side::before)}})
              : remarks_html({{"Before", input(Side::before)}, {"After", input(Side::after)}});
  if (const std::string& profile = report.settings.profile.name; profile != "default")
    html += html::aside("The profile is " + profile + ".");
  html += html::aside(
      "This report compares streams of ANC and other metadata before and after a device, or before and after "
      "an "
      "update. It says what was lost, altered, added, moved or delayed.");
  return html + glossary.explain(html);
}

}  // namespace

void write_comparison_html(const ComparisonReport& report, const Sink& sink) {
  const Comparison& comparison = report.comparison;
  const auto card_of = [&](std::size_t number) {
    const ComparedProblem& problem = comparison.problems[number];
    const bool needs_file = !problem.filter.empty() && !comparison.one_capture;
    return ProblemCard{
        wording_of(problem, report), "",
        html::aside(needs_file ? "The filter below is for " + comparison.inputs[problem.side].name + "."
                               : "")};
  };
  // The parts are made in the order of the page, so that a term is explained where it first comes.
  Glossary glossary;
  sink(page_html({
      .verdict = comparison.verdict,
      .subject = inputs_text(comparison),
      .style = kComparisonStyle,
      .opening_html = comparison_opening_html(report, glossary),
      .sections = {{"problems", "Problems",
                    problem_cards_html(comparison.problems.size(), card_of, report.settings.time_zone,
                                       glossary)},
                   {"pairs", "Pairs of streams", pairs_html(report, glossary)},
                   remarks_section("unpaired", "Streams with no partner",
                                   unpaired_remarks(comparison, kMostNamesOnThePage)),
                   remarks_section("capture", "The capture and the SDP",
                                   finding_remarks(comparison.findings, kMostNamesOnThePage))},
      .command = "ancscope compare",
      .profile = report.settings.profile.source,
  }));
}

}  // namespace ancscope
