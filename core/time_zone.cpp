#include "core/time_zone.hpp"

#include <fmt/format.h>

#include "core/text.hpp"

namespace ancscope {
namespace {

// No place on earth is further from UTC.
constexpr std::chrono::hours kLargestZoneOffset = 14h;

std::string zone_offset_text(Duration offset) {
  const std::int64_t minutes = offset / 1min;
  return fmt::format("{}{:02}:{:02}", minutes < 0 ? '-' : '+', std::abs(minutes) / 60,
                     std::abs(minutes) % 60);
}

}  // namespace

TimeZone::TimeZone(std::string name, std::vector<ZonePeriod> periods)
    : named_(std::make_shared<const Named>(Named{std::move(name), std::move(periods)})) {}

const ZonePeriod& TimeZone::period_at(UtcTime time) const {
  const std::vector<ZonePeriod>& periods = named_->periods;
  return *std::prev(
      std::ranges::upper_bound(periods.begin() + 1, periods.end(), time, {}, &ZonePeriod::from));
}

Duration TimeZone::offset_at(UtcTime time) const { return named_ ? period_at(time).offset : offset_; }

std::string TimeZone::name_at(UtcTime time) const {
  if (named_) {
    // A zone with no abbreviation in common use has a number in its place.
    const std::string& letters = period_at(time).abbreviation;
    if (!letters.empty() && std::ranges::all_of(upper(letters), [](char c) { return c >= 'A' && c <= 'Z'; }))
      return letters;
  }
  const Duration offset = offset_at(time);
  return offset == 0min ? "UTC" : "UTC" + zone_offset_text(offset);
}

std::string TimeZone::name() const {
  if (named_) return named_->name;
  return is_utc() ? "UTC" : zone_offset_text(offset_);
}

std::vector<UtcTime> TimeZone::times_showing(Duration local) const {
  std::vector<UtcTime> times;
  // No zone changes its clocks twice in two days.
  for (const Duration aside : {-24h, 24h}) {
    const Duration offset = offset_at(UtcTime{local + aside});
    const UtcTime time{local - offset};
    if (offset_at(time) == offset && std::ranges::count(times, time) == 0) times.push_back(time);
  }
  return times;
}

std::optional<std::chrono::minutes> parse_utc_offset(std::string_view text) {
  if (equal_ignoring_case(text, "Z") || (consume(text, "UTC") && text.empty())) return 0min;
  const bool west = consume(text, "-");
  if (!west && !consume(text, "+")) return {};
  if (text.size() == 5 && text[2] != ':') return {};
  const bool has_minutes = text.size() > 2;
  std::string_view hours_text = text.substr(0, text.size() - (has_minutes ? 2 : 0));
  if (has_minutes && hours_text.ends_with(':')) hours_text.remove_suffix(1);
  const auto hours = hours_text.size() <= 2 ? parse_decimal(hours_text, 99) : std::nullopt;
  const auto minutes = parse_decimal(has_minutes ? text.substr(text.size() - 2) : "0", 59);
  if (!hours || !minutes) return {};
  const std::chrono::minutes offset{*hours * 60 + *minutes};
  if (offset > kLargestZoneOffset) return {};
  return west ? -offset : offset;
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
