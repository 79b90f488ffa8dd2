// What a comparison needs of one side's result. A stored report gives all but what is said to be of a
// capture.
#pragma once

#include <map>
#include <set>

#include "compare/comparison.hpp"
#include "rules/observer.hpp"

namespace ancscope {

struct FindingFacts {
  Severity severity = Severity::error;
  Owner owner = Owner::sender;
  std::uint64_t count = 0;
  bool waived = false;
  // Of its problem, or else its own message and advice.
  std::string headline;
  std::string next_step;
  // Of a capture: its packets, and when its problem happened.
  std::vector<Range> packets;
  std::vector<Incident> incidents;
  std::string filter;
};

// What the rules came to, by their ids.
struct RuleFacts {
  std::map<std::string, FindingFacts> findings;
  std::set<std::string> passed;
  std::set<std::string> not_judged;
};

struct CarriedType {
  ContentType type;
  // It comes at least twice a second for most of the time, so that any programme would have it.
  bool is_steady = false;
};

struct StreamFacts : ComparedStream {
  std::uint64_t packet_count = 0;
  Duration uncertainty{};
  RuleFacts rules;
  std::vector<CarriedType> carried;

  // Of a capture.
  std::vector<StreamId> ids;
  Format video;
  // Of its RTP timestamps, in hertz.
  std::optional<std::int64_t> clock_rate;
  ClockSummary clock;
};

struct InputFacts {
  ComparedInput input;
  // Its release may have lacked rules that this one has, and did not apply them.
  bool may_lack_rules = false;
  // A file could not be read to its end.
  bool unread = false;
  // Of the capture and the SDP.
  RuleFacts rules;
  std::vector<StreamFacts> streams;
};

void read_result(const Result& result, InputFacts& facts);
// Throws InputError.
void read_stored_report(std::string_view json, InputFacts& facts);

// Adds what one more leg shows to the stream of its pair.
void add_leg(StreamFacts& stream, const StreamFacts& leg);
bool is_steady(std::uint64_t count, Duration time_carried, Duration capture_length);
// Whose fault a finding is, where no problem says.
Owner usual_owner(std::string_view rule_id);
// Nothing for one that this release does not have.
std::optional<Rule> known_rule(std::string_view id);

}  // namespace ancscope
