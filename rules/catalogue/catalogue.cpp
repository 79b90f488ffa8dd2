#include "rules/catalogue/catalogue.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "rules/catalogue/rule_table.hpp"

namespace ancscope {
namespace {

constexpr bool table_follows_enum() {
  std::size_t index = 0;
  return std::ranges::all_of(
             kRuleTable, [&](const RuleInfo& r) { return static_cast<std::size_t>(r.rule) == index++; }) &&
         index == static_cast<std::size_t>(Rule::first_payload_rule);
}
static_assert(table_follows_enum());
// Each family in the table has its name in family_named_in().
static_assert(std::ranges::count(kRuleTable, Family::payload, &RuleInfo::family) == 0);

struct Catalogue {
  std::vector<RuleInfo> rules{std::begin(kRuleTable), std::end(kRuleTable)};
  std::vector<Rule> by_fault{all_payload_faults().size()};

  Catalogue() {
    auto faults = all_payload_faults();
    std::ranges::sort(faults, {}, [](const PayloadFault* fault) { return std::string_view(fault->id); });
    for (const PayloadFault* fault : faults) {
      const auto rule = static_cast<Rule>(rules.size());
      by_fault[fault->index] = rule;
      // A fault inside a payload does not break ST 2110.
      const Severity severity =
          fault->level == PayloadFault::Level::warning ? Severity::warning : Severity::info;
      rules.push_back(
          {rule, fault->id, severity, Subject::payload, fault->clause, fault->fires_when, fault->advice});
    }
  }
};

const Catalogue& the_catalogue() {
  static const Catalogue instance;
  return instance;
}

}  // namespace

std::string_view to_text(Severity severity) {
  return severity == Severity::error ? "error" : severity == Severity::warning ? "warning" : "info";
}

std::span<const RuleInfo> catalogue() { return the_catalogue().rules; }

const RuleInfo& info(Rule rule) { return catalogue()[static_cast<std::size_t>(rule)]; }

Rule rule_of(const PayloadFault& fault) { return the_catalogue().by_fault[fault.index]; }

std::vector<Rule> rules_of(Family family) {
  std::vector<Rule> rules;
  for (const RuleInfo& rule : catalogue()) {
    if (rule.family == family) rules.push_back(rule.rule);
  }
  return rules;
}

std::vector<Rule> find_rules(std::string_view pattern) {
  std::vector<Rule> rules;
  for (const RuleInfo& rule : catalogue()) {
    const bool wild = pattern.ends_with('*') && rule.id.starts_with(pattern.substr(0, pattern.size() - 1));
    if (wild || rule.id == pattern) rules.push_back(rule.rule);
  }
  return rules;
}

std::string unknown_rule(std::string_view id) {
  if (const std::string family = std::string(id) + ".*"; !find_rules(family).empty())
    return fmt::format("unknown rule '{}'. Did you mean the family '{}'?", id, family);
  std::vector<std::string> ids;
  for (const RuleInfo& rule : catalogue()) ids.emplace_back(rule.id);
  const std::string close = suggestion(id, ids);
  return fmt::format("unknown rule '{}'.{}", id, close.empty() ? " 'ancscope rules' lists them." : close);
}

}  // namespace ancscope
