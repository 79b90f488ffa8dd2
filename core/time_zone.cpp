#include "core/time_zone.hpp"

#include <fmt/format.h>

namespace ancscope {

Duration TimeZone::offset_at(UtcTime /*time*/) const { return offset_; }

std::string TimeZone::name_at(UtcTime time) const {
  const std::int64_t minutes = offset_at(time) / 1min;
  if (minutes == 0) return "UTC";
  return fmt::format("UTC{}{:02}:{:02}", minutes < 0 ? '-' : '+', std::abs(minutes) / 60,
                     std::abs(minutes) % 60);
}

std::string time_of_day_text(UtcTime time, const TimeZone& zone, int decimals) {
  const Duration local = time.time_since_epoch() + zone.offset_at(time);
  const Duration since_midnight = local - std::chrono::floor<std::chrono::days>(local);
  std::string text = fmt::format("{:02}:{:02}:{:02}", since_midnight / 1h, since_midnight / 1min % 60,
                                 since_midnight / 1s % 60);
  if (decimals > 0)
    text += fmt::format(".{:09}", (since_midnight % 1s).count())
                .substr(0, static_cast<std::size_t>(decimals) + 1);
  return text;
}

std::string date_text(UtcTime time, const TimeZone& zone) {
  const auto days = std::chrono::floor<std::chrono::days>(time.time_since_epoch() + zone.offset_at(time));
  const std::chrono::year_month_day date{std::chrono::sys_days{days}};
  return fmt::format("{:04}-{:02}-{:02}", int{date.year()}, unsigned{date.month()}, unsigned{date.day()});
}

std::string iso_8601_text(UtcTime time) {
  return date_text(time, {}) + "T" + time_of_day_text(time, {}, 9) + "Z";
}

}  // namespace ancscope
