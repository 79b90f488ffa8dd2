// The part of a capture that --from and --to choose.
#pragma once

#include <optional>
#include <string>

#include "core/time_zone.hpp"

namespace ancscope {

// A time as the user gave it.
struct GivenTime {
  enum class Kind : std::uint8_t { since_start, time_of_day, date_and_time };

  std::string text;
  Kind kind = Kind::since_start;
  // Since the first packet, since midnight, or since 1970 as the clocks of its zone count.
  Duration time{};
  // If it names its own zone, as "21:14:05Z" does.
  std::optional<std::chrono::minutes> utc_offset;
};

// Reads "+90", "21:14", "21:14:05.3" or "2026-12-24T21:14:05Z". Throws InputError, naming `option`.
GivenTime parse_given_time(const std::string& option, const std::string& text);

// When a whole capture ran.
struct CaptureSpan {
  CaptureTime first;
  CaptureTime last;
  // UTC less capture time. It is 0 for a clock that is not locked, which is taken at its word.
  Duration to_utc{};

  UtcTime utc_at(CaptureTime time) const { return UtcTime{time.time_since_epoch() + to_utc}; }
};

// `to` is the first time that is not in it.
struct CaptureInterval {
  CaptureTime from = CaptureTime::min();
  CaptureTime to = CaptureTime::max();
};

struct CapturePart {
  std::optional<GivenTime> from;
  std::optional<GivenTime> to;

  bool is_whole() const { return !from && !to; }
  // If not, the time of the first packet is all that place() needs of the span.
  bool needs_time_of_day() const;
  // Throws InputError if it ends before it begins, or names a time that the zone's clocks skip.
  CaptureInterval place(const CaptureSpan& span, const TimeZone& zone) const;
  // "from +2 to 21:14:05", "from +2 on" or "up to 21:14:05".
  std::string text() const;
  // Says that it holds no packet, and what the capture does hold.
  std::string why_empty(const CaptureSpan& span, const TimeZone& zone) const;
};

}  // namespace ancscope
