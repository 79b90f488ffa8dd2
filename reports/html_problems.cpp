#include "reports/html_problems.hpp"

#include "reports/html_parts.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kLongestFilter = 2000;
// With more problems than the first of these, the headlines of as many as the second are listed above them.
constexpr std::size_t kMostUnlistedProblems = 2, kMostListedHeadlines = 12;

std::string level_style(const Problem& problem) {
  std::string style(level_text(problem));
  style.front() = static_cast<char>(style.front() - 'A' + 'a');
  return style;
}

std::string incidents_html(const Problem& problem, const TimeZone& zone) {
  if (problem.incidents.size() < 2) return {};
  std::string items;
  for (const Incident& incident : problem.incidents)
    items += "<li>" + escaped(incident_text(incident, zone)) + "</li>\n";
  const std::uint64_t all = problem.incidents.size() + problem.incidents_omitted;
  return html::folded(
      problem.incidents_omitted == 0
          ? fmt::format("All {} times that it happened", all)
          : fmt::format("The first {} of the {} times that it happened", problem.incidents.size(), all),
      "<ol>\n" + items + "</ol>\n");
}

std::string filter_html(const Problem& problem) {
  if (problem.filter.empty()) return {};
  if (problem.filter.size() > kLongestFilter)
    return html::aside("Its Wireshark filter is too long for this page. The JSON report has it.");
  return "<p class=\"soft\">To see its packets in Wireshark with the ancscope plugin, filter by " +
         html::code(problem.filter) + "</p>\n";
}

std::string card_html(const ProblemCard& card, std::size_t number, const TimeZone& zone, Glossary& glossary) {
  const ProblemWording& wording = card.wording;
  const Problem& problem = wording.problem;
  const std::string style = level_style(problem);
  std::string html = fmt::format("<h3>{}. {} {}</h3>\n<dl class=\"answer\">\n", number + 1,
                                 html::badge(style), escaped(problem.headline));
  html += html::answer("Where", escaped(wording.where));
  html += html::answer("When", escaped(wording.when));
  html += html::answer("Evidence", escaped(problem.evidence));
  if (problem.waived) {
    html += html::answer("Waived", escaped(wording.waiver));
  } else {
    html += html::answer("Look at", "<b>" + escaped(wording.look_at) + "</b>");
    html += html::answer("Next step", escaped(problem.next_step));
  }
  html += html::answer(problem.rules.size() > 1 ? "Rules" : "Rule", escaped(wording.rules));
  html += "</dl>\n";
  html += glossary.explain(html);
  html += card.evidence_html + glossary.explain(card.evidence_html);
  html += incidents_html(problem, zone) + card.details_html + filter_html(problem);
  return fmt::format("<article class=\"problem {}\" id=\"problem{}\">\n{}</article>\n", style, number + 1,
                     html);
}

}  // namespace

std::string problem_cards_html(std::size_t count, const std::function<ProblemCard(std::size_t)>& card_of,
                               const TimeZone& zone, Glossary& glossary) {
  if (count == 0) return "<section id=\"problems\"><h2>No problems were found</h2></section>\n";
  const std::size_t shown = std::min(count, kMostExplainedProblems);
  std::string headlines, cards;
  for (std::size_t i = 0; i < shown; ++i) {
    const ProblemCard card = card_of(i);
    const Problem& problem = card.wording.problem;
    if (i < kMostListedHeadlines)
      headlines += fmt::format("<li>{} <a href=\"#problem{}\">{}</a></li>\n",
                               html::badge(level_style(problem)), i + 1, escaped(problem.headline));
    cards += card_html(card, i, zone, glossary);
  }
  std::string html = fmt::format("<section id=\"problems\"><h2>{}{}</h2>\n", counted(count, "problem"),
                                 count > 1 ? ", worst first" : "");
  if (count > kMostUnlistedProblems) html += "<ol class=\"headlines\">\n" + headlines + "</ol>\n";
  if (count > kMostListedHeadlines)
    html += html::aside(fmt::format("And {} more, below.", count - kMostListedHeadlines));
  return html + cards + html::and_more(count, shown) + "</section>\n";
}

}  // namespace ancscope
