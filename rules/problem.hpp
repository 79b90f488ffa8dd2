// What the findings and events of a capture come to: a few problems, each with one cause, one owner and one
// next step.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/payloads/time_address.hpp"
#include "core/time_zone.hpp"
#include "rules/catalogue/catalogue.hpp"

namespace ancscope {

// Who can mend a problem. It is a claim, like a verdict, so it is `unknown` where the capture cannot tell.
enum class Owner : std::uint8_t { sender, content, sdp, network, ptp, capture, unknown };

constexpr std::string_view to_text(Owner owner) {
  constexpr std::string_view kNames[] = {"sender", "content", "sdp", "network", "ptp", "capture", "unknown"};
  return kNames[static_cast<std::size_t>(owner)];
}

// One time that a problem happened. Occurrences that are under a second apart count as one.
struct Incident {
  PacketNumber first_frame = 0;
  PacketNumber last_frame = 0;
  CaptureTime time;
  Duration length{};
  // Nothing if the capture clock is not known.
  std::optional<UtcTime> utc;
  // The stream's own, at the start.
  std::optional<TimeAddress> timecode;
  // What is wrong lies between the two packets, as loss does.
  bool is_gap = false;
};

struct FindingPlace {
  // In Result::streams, or nothing for one of Result::findings.
  std::optional<std::size_t> stream;
  std::size_t finding = 0;
};

struct Problem {
  static constexpr std::size_t kMostIncidents = 100;

  // A stable id, such as "late-sender".
  std::string_view cause;
  Owner owner = Owner::unknown;
  // That of its gravest finding. A problem that breaks no rule, such as a caption outage, is a warning,
  // or information if it may be no fault at all.
  Severity severity = Severity::warning;
  // What it does to the verdict.
  enum class Effect : std::uint8_t { none, incomplete, fails } effect = Effect::none;
  // The profile waives all its findings.
  bool waived = false;
  // Whole sentences: what is wrong, why that is the owner, and what to do. They may hold text from the input.
  std::string headline;
  std::string evidence;
  std::string next_step;
  std::vector<Rule> rules;
  // In Result::streams.
  std::vector<std::size_t> streams;
  // Those that show the cause come first. There is none if the problem breaks no rule.
  std::vector<FindingPlace> findings;
  // Its cause breaks no rule, and its findings only follow from that.
  bool findings_follow = false;
  // Its cause is that some packets are too near to a limit of timing to be judged.
  bool is_undecided = false;
  // It is a state and not an event, so its incident is only where it first showed.
  bool is_standing = false;
  // The Wireshark display filter for its packets, or nothing if it is about none.
  std::string filter;
  // In order of time, and how many more there were.
  std::vector<Incident> incidents;
  std::uint64_t incidents_omitted = 0;
};

// For the reference.
struct KnownCause {
  std::string_view id;
  Owner owner;
  // Those whose findings have this cause unless the capture shows another.
  std::vector<Rule> rules;
};

std::vector<KnownCause> known_causes();

// These two take the ids of known causes.

// Whether the one is enough to explain the other, when they happen together.
bool cause_explains(std::string_view cause, std::string_view effect);
// Its owner and its words, for a cause whose words need only a finding's message and the sender's address.
Problem problem_with_cause(std::string_view cause, const std::string& message, const std::string& sender);

}  // namespace ancscope
