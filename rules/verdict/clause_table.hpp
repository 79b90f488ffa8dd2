// The clauses of the four standards, and how each is judged. docs/conformance.md says more of each.
#pragma once

#include "rules/clauses.hpp"
#include "rules/verdict/clause_evidence.hpp"

namespace ancscope {

// What settles a clause before its rules are asked.
struct Ruling {
  ClauseOutcome outcome;
  std::string evidence;
};

struct ClauseRow {
  // Nothing if it is for both kinds of stream.
  std::optional<StreamKind> kind;
  Clause clause;
  // The evidence for a pass. A clause without rules has none.
  ClauseMeasure measure = nullptr;
  // For a clause about SDP, what to quote of it as the evidence.
  std::vector<SdpItem> quotes;
  // Null, or gives a ruling where the rules need not be asked.
  std::optional<Ruling> (*settle)(const StreamResult&, const Settings&) = nullptr;
  // For a clause without rules: why no packet can show it, or why it does not apply.
  std::optional<Ruling> otherwise;
};

const std::vector<ClauseRow>& clause_table();

}  // namespace ancscope
