// The conformance statement: what its forms share, and its forms as text and JSON.
#pragma once

#include "reports/json_writer.hpp"
#include "reports/phrases.hpp"
#include "rules/clauses.hpp"

namespace ancscope {

// Streams of one kind whose clauses all have the same results.
struct StatementGroup {
  std::vector<const StreamResult*> streams;
  // What their results come to, in a few sentences.
  std::string summary;
};

// The worst first.
std::vector<StatementGroup> statement_groups(const Report& report);

struct StatementRow {
  const Clause* clause = nullptr;
  ClauseOutcome outcome = ClauseOutcome::undecided;
  // One, or one for each stream of a small group if they differ.
  std::vector<std::string> evidence;
};

std::vector<StatementRow> statement_rows(const Report& report, const StatementGroup& group);
// For a group too large to give the evidence of each stream: whose it gives. Otherwise nothing.
std::string whose_evidence_text(const StatementGroup& group);
// What the statement is about and rests on: the files, the tool, the command, the profile and the clock.
std::vector<Fact> statement_basis(const Report& report);
// "pass", "FAIL" for a broken "shall", "not followed" for a broken "should", and so on.
std::string_view outcome_text(const StatementRow& row);
// What those words mean. The label is the word.
std::vector<Fact> outcome_meanings();
// Its rules, and then its hints.
std::vector<std::string> rule_ids_of(const Clause& clause);

// It ends with an empty line.
void write_statement(const Report& report, const Sink& sink);
void write_clauses(const Report& report, const StreamResult& stream, JsonWriter& json);

}  // namespace ancscope
