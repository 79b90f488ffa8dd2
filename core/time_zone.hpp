// Times of day, for people.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/time.hpp"

namespace ancscope {

struct UtcEpoch {};
// Time since 1970-01-01 00:00:00 UTC, without its leap seconds, as computers count it.
using UtcTime = std::chrono::time_point<UtcEpoch, Duration>;

// What the clocks of a named zone show from one change, such as the start of daylight saving, to the next.
struct ZonePeriod {
  UtcTime from;
  Duration offset{};
  // Such as "CEST" or "+03".
  std::string abbreviation;
};

class TimeZone {
 public:
  // UTC.
  TimeZone() = default;
  explicit TimeZone(std::chrono::minutes offset) : offset_(offset) {}
  // `periods` are in order, and there is at least one. The first also holds for all time before it.
  TimeZone(std::string name, std::vector<ZonePeriod> periods);

  // Local time less UTC.
  Duration offset_at(UtcTime time) const;
  // "UTC", "UTC+02:00" or "CEST".
  std::string name_at(UtcTime time) const;
  // As --time-zone takes it: "UTC", "+02:00" or "Europe/Berlin".
  std::string name() const;
  bool is_utc() const { return !named_ && offset_ == 0min; }
  // When the zone's clocks show `local`, which counts from 1970 as they do. There are two such times in the
  // hour after the clocks go back, and none in the hour that they skip.
  std::vector<UtcTime> times_showing(Duration local) const;

 private:
  struct Named {
    std::string name;
    std::vector<ZonePeriod> periods;
  };

  const ZonePeriod& period_at(UtcTime time) const;

  std::chrono::minutes offset_{};
  std::shared_ptr<const Named> named_;
};

// Reads "UTC", "Z", "+02:00", "-0330", "+2" or "UTC+02:00".
std::optional<std::chrono::minutes> parse_utc_offset(std::string_view text);

// "21:14:05.3", cut to so many decimals.
std::string time_of_day_text(UtcTime time, const TimeZone& zone, int decimals);
// "2026-12-24".
std::string date_text(UtcTime time, const TimeZone& zone);
// "2026-12-24T21:14:05.300000000Z".
std::string iso_8601_text(UtcTime time);

}  // namespace ancscope
