// The conformance statement: what each clause of the four standards comes to for a stream.
#pragma once

#include "rules/result.hpp"
#include "rules/settings.hpp"

namespace ancscope {

enum class Standard : std::uint8_t { st2110_40, st2110_41, rfc8331, st2110_10 };

constexpr std::string_view to_text(Standard standard) {
  constexpr std::string_view kNames[] = {"ST 2110-40:2023", "ST 2110-41:2024", "RFC 8331", "ST 2110-10:2022"};
  return kNames[static_cast<std::size_t>(standard)];
}

// A stream must keep a "shall" (or "MUST") to conform. A "should" is a recommendation.
enum class Obligation : std::uint8_t { shall, should };

constexpr std::string_view to_text(Obligation level) {
  return level == Obligation::shall ? "shall" : "should";
}

enum class ClauseOutcome : std::uint8_t {
  pass,
  fail,
  // The capture proves it neither kept nor broken.
  undecided,
  not_applicable,
  // Packets cannot show it. That includes what is asked of SDP, where there is none.
  not_observable
};

constexpr std::string_view to_text(ClauseOutcome outcome) {
  constexpr std::string_view kNames[] = {"pass", "fail", "undecided", "not_applicable", "not_observable"};
  return kNames[static_cast<std::size_t>(outcome)];
}

// One requirement. A clause that asks for several things has one for each.
struct Clause {
  Standard standard;
  std::string_view number;
  Obligation level;
  std::string_view title;
  // It passes only if all of these passed.
  std::vector<Rule> rules;
  // What these find may break the clause or may have another cause, and so leaves it undecided.
  std::vector<Rule> hints;
};

struct ClauseResult {
  const Clause* clause = nullptr;
  ClauseOutcome outcome = ClauseOutcome::undecided;
  // Whole sentences, which may hold text from the input.
  std::string evidence;
  // The first packet that breaks it or puts it in doubt, or 0.
  PacketNumber first_frame = 0;
};

// Every clause for the stream's kind, always in the same order. A profile cannot make a broken clause pass:
// it can only turn its rule off, which leaves the clause undecided. `stream` must be an element of
// `result.streams`, and not a copy.
std::vector<ClauseResult> judge_clauses(const StreamResult& stream, const Result& result,
                                        const Settings& settings);

}  // namespace ancscope
