#include "reports/html_statement.hpp"

#include "reports/markup.hpp"
#include "reports/statement.hpp"

namespace ancscope {
namespace {

// Each table is about three printed pages. Later groups have only their summary.
constexpr std::size_t kMostStatementTables = 40;

// The words carry each result, so that it reads the same in black and white. While the address ends in
// #statement, nothing else is printed.
constexpr std::string_view kStatementStyle = R"css(
#statement table { border-collapse: collapse; width: 100%; table-layout: fixed; font-size: 13px; margin: 8px 0; }
#statement th, #statement td { text-align: left; vertical-align: top; padding: 4px 10px 4px 0; border-bottom: 1px solid #8885; white-space: normal; overflow-wrap: anywhere; font-size: inherit; }
#statement .st-facts th { width: 10.5em; }
#statement .st-number { width: 5.5em; }
#statement .st-title { width: 34%; }
#statement .st-result { width: 9em; }
#statement .st-standard th { padding-top: 12px; color: inherit; border-bottom: 1px solid; }
#statement small { display: block; font-size: 11px; opacity: .75; }
#statement .st-pass { color: var(--pass, #17703c); font-weight: 600; }
#statement .st-fail { color: var(--fail, #b3261e); font-weight: 700; }
#statement .st-doubt { color: var(--incomplete, #8a5a00); font-weight: 600; }
#statement .st-streams { margin: 4px 0; font-size: 13px; }
#statement ul.st-streams { columns: 21em; list-style: none; padding: 0; }
#statement tr, #statement li { break-inside: avoid; }
#statement h3, #statement .st-standard { break-after: avoid; }
@media screen and (max-width: 600px) {
  #statement .st-clauses thead { display: none; }
  #statement .st-clauses tr { display: grid; grid-template-columns: 4.5em 1fr 6.5em; border-bottom: 1px solid #8885; }
  #statement .st-clauses td { border: 0; }
  #statement .st-clauses td:last-child, #statement .st-standard th { grid-column: 1 / -1; }
}
@media print {
  #statement { break-before: page; }
  #statement table, #statement .st-streams { font-size: 8.5pt; }
  #statement th, #statement td { padding-top: 2px; padding-bottom: 2px; }
  #statement small { font-size: 7pt; }
  #statement .st-screen { display: none; }
  body:has(#statement:target) :not(#statement, #statement *, :has(#statement)) { display: none; }
  #statement:target { break-before: auto; }
  #statement:target h2 { border: 0; margin-top: 0; padding-top: 0; }
}
)css";

std::string statement_facts_html(const std::vector<Fact>& facts) {
  std::string html = "<table class=\"st-facts\">\n";
  for (const Fact& fact : facts)
    html += fmt::format("<tr><th>{}</th><td>{}</td></tr>\n", fact.label, escaped(fact.text));
  return html + "</table>\n";
}

std::string_view outcome_class(const StatementRow& row) {
  if (row.outcome == ClauseOutcome::pass) return "st-pass";
  if (row.outcome == ClauseOutcome::fail && row.clause->level == Obligation::shall) return "st-fail";
  return row.outcome == ClauseOutcome::fail || row.outcome == ClauseOutcome::undecided ? "st-doubt"
                                                                                       : "st-none";
}

std::string clause_row_html(const StatementRow& row) {
  const Clause& clause = *row.clause;
  std::vector<std::string> evidence;
  std::ranges::transform(row.evidence, std::back_inserter(evidence), escaped);
  // A customer needs the names of rules only where there is something to look up.
  const std::string ids = join(rule_ids_of(clause), ", ");
  const bool is_open = row.outcome == ClauseOutcome::fail || row.outcome == ClauseOutcome::undecided;
  const std::string title = is_open ? fmt::format("<td>{}<small>{}</small></td>", escaped(clause.title), ids)
                                    : fmt::format("<td title=\"{}\">{}</td>", ids, escaped(clause.title));
  return fmt::format("<tr><td>{}<small>{}</small></td>{}<td class=\"{}\">{}</td><td>{}</td></tr>\n",
                     clause.number, to_text(clause.level), title, outcome_class(row), outcome_text(row),
                     join(evidence, "<br>"));
}

std::string clause_table_html(const std::vector<StatementRow>& rows) {
  std::string html =
      "<table class=\"st-clauses\"><thead><tr><th class=\"st-number\">Clause</th><th class=\"st-title\">What "
      "it "
      "asks</th><th class=\"st-result\">Result</th><th>Evidence</th></tr></thead>\n<tbody>\n";
  std::optional<Standard> standard;
  for (const StatementRow& row : rows) {
    if (std::exchange(standard, row.clause->standard) != row.clause->standard)
      html += fmt::format("<tr class=\"st-standard\"><th colspan=\"4\">{}</th></tr>\n",
                          to_text(row.clause->standard));
    html += clause_row_html(row);
  }
  return html + "</tbody></table>\n";
}

std::string group_name_html(const StatementGroup& group, std::size_t number) {
  const StreamResult& first = *group.streams.front();
  const std::size_t others = group.streams.size() - 1;
  return fmt::format(
      "{}. {} to {}{}", number, kind_name(first.kind),
      escaped(to_text(first.flow.destination) + qualifier_text(first)),
      others > 0 ? fmt::format(", and {} with the same results", counted(others, "more stream")) : "");
}

std::string statement_group_html(const Report& report, const StatementGroup& group, std::size_t number) {
  const std::string whose = whose_evidence_text(group);
  // The numbers of a small group are those that its evidence refers to.
  const std::string_view list = whose.empty() && group.streams.size() > 1 ? "ol" : "ul";
  std::string html = fmt::format("<h3 id=\"statement{}\">{}</h3>\n<{} class=\"st-streams\">", number,
                                 group_name_html(group, number), list);
  for (const StreamResult* stream : group.streams)
    html += fmt::format("<li>{}, {}</li>\n", escaped(route_text(*stream)), format_text(*stream));
  html += fmt::format("</{}>\n<p>{}</p>\n", list, group.summary);
  if (number > kMostStatementTables)
    return html + "<p>Their table is left out here. The option --clauses prints it.</p>\n";
  if (!whose.empty()) html += "<p>" + escaped(whose) + "</p>\n";
  return html + clause_table_html(statement_rows(report, group));
}

}  // namespace

std::string statement_html(const Report& report) {
  if (report.result.streams.empty()) return {};
  const std::vector<StatementGroup> groups = statement_groups(report);
  std::string html = fmt::format(
      "<section id=\"statement\"><style>{}</style>\n<h2>Conformance statement</h2>\n"
      "<p>This says what one capture shows of {}, clause by clause. The titles are in our own words, and the "
      "standards "
      "govern. It holds for the time that was captured, and is no certificate of a product.</p>\n"
      "<p class=\"st-screen\">To print the statement alone, <a href=\"#statement\">select it</a> and then "
      "print.</p>\n",
      kStatementStyle, counted(report.result.streams.size(), "stream"));
  html += statement_facts_html(statement_basis(report)) + "<h3>Summary</h3>\n<table>\n";
  for (std::size_t i = 0; i < std::min(groups.size(), kMostStatementTables); ++i) {
    html += fmt::format("<tr><td><a href=\"#statement{}\">{}</a></td><td>{}</td></tr>\n", i + 1,
                        group_name_html(groups[i], i + 1), groups[i].summary);
  }
  html += "</table>\n<h3>What the results mean</h3>\n" + statement_facts_html(outcome_meanings());
  for (std::size_t i = 0; i < groups.size(); ++i) html += statement_group_html(report, groups[i], i + 1);
  return html + "</section>\n";
}

}  // namespace ancscope
