// The catalogue, written out.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "rules/catalogue/catalogue.hpp"

namespace ancscope {

// The commands that make a stream which breaks a rule, and then check it. None if no stream can.
using CommandsToShow = std::function<std::vector<std::string>(const RuleInfo&)>;

// A line for each.
std::string rules_as_list(const std::vector<Rule>& rules);
// A paragraph for each.
std::string rules_explained(const std::vector<Rule>& rules, const CommandsToShow& commands);
std::string rules_as_json(const std::vector<Rule>& rules, const CommandsToShow& commands);
// docs/rules.md.
std::string rules_as_markdown(const std::vector<Rule>& rules);

}  // namespace ancscope
