#include <set>

#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

TEST_CASE("each scenario fires its rule as often as it should and no other") {
  for (const Scenario& scenario : all_scenarios()) {
    const Result result = judge(scenario.setup());
    std::uint64_t count = 0;
    PacketNumber frame = 0;
    std::set<std::string> others;
    std::string messages;
    for (const Finding& finding : all_findings(result)) {
      const std::string id(info(finding.rule).id);
      messages +=
          id + " at " + std::to_string(finding.examples.front().frame) + ": " + finding.message + "\n";
      if (id != scenario.rule) {
        others.insert(id);
        continue;
      }
      count += finding.count;
      frame = frame == 0 ? finding.examples.front().frame : std::min(frame, finding.examples.front().frame);
    }
    INFO(scenario.rule << ": " << scenario.name << "\n" << messages);
    CHECK_FALSE(result.streams.empty());
    CHECK(count == scenario.count);
    CHECK(frame == scenario.frame);
    CHECK(others == std::set(scenario.also.begin(), scenario.also.end()));
  }
}

TEST_CASE("every rule has a scenario that fires it and one just inside its limit") {
  for (const RuleInfo& rule : catalogue()) {
    // These are about files, so the analyzer's tests have them.
    const std::set elsewhere = {Rule::capture_truncated, Rule::capture_drops, Rule::capture_empty,
                                Rule::capture_limit,     Rule::sdp_conflict,  Rule::sdp_unread};
    if (elsewhere.contains(rule.rule)) continue;
    const auto has = [&](bool firing) {
      return std::ranges::any_of(
          all_scenarios(), [&](const Scenario& s) { return s.rule == rule.id && (s.count > 0) == firing; });
    };
    INFO(rule.id);
    CHECK(has(true));
    CHECK(has(false));
  }
}
