#include "reports/html_answer.hpp"

#include "reports/html_details.hpp"
#include "reports/html_evidence.hpp"
#include "reports/html_page.hpp"
#include "reports/html_parts.hpp"
#include "reports/html_problems.hpp"
#include "reports/phrases.hpp"
#include "reports/problem_phrases.hpp"

namespace ancscope {
namespace {

// So that the page stays small enough to send.
constexpr std::size_t kMostAnswerRows = 500;
constexpr std::size_t kMostLinkedProblems = 8, kMostFoldedFindings = 10;
// Further rows are folded.
constexpr std::size_t kRowsInView = 12;

std::string measured_html(const Problem& problem, const Result& result) {
  std::string items;
  for (const FindingPlace& place : first_few(problem.findings, kMostFoldedFindings)) {
    const Finding& finding = finding_at(place, result);
    const StreamResult* stream = place.stream ? &result.streams[*place.stream] : nullptr;
    items += fmt::format(
        "<li>{}{} <span class=\"soft\">({}, {})</span></li>\n",
        stream != nullptr ? escaped(to_text(stream->flow.destination) + qualifier_text(*stream)) + ": " : "",
        escaped(finding.message), info(finding.rule).id, escaped(finding.clause));
  }
  if (items.empty()) return {};
  return html::folded("What was measured", "<ul>\n" + items + "</ul>\n" +
                                               html::and_more(problem.findings.size(), kMostFoldedFindings));
}

std::string problem_links(const StreamRow& row) {
  std::vector<std::string> links;
  for (const std::size_t number : first_few(row.problems, kMostLinkedProblems)) {
    links.push_back(number < kMostExplainedProblems
                        ? fmt::format(R"(<a href="#problem{0}" aria-label="Problem {0}">{0}</a>)", number + 1)
                        : std::to_string(number + 1));
  }
  if (row.problems.size() > kMostLinkedProblems) links.emplace_back("and more");
  return links.empty() ? "none" : join(links, ", ");
}

// On a phone the heads are hidden, and each cell is led by its `data-head`.
std::string rows_html(std::span<const StreamRow> rows, const std::vector<std::string>& anchors) {
  constexpr std::size_t kMostCarried = 12;
  std::string html =
      "<table "
      "class=\"streams\"><thead><tr><th>Stream</th><th>Result</th><th>Format</th><th>Carries</th><th>Timing</"
      "th><th>Problems</th></tr></thead>\n";
  for (const StreamRow& row : rows) {
    const std::string& anchor = anchors[row.legs.front()];
    const auto shown = first_few(row.carries, kMostCarried);
    std::string carries = shown.empty() ? "nothing" : join({shown.begin(), shown.end()}, ", ");
    if (shown.size() < row.carries.size())
      carries += fmt::format(", {} more", row.carries.size() - shown.size());
    html += fmt::format(
        "<tr><td>{}</td><td>{}</td><td data-head=\"Format\">{}</td><td data-head=\"Carries\">{}</td>"
        "<td data-head=\"Timing\">{}</td><td data-head=\"Problems\">{}</td></tr>\n",
        anchor.empty() ? escaped(row.name) : fmt::format("<a href=\"#{}\">{}</a>", anchor, escaped(row.name)),
        html::badge(to_text(row.verdict)), escaped(row.format), escaped(carries), escaped(row.timing),
        problem_links(row));
  }
  return html + "</table>\n";
}

}  // namespace

std::string verdict_html(const Report& report, Glossary& glossary) {
  const Result& result = report.result;
  std::string html =
      banner_html(result.verdict, std::ranges::any_of(result.problems, calls_for_attention),
                  (result.verdict == Verdict::incomplete ? "Not everything could be checked.  " : "") +
                      verdict_text(result));
  if (result.has_capture) {
    html += "<p><b>" + escaped(opening_text(report)) + "</b></p>\n";
    html += html::aside(stamps_text(result));
  } else {
    constexpr std::size_t kMostNamedFiles = 5;
    const auto named = first_few(report.sdp, kMostNamedFiles);
    html += fmt::format(
        "<p><b>The SDP in {}{}.</b> It was checked as text, with no capture to compare it with.</p>\n",
        escaped(join({named.begin(), named.end()}, ", ")),
        named.size() < report.sdp.size() ? fmt::format(" and {} more", report.sdp.size() - named.size())
                                         : "");
  }
  if (report.settings.profile.name != "default")
    html += html::aside("The profile is " + report.settings.profile.name + ".");
  html += html::aside(legacy_hint(result));
  html += html::aside(fmt::format(
      "This report checks {} against SMPTE ST 2110-40 and ST 2110-41. Those are the standards for sending "
      "ANC and other metadata beside video over an IP network.",
      result.has_capture ? "a capture, which is a recording of network packets,"
                         : "the description of a stream"));
  html += glossary.explain(html);
  return html;
}

std::string problems_html(const Report& report, Glossary& glossary) {
  const Result& result = report.result;
  const TimeZone& zone = report.settings.time_zone;
  const auto card_of = [&](std::size_t number) {
    const Problem& problem = result.problems[number];
    return ProblemCard{wording_of(problem, result, zone), evidence_html(report, number),
                       measured_html(problem, result)};
  };
  return problem_cards_html(result.problems.size(), card_of, zone, glossary);
}

std::string stream_table_html(const Report& report, Glossary& glossary) {
  std::vector<StreamRow> rows = stream_rows(report.result);
  if (rows.empty()) return {};
  if (rows.size() > kRowsInView) std::ranges::stable_sort(rows, {}, &StreamRow::concern);
  const std::vector<std::string> anchors = stream_anchors(report.result);
  const auto shown = first_few(rows, kMostAnswerRows), in_view = first_few(rows, kRowsInView);
  std::string html = "<section id=\"streams\"><h2>Streams</h2>\n";
  if (std::ranges::any_of(rows, [](const StreamRow& row) { return row.legs.size() > 1; }))
    html += html::aside("The legs of a pair share a row.");
  html += rows_html(in_view, anchors);
  if (shown.size() > in_view.size()) {
    const auto rest = shown.subspan(in_view.size());
    const auto passed = std::ranges::count(rest, Verdict::pass, &StreamRow::verdict);
    html += html::folded(
        fmt::format("{} more, {}", rest.size(),
                    passed == std::ssize(rest) ? "which passed" : fmt::format("of which {} passed", passed)),
        rows_html(rest, anchors));
  }
  if (rows.size() > shown.size())
    html += html::aside(
        fmt::format("And {} more, which are listed with the measurements.", rows.size() - shown.size()));
  html += glossary.explain(html);
  return html + "</section>\n";
}

}  // namespace ancscope
