#include "core/capture_part.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

// A time that is cut to the minute may lie this far before the first packet, and still mean that day.
constexpr Duration kCutTimeOfDay = 1min;
// A time of day is on a date of the capture, unless it is this near to it across midnight. Otherwise a time
// in the wrong zone could be taken for the evening before, and choose the whole capture.
constexpr Duration kAcrossMidnight = 1h;

std::optional<Duration> parse_plain_seconds(std::string_view text) {
  if (text.empty() || text.find_first_not_of("0123456789.") != std::string_view::npos) return {};
  const auto seconds = parse_seconds(text);
  return seconds <= kLatestTime ? seconds : std::nullopt;
}

std::optional<Duration> parse_since_midnight(std::string_view text) {
  const auto parts = split(text, ':');
  if (parts.size() < 2 || parts.size() > 3 || parts[1].size() != 2) return {};
  const auto hours = parse_decimal(parts[0], 23);
  const auto minutes = parse_decimal(parts[1], 59);
  const auto seconds = parse_plain_seconds(parts.size() == 3 ? parts[2] : "0");
  if (!hours || !minutes || !seconds || *seconds >= 1min) return {};
  return *hours * 1h + *minutes * 1min + *seconds;
}

// Its midnight, since 1970.
std::optional<Duration> parse_calendar_date(std::string_view text) {
  const auto parts = split(text, '-');
  if (parts.size() != 3) return {};
  const auto number = [&](std::size_t index, int largest) {
    return static_cast<int>(parse_decimal(parts[index], largest).value_or(0));
  };
  const std::chrono::year_month_day date = std::chrono::year{number(0, 2106)} / number(1, 12) / number(2, 31);
  if (!date.ok() || date.year() < std::chrono::year{1969}) return {};
  return std::chrono::sys_days{date}.time_since_epoch();
}

std::optional<GivenTime> read_given_time(const std::string& given) {
  std::string_view text = trim(given);
  GivenTime moment{std::string(text)};
  if (consume(text, "+")) {
    const auto seconds = parse_plain_seconds(text);
    if (!seconds) return {};
    moment.time = *seconds;
    return moment;
  }
  moment.kind = GivenTime::Kind::time_of_day;
  if (const auto date = parse_calendar_date(text.substr(0, text.find_first_of("Tt ")))) {
    moment.kind = GivenTime::Kind::date_and_time;
    moment.time = *date;
    const std::size_t end = text.find_first_of("Tt ");
    if (end == std::string_view::npos) return moment;
    text.remove_prefix(end + 1);
  }
  const std::string_view clock = text.substr(0, text.find_first_not_of("0123456789:."));
  const auto since_midnight = parse_since_midnight(clock);
  const std::string_view zone = trim(text.substr(clock.size()));
  moment.utc_offset = parse_utc_offset(zone);
  if (!since_midnight || (!zone.empty() && !moment.utc_offset)) return {};
  moment.time += *since_midnight;
  return moment;
}

// In order, each time in or beside the capture that the moment can mean.
std::vector<CaptureTime> meanings_of(const GivenTime& moment, const CaptureSpan& span,
                                     const TimeZone& usual) {
  if (moment.kind == GivenTime::Kind::since_start) return {span.first + moment.time};
  const TimeZone zone = moment.utc_offset ? TimeZone(*moment.utc_offset) : usual;
  std::vector<CaptureTime> times;
  const auto add = [&](Duration local) {
    for (const UtcTime time : zone.times_showing(local))
      times.emplace_back(time.time_since_epoch() - span.to_utc);
  };
  if (moment.kind == GivenTime::Kind::date_and_time) {
    add(moment.time);
    return times;
  }
  const auto day_of = [&](CaptureTime time) -> Duration {
    const UtcTime utc = span.utc_at(time);
    return std::chrono::floor<std::chrono::days>(utc.time_since_epoch() + zone.offset_at(utc));
  };
  for (Duration day = day_of(span.first) - 24h; day <= day_of(span.last) + 24h; day += 24h)
    add(day + moment.time);
  std::erase_if(times, [&](CaptureTime time) {
    if (day_of(time) < day_of(span.first)) return span.first - time > kAcrossMidnight;
    return day_of(time) > day_of(span.last) && time - span.last > kAcrossMidnight &&
           span.last - span.first <= 24h;
  });
  return times;
}

// The first meaning from `earliest` to the end of the capture, or else the one nearest to the capture.
CaptureTime place_given_time(const GivenTime& moment, CaptureTime earliest, const CaptureSpan& span,
                             const TimeZone& zone) {
  const std::vector<CaptureTime> times = meanings_of(moment, span, zone);
  if (times.empty()) {
    throw InputError(
        fmt::format("{} is no time in {}, where the clocks go forward past it", moment.text, zone.name()));
  }
  const auto first = std::ranges::lower_bound(times, earliest);
  if (first != times.end() && *first <= span.last) return *first;
  // In a capture of over a day, the time comes round again after `earliest` even if the capture ends first.
  if (first != times.end() && span.last - span.first > 24h) return *first;
  return std::ranges::min(times, {}, [&](CaptureTime time) {
    return std::max({span.first - time, time - span.last, 0ns});
  });
}

}  // namespace

GivenTime parse_given_time(const std::string& option, const std::string& text) {
  if (auto moment = read_given_time(text)) return std::move(*moment);
  throw InputError(
      fmt::format("{} is '{}', but must be a time of day such as 21:14:05, a date and time such as "
                  "2026-12-24T21:14:05, or seconds from the first packet such as +90",
                  option, text));
}

bool CapturePart::needs_time_of_day() const {
  return (from && from->kind != GivenTime::Kind::since_start) ||
         (to && to->kind != GivenTime::Kind::since_start);
}

CaptureInterval CapturePart::place(const CaptureSpan& span, const TimeZone& zone) const {
  CaptureInterval interval;
  if (from) interval.from = place_given_time(*from, span.first - kCutTimeOfDay, span, zone);
  if (to) interval.to = place_given_time(*to, std::max(interval.from, span.first) + 1ns, span, zone);
  if (from && to && interval.to <= interval.from)
    throw InputError(fmt::format("--to {} is not after --from {}", to->text, from->text));
  return interval;
}

std::string CapturePart::text() const {
  if (from) return fmt::format("from {} {}", from->text, to ? "to " + to->text : "on");
  return to ? "up to " + to->text : "";
}

std::string CapturePart::why_empty(const CaptureSpan& span, const TimeZone& zone) const {
  const std::string length = to_text(span.last - span.first);
  if (!needs_time_of_day()) return fmt::format("it has no packet {}. It is {} long", text(), length);
  const auto stamp = [&](CaptureTime time) {
    const UtcTime utc = span.utc_at(time);
    return fmt::format("{} {} {}", date_text(utc, zone), time_of_day_text(utc, zone, 1), zone.name_at(utc));
  };
  return fmt::format("it has no packet {}. It runs from {} to {}{}", text(), stamp(span.first),
                     stamp(span.last), zone.is_utc() ? ". For local time, add --time-zone" : "");
}

}  // namespace ancscope
