// What front ends are told of a finding and of a rule.
#include "rules/grade.hpp"

#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

TEST_CASE("grade: a rule's family is the first part of its id") {
  CHECK(rules_of(Family::dup) == find_rules("dup.*"));
  CHECK(rules_of(Family::timing) == find_rules("timing.*"));
  CHECK(rules_of(Family::capture) == find_rules("capture.*"));
  for (const RuleInfo& rule : catalogue())
    CHECK((rule.family == Family::payload) == (rule.rule >= Rule::first_payload_rule));
}

TEST_CASE("grade: a caveat and a waiver lower a finding, and a rule that is off has none") {
  const Endpoint destination = AncSender{}.flow.destination;
  Settings settings;
  settings.ignored = {Rule::rtp_loss};
  settings.profile.waivers.push_back({{Rule::anc_parity, Rule::capture_time}, destination, "known"});
  const auto grade = [&](Rule rule, Severity ceiling = Severity::error) {
    return grade_of(rule, {ceiling}, destination, settings).value();
  };
  CHECK_FALSE(grade_of(Rule::rtp_loss, {}, destination, settings));
  CHECK(grade(Rule::dup_loss).fails(settings));
  CHECK_FALSE(grade(Rule::dup_loss, Severity::warning).fails(settings));
  CHECK(grade(Rule::anc_parity).severity == Severity::error);
  CHECK(grade(Rule::anc_parity).severity_after_waiver() == Severity::info);
  CHECK(grade(Rule::capture_time).waiver == nullptr);
}

TEST_CASE("grade: each rule has one outcome for a stream") {
  Setup setup;
  setup[4].anc[0].checksum ^= 1;
  setup.lose(9);
  const StreamResult stream = judge(setup).streams.at(0);
  CHECK(outcome_of(Rule::anc_checksum, stream) == RuleOutcome::failed);
  CHECK(outcome_of(Rule::rtp_loss, stream) == RuleOutcome::noted);
  CHECK(outcome_of(Rule::match_source, stream) == RuleOutcome::not_judged);
  CHECK(outcome_of(Rule::anc_parity, stream) == RuleOutcome::passed);
  CHECK(outcome_of(Rule::fmx_marker, stream) == RuleOutcome::not_applied);
}
