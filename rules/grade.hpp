// What a finding or a rule comes to under the user's settings. Front ends show this, and decide none of it.
#pragma once

#include "rules/observer.hpp"
#include "rules/result.hpp"
#include "rules/settings.hpp"

namespace ancscope {

// How grave a finding is.
struct Grade {
  Severity severity = Severity::info;
  // Null unless the profile waives it.
  const Waiver* waiver = nullptr;

  // For a display that has no level for what is waived.
  Severity severity_after_waiver() const { return waiver != nullptr ? Severity::info : severity; }
  bool fails(const Settings& settings) const { return waiver == nullptr && severity >= settings.fail_on; }
};

// Nothing if the rule is off. `destination` is that of the stream whose packet it is about, if there is one.
std::optional<Grade> grade_of(Rule rule, const Caveat& caveat, const std::optional<Endpoint>& destination,
                              const Settings& settings);

// Whether a finding that a live observer hears may be shown at once: nothing later in the capture can make an
// error of it false.
bool holds_whatever_follows(Rule rule, const Settings& settings);
// The same of an event. What looks like a restart may turn out to be two senders that run at once.
inline bool holds_whatever_follows(const Event& event) { return event.kind != EventKind::stream; }

// What one rule comes to for a stream.
enum class RuleOutcome : std::uint8_t {
  // It has nothing to do with the stream, or is off.
  not_applied,
  passed,
  // It was applied in full, and has findings of which none fails.
  noted,
  // It was not applied in full, whatever it found that does not fail.
  not_judged,
  failed,
};

RuleOutcome outcome_of(Rule rule, const StreamResult& stream);

}  // namespace ancscope
