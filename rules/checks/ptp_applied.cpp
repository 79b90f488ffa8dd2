#include "rules/checks/ptp_applied.hpp"

#include <algorithm>
#include <set>

namespace ancscope {

std::vector<Rule> rules_applied_to_ptp(const PtpWatch& watch) {
  const auto was_announced = [](const PtpSpell& spell) { return spell.claim.has_value(); };
  const auto gives_lock = [](const WatchedDomain::Metadata& metadata) {
    return metadata.values.lock != SmpteMetadata::Lock::not_given;
  };
  std::set<Rule> rules;
  for (const auto& [key, domain] : watch.domains()) {
    if (!domain.spells.empty()) rules.insert(Rule::ptp_two_leaders);
    if (std::ranges::any_of(domain.spells, was_announced))
      rules.insert({Rule::ptp_grandmaster_change, Rule::ptp_clock_class, Rule::ptp_timescale});
    if (domain.syncs.count > 1 || domain.announces.count > 1) rules.insert(Rule::ptp_outage);
    if (std::ranges::any_of(domain.metadata, gives_lock)) rules.insert(Rule::ptp_metadata);
    for (const auto& [id, port] : domain.ports) {
      if (!port.syncs.stated.empty() || !port.announces.stated.empty()) rules.insert(Rule::ptp_interval);
      if (port.two_step > 0) rules.insert(Rule::ptp_follow_up);
    }
  }
  return {rules.begin(), rules.end()};
}

}  // namespace ancscope
