// Why something goes wrong, as an engineer would name it. cause_table.cpp lists the causes; to add one, add a
// row there and a scenario that shows it.
#pragma once

#include <span>
#include <string_view>

#include "rules/problem.hpp"

namespace ancscope {

// The kinds of trouble that follow from other trouble, as bits.
enum Consequence : std::uint32_t {
  kNothing = 0,
  kLostPackets = 1U << 0,
  kRestarts = 1U << 1,
  // No packet was sent when one was due.
  kPauses = 1U << 2,
  kTimestampSteps = 1U << 3,
  // A counter or the time code skips, or a message is cut.
  kSkips = 1U << 4,
  kLostTriggers = 1U << 5,
  kCaptionOutages = 1U << 6,
  kCaptionPauses = 1U << 7,
  // The profile expects a type, text on screen or a channel, and it is not there.
  kMissingContent = 1U << 8,
  kMissingText = 1U << 9,
  kAbsentText = 1U << 10,
  kStaleFormats = 1U << 11,
  kBadWords = 1U << 12,
  kFragments = 1U << 13,
  kBadCounts = 1U << 14,
  kEarliness = 1U << 15,
  kVideoOffsets = 1U << 16,
  // Reasons for an incomplete verdict.
  kUnjudgedTiming = 1U << 17,
  kUnjudgedPresence = 1U << 18,
  kUnjudgedWords = 1U << 19,
};

struct Cause {
  // A finding is at one packet, but the trouble may be in the gap before that packet or after it.
  enum class Gap : std::uint8_t { none, before, after };

  std::string_view id;
  Owner owner = Owner::unknown;
  // Patterns for the rules that show it, such as "cdp.* cea608.length". The first row that names a rule has
  // it. A cause with none is chosen by symptoms.cpp.
  std::string_view rules;
  // Templates; wording.cpp says what goes in their braces. Without `evidence` or `next_step`, that of the
  // owner is used.
  std::string_view headline;
  std::string_view evidence;
  std::string_view next_step;
  // What it is, if another cause can explain it; and what it explains when that happens at the same time.
  Consequence is = kNothing;
  std::uint32_t explains = kNothing;
  Gap gap = Gap::none;
  // No viewer need notice it, so it comes after the other problems of its severity.
  bool is_covered = false;
  // As Problem::is_standing.
  bool is_standing = false;
};

// A cause explains only those that come after it here.
std::span<const Cause> all_causes();
const Cause& cause_of(Rule rule);
// It must exist.
const Cause& cause_named(std::string_view id);

}  // namespace ancscope
