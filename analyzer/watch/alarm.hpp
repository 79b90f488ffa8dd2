// A problem, for as long as it lasts.
#pragma once

#include "rules/problem.hpp"
#include "rules/result.hpp"

namespace ancscope {

// A problem as one window shows it. It does not point into that window's result.
struct SeenProblem {
  // Its `streams` and `findings` are empty.
  Problem problem;
  // "239.1.40.1 from 192.0.2.10", and "timing.late (ST 2110-40:2023 6.5)". Either may be nothing.
  std::string where;
  std::string rules;
  // Of its streams. One that is missing has only a destination.
  std::vector<FlowKey> flows;
  // When its first incident began and its last ended, as `at`.
  Duration began{};
  Duration ended{};
  // Tells apart those with one cause and the same streams, such as the silences of two channels.
  std::string subject;

  std::vector<Endpoint> destinations() const;
};

// "239.1.40.1:5004 and 239.1.40.2:5004", or nothing.
std::string destinations_text(const std::vector<Endpoint>& destinations);

struct Alarm : SeenProblem {
  // From 1, in the order in which they were raised.
  std::uint64_t id = 0;
  Duration raised_at{};
};

struct AlarmEvent {
  enum class Kind : std::uint8_t { raised, cleared };

  Kind kind = Kind::raised;
  Duration at{};
  CaptureTime time;
  // Nothing if the capture's clock is not known.
  std::optional<UtcTime> utc;
  // When it is cleared, it has the incidents that there were meanwhile.
  Alarm alarm;
  // It is cleared because its stream has been gone for so long, and not because it came back.
  bool is_given_up = false;
};

constexpr std::string_view to_text(AlarmEvent::Kind kind) {
  return kind == AlarmEvent::Kind::raised ? "raised" : "cleared";
}

}  // namespace ancscope
