#include "rules/diagnosis/cause.hpp"

#include <fmt/format.h>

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

bool cause_explains(std::string_view cause, std::string_view effect) {
  const auto known = std::ranges::find(all_causes(), effect, &Cause::id);
  return known != all_causes().end() && (cause_named(cause).explains & known->is) != 0;
}

Problem problem_with_cause(std::string_view cause, const std::string& message, const std::string& sender) {
  const Cause& known = cause_named(cause);
  const auto worded = [&](std::string_view form) {
    return fmt::format(fmt::runtime(form), fmt::arg("message", message), fmt::arg("sender", sender));
  };
  return {.cause = known.id,
          .owner = known.owner,
          .headline = worded(known.headline),
          .evidence = worded(known.evidence),
          .next_step = worded(known.next_step)};
}

const Cause& cause_named(std::string_view id) {
  const auto found = std::ranges::find(all_causes(), id, &Cause::id);
  if (found == all_causes().end()) throw std::logic_error("there is no cause " + std::string(id));
  return *found;
}

}  // namespace ancscope
