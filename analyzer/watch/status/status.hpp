// How things stand after one window. The table, the page and the metrics are all written from it.
#pragma once

#include <map>

#include "analyzer/watch/alarm.hpp"

namespace ancscope {

// In rising order of concern.
enum class StreamHealth : std::uint8_t { ok, warning, error, down };

constexpr std::string_view to_text(StreamHealth health) {
  constexpr std::string_view kNames[] = {"ok", "warning", "error", "down"};
  return kNames[static_cast<std::size_t>(health)];
}

// All that is sent to one address and port.
struct StreamStatus {
  Endpoint destination;
  // Nothing for a stream that never came.
  std::optional<IpAddress> sender;
  std::string format;
  StreamHealth health = StreamHealth::ok;
  // The least in the window, if any deadline was judged.
  std::optional<Duration> margin;
  std::optional<TimeAddress> timecode;
  // As it came, on one line.
  std::string caption;
  std::uint64_t packets = 0;
  std::uint64_t lost = 0;
};

struct AlarmKind {
  std::string_view cause;
  Owner owner = Owner::unknown;
  Severity severity = Severity::warning;

  auto operator<=>(const AlarmKind&) const = default;
};

struct AlarmStatus {
  std::uint64_t id = 0;
  AlarmKind kind;
  std::vector<Endpoint> destinations;
  // These may hold text from the input.
  std::string headline;
  std::string where;
  std::string next_step;
  // Since it was raised.
  Duration age{};
};

struct WatchStatus {
  std::uint64_t windows = 0;
  // By the host's clock, when the last window was judged.
  Duration judged_at{};
  // When that window ended, by the capture's clock.
  std::string time;
  // Worst first, and how many more the window had.
  std::vector<StreamStatus> streams;
  std::size_t streams_left_out = 0;
  // Those that are active, worst first.
  std::vector<AlarmStatus> alarms;
  std::map<AlarmKind, std::uint64_t> raised;
  // As alarm_text() has them, the latest first.
  std::vector<std::string> events;
  std::uint64_t dropped = 0;
};

// "3 streams, 1 down; 2 alarms".
std::string status_summary_text(const WatchStatus& status);
// These are "-" where there is none.
std::string status_margin_text(const StreamStatus& stream);
std::string status_timecode_text(const StreamStatus& stream);

}  // namespace ancscope
