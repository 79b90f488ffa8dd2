// What is new, fixed or worse in the results of `check`: findings, margins and what is carried.
#pragma once

#include "compare/input_facts.hpp"
#include "compare/problem_list.hpp"

namespace ancscope {

struct JudgedSide {
  const RuleFacts* rules = nullptr;
  // Of the stream. It is 0 for the findings of a capture.
  std::uint64_t packets = 0;
  // As in InputFacts.
  bool may_lack_rules = false;
  // For aligned streams, the numbers of the packets whose content the other side has too.
  std::optional<Range> overlap;
  // Both sides are captures of one stream that overlap in time, so any fault outside the overlap says
  // nothing.
  bool is_same_stream = false;
};

FindingChanges compare_findings(const Both<JudgedSide>& sides, ProblemList& problems);
// Through a device, another margin is no news.
void compare_margins(Both<const StreamFacts*> streams, StreamPair& pair, ProblemList& problems);
// Aligned streams have had their types compared one by one, so for those it adds no problem.
void compare_carried(Both<const StreamFacts*> streams, StreamPair& pair, ProblemList& problems);

}  // namespace ancscope
