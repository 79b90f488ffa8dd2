// Times of day, for people.
#pragma once

#include <string>

#include "core/time.hpp"

namespace ancscope {

struct UtcEpoch {};
// Time since 1970-01-01 00:00:00 UTC, without its leap seconds, as computers count it.
using UtcTime = std::chrono::time_point<UtcEpoch, Duration>;

class TimeZone {
 public:
  // UTC.
  TimeZone() = default;
  explicit TimeZone(std::chrono::minutes offset) : offset_(offset) {}

  // Local time less UTC.
  Duration offset_at(UtcTime time) const;
  // "UTC" or "UTC+02:00".
  std::string name_at(UtcTime time) const;

 private:
  std::chrono::minutes offset_{};
};

// "21:14:05.3", cut to so many decimals.
std::string time_of_day_text(UtcTime time, const TimeZone& zone, int decimals);
// "2026-12-24".
std::string date_text(UtcTime time, const TimeZone& zone);
// "2026-12-24T21:14:05.300000000Z".
std::string iso_8601_text(UtcTime time);

}  // namespace ancscope
