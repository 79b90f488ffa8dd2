// From tallies to findings and verdicts, under a profile.
#pragma once

#include "rules/result.hpp"
#include "rules/settings.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

// Appends the findings that the profile does not turn off. `ceiling` caps their severity.
void append_findings(const Findings& from, const Settings& settings,
                     const std::optional<Endpoint>& destination, std::vector<Finding>& to,
                     Severity ceiling = Severity::error);

// Sets the verdict, and lists as passed those of the `checked` rules that neither fired nor went unjudged.
void conclude(StreamResult& stream, const std::vector<Rule>& checked, const Settings& settings);
// The same for the whole. `checked` are the rules about PTP that were applied; `result` shows which others
// were.
void conclude(Result& result, std::vector<Rule> checked, const Settings& settings);

}  // namespace ancscope
