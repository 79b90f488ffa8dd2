// The conformance statement, as `check --clauses` prints it.
#include "core/text.hpp"
#include "reports/statement.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kStatementWidth = 110;

// `lead` stands before the first line, and blanks as wide before the others.
std::string hanging_lines(std::string lead, std::string_view text) {
  const std::size_t indent = lead.size();
  std::string lines;
  for (const std::string& line : wrap(printable(text), kStatementWidth - indent))
    lines += std::exchange(lead, std::string(indent, ' ')) + line + "\n";
  return lines;
}

std::string group_heading_lines(const StatementGroup& group) {
  const std::vector<const StreamResult*>& streams = group.streams;
  std::string text =
      fmt::format("\n{} of {}{}\n", counted(streams.size(), "stream"), kind_name(streams.front()->kind),
                  streams.size() > 1 ? ", with the same results" : "");
  const std::string whose = whose_evidence_text(group);
  if (!whose.empty()) {
    std::vector<std::string> names;
    names.reserve(streams.size());
    for (const StreamResult* stream : streams)
      names.push_back(to_text(stream->flow.destination) + qualifier_text(*stream));
    text += hanging_lines("  ", join(names, ", ")) + hanging_lines("  ", whose);
  }
  for (std::size_t i = 0; whose.empty() && i < streams.size(); ++i) {
    text += fmt::format("  {}{}, {}\n", streams.size() > 1 ? fmt::format("({}) ", i + 1) : "",
                        route_text(*streams[i]), format_text(*streams[i]));
  }
  return text + hanging_lines("  ", group.summary);
}

std::string clause_lines(const StatementRow& row) {
  const Clause& clause = *row.clause;
  const std::string lead =
      fmt::format("  {:<8} {:<7} {:<15} ", clause.number, to_text(clause.level), outcome_text(row));
  const std::string blank(lead.size(), ' ');
  const std::vector<std::string> ids = rule_ids_of(clause);
  std::string text =
      hanging_lines(lead, std::string(clause.title) + (ids.empty() ? "" : " [" + join(ids, ", ") + "]"));
  for (const std::string& evidence : row.evidence) text += hanging_lines(blank + "  ", evidence);
  return text;
}

}  // namespace

void write_statement(const Report& report, const Sink& sink) {
  std::string text = "Conformance statement\n";
  for (const Fact& fact : statement_basis(report))
    text += hanging_lines(fmt::format("  {:<8} ", fact.label), fact.text);
  if (report.result.streams.empty()) return sink(text + "  There is no stream to judge.\n\n");
  for (const StatementGroup& group : statement_groups(report)) {
    text += group_heading_lines(group);
    std::optional<Standard> standard;
    for (const StatementRow& row : statement_rows(report, group)) {
      if (std::exchange(standard, row.clause->standard) != row.clause->standard)
        text += fmt::format("\n  {}\n", to_text(row.clause->standard));
      text += clause_lines(row);
    }
    sink(std::exchange(text, {}));
  }
  text += "\nWhat the results mean\n";
  for (const Fact& meaning : outcome_meanings())
    text += hanging_lines(fmt::format("  {:<15} ", meaning.label), meaning.text);
  sink(text + "\n");
}

}  // namespace ancscope
