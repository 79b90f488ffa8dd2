#include "rules/diagnosis/cause.hpp"

#include <stdexcept>

#include "core/text.hpp"

namespace ancscope {

const Cause& cause_of(Rule rule) {
  static const std::vector<const Cause*> by_rule = [] {
    std::vector<const Cause*> causes(catalogue().size());
    for (const Cause& cause : all_causes()) {
      for (const std::string_view pattern : words(cause.rules)) {
        for (const Rule each : find_rules(pattern)) {
          const Cause*& slot = causes[static_cast<std::size_t>(each)];
          if (slot == nullptr) slot = &cause;
        }
      }
    }
    return causes;
  }();
  const Cause* cause = by_rule[static_cast<std::size_t>(rule)];
  return cause != nullptr ? *cause : cause_named("malformed-payload");
}

std::vector<KnownCause> known_causes() {
  std::vector<KnownCause> causes;
  for (const Cause& cause : all_causes()) causes.push_back({cause.id, cause.owner});
  for (const RuleInfo& rule : catalogue())
    causes[static_cast<std::size_t>(&cause_of(rule.rule) - all_causes().data())].rules.push_back(rule.rule);
  return causes;
}

const Cause& cause_named(std::string_view id) {
  const auto found = std::ranges::find(all_causes(), id, &Cause::id);
  if (found == all_causes().end()) throw std::logic_error("there is no cause " + std::string(id));
  return *found;
}

}  // namespace ancscope
