#include "reports/rule_list.hpp"

#include <utility>

#include "core/text.hpp"
#include "reports/json_writer.hpp"
#include "reports/phrases.hpp"
#include "rules/problem.hpp"

namespace ancscope {

std::string rules_as_list(const std::vector<Rule>& rules) {
  std::string text;
  for (const Rule rule : rules) {
    const RuleInfo& about = info(rule);
    const auto lines = wrap(about.fires_when, 54);
    text += fmt::format("{:<25}{:<9}{:<25}{}{}\n", about.id, to_text(about.severity), about.clause,
                        lines.front(), lines.size() > 1 ? " ..." : "");
  }
  return text + "\n'ancscope rules ID' explains one in full.\n";
}

std::string rules_explained(const std::vector<Rule>& rules, const CommandsToShow& commands) {
  std::vector<std::string> paragraphs;
  for (const Rule rule : rules) {
    const RuleInfo& about = info(rule);
    paragraphs.push_back(fmt::format("{}  {}  ({})\n\n  Fires when  {}\n  What to do  {}\n", about.id,
                                     to_text(about.severity), about.clause,
                                     join(wrap(about.fires_when, 86), "\n              "),
                                     join(wrap(about.advice, 86), "\n              ")));
    if (const std::vector<std::string> lines = commands(about); !lines.empty())
      paragraphs.back() += fmt::format("  To see it   {}\n", join(lines, "\n              "));
  }
  return join(paragraphs, "\n");
}

std::string rules_as_json(const std::vector<Rule>& rules, const CommandsToShow& commands) {
  JsonWriter out;
  out.objects(rules, [&](Rule rule) {
    const RuleInfo& about = info(rule);
    out.member("id", about.id);
    out.member("severity", to_text(about.severity));
    out.member("clause", about.clause);
    out.member("fires_when", about.fires_when);
    out.member("advice", about.advice);
    out.key("to_see_it").array(commands(about), [&](const std::string& line) { out.value(line); });
  });
  return out.finish();
}

namespace {

std::string causes_as_markdown() {
  std::string text =
      "\n## Causes\n\n"
      "A report puts its findings together as [problems](reports.md#problems). Each problem has one of these "
      "causes, which is\n"
      "`cause` in JSON and `ancscope.problem` in Wireshark. A cause with no rule is an event, a reason for "
      "an incomplete verdict,\n"
      "or a finding that other evidence puts down to another owner.\n\n"
      "| Cause | Owner | Rules |\n|---|---|---|\n";
  for (const KnownCause& cause : known_causes()) {
    std::vector<std::string> ids;
    ids.reserve(cause.rules.size());
    for (const Rule rule : cause.rules) ids.emplace_back(info(rule).id);
    text += fmt::format("| {} | {} | {} |\n", cause.id, to_text(cause.owner), join(ids, ", "));
  }
  return text;
}

}  // namespace

std::string rules_as_markdown(const std::vector<Rule>& rules) {
  std::string text =
      "# Rules\n\n"
      "<!-- Written by `ancscope rules --markdown`. Change the catalogue, then run scripts/refresh. -->\n\n"
      "A \"shall\" or \"MUST\" is an error, a \"should\" is a warning, and the rest is information. Faults "
      "inside a\n"
      "payload do not break ST 2110, so they warn at most. A [profile](profiles.md) can change any "
      "severity.\n";
  std::string_view family;
  for (const Rule rule : rules) {
    const RuleInfo& about = info(rule);
    if (std::exchange(family, cut(about.id, '.').first) != cut(about.id, '.').first) {
      text += fmt::format(
          "\n## {}\n\n| Rule | Severity | Clause | Fires when | What to do |\n|---|---|---|---|---|\n",
          family);
    }
    text += fmt::format("| `{}` | {} | {} | {} | {} |\n", about.id, to_text(about.severity), about.clause,
                        about.fires_when, about.advice);
  }
  return rules.size() == catalogue().size() ? text + causes_as_markdown() : text;
}

}  // namespace ancscope
