// The file lists a zone's changes up to some year, and ends with a yearly rule for all later ones, such as
// "CET-1CEST,M3.5.0,M10.5.0/3".
#include "core/zone_file.hpp"

#include "core/text.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kZoneHeaderSize = 44;
constexpr std::size_t kZoneTypeSize = 6;
// That of kLatestTime.
constexpr int kLastZoneYear = 2106;
// A rule may put a change up to a week from the day that it names.
constexpr std::int64_t kMostRuleHours = 167;

struct ZoneCounts {
  // Of flags and leap seconds, which are not used.
  std::size_t flags = 0;
  std::size_t leaps = 0;
  std::size_t changes = 0;
  std::size_t types = 0;
  std::size_t letters = 0;

  std::size_t block_size(std::size_t time_size) const {
    return kZoneHeaderSize + changes * (time_size + 1) + types * kZoneTypeSize + letters +
           leaps * (time_size + 4) + flags;
  }
};

// Nothing unless the whole block is there.
std::optional<ZoneCounts> read_zone_header(Bytes block, std::size_t time_size) {
  if (block.size() < kZoneHeaderSize || !as_text(block).starts_with("TZif")) return {};
  const ZoneCounts counts{std::size_t{be32(block, 20)} + be32(block, 24), be32(block, 28), be32(block, 32),
                          be32(block, 36), be32(block, 40)};
  if (counts.types == 0 || counts.block_size(time_size) > block.size()) return {};
  return counts;
}

std::vector<ZonePeriod> read_listed_periods(Bytes block, const ZoneCounts& counts) {
  const Bytes times = block.subspan(kZoneHeaderSize, 8 * counts.changes);
  const Bytes indices = block.subspan(kZoneHeaderSize + times.size(), counts.changes);
  const Bytes types = block.subspan(kZoneHeaderSize + 9 * counts.changes, kZoneTypeSize * counts.types);
  const Bytes letters = block.subspan(kZoneHeaderSize + 9 * counts.changes + types.size(), counts.letters);
  const auto period = [&](std::int64_t seconds, std::size_t type) {
    const std::size_t at = std::min<std::size_t>(types[kZoneTypeSize * type + 5], letters.size());
    return ZonePeriod{UtcTime{std::chrono::seconds{std::clamp<std::int64_t>(seconds, 0, kLatestTime / 1s)}},
                      std::chrono::seconds{static_cast<std::int32_t>(be32(types, kZoneTypeSize * type))},
                      std::string(cut(as_text(letters.subspan(at)), '\0').first)};
  };
  std::vector<ZonePeriod> periods = {period(0, 0)};
  for (std::size_t i = 0; i < counts.changes; ++i) {
    if (indices[i] >= counts.types) return {};
    const std::uint64_t seconds = std::uint64_t{be32(times, 8 * i)} << 32 | be32(times, 8 * i + 4);
    periods.push_back(period(static_cast<std::int64_t>(seconds), indices[i]));
  }
  return periods;
}

// "2", "-1" or "2:45".
std::optional<Duration> parse_rule_hours(std::string_view text) {
  const bool negative = consume(text, "-");
  consume(text, "+");
  Duration sum{};
  Duration unit = 1h;
  for (const std::string_view part : split(text, ':')) {
    const auto number = parse_decimal(part, kMostRuleHours);
    if (!number) return {};
    sum += *number * unit;
    unit /= 60;
  }
  return negative ? -sum : sum;
}

// Takes "CET-1" or "<+03>-3" from the front of `text`. The rule counts hours westwards.
std::optional<ZonePeriod> take_rule_time(std::string_view& text, Duration usual_offset) {
  const bool quoted = consume(text, "<");
  const std::string_view name = text.substr(0, text.find_first_of(quoted ? ">" : "+-0123456789"));
  text.remove_prefix(name.size());
  consume(text, ">");
  const std::string_view hours = text.substr(0, text.find_first_not_of("+-:0123456789"));
  text.remove_prefix(hours.size());
  const auto west = hours.empty() ? -usual_offset : parse_rule_hours(hours);
  if (!west || name.empty()) return {};
  return ZonePeriod{{}, -*west, std::string(name)};
}

// The local time in a year of a change such as "M10.5.0/3": the last Sunday of October, at 03:00.
std::optional<Duration> local_time_of_change(std::string_view text, int year) {
  constexpr unsigned kLastWeek = 5;
  const auto [date, hours] = cut(text, '/');
  const auto time = hours.empty() ? 2h : parse_rule_hours(hours);
  if (!time) return {};
  std::string_view day = date;
  const std::chrono::year this_year{year};
  if (!consume(day, "M")) {
    // "J60" is always 1 March, but "60" counts from 0 and counts 29 February.
    const bool skips_leap_day = consume(day, "J");
    const auto number = parse_decimal(day, 365);
    if (!number) return {};
    const std::int64_t days = *number - (skips_leap_day && !(this_year.is_leap() && *number >= 60) ? 1 : 0);
    return std::chrono::sys_days{this_year / 1 / 1}.time_since_epoch() + days * 24h + *time;
  }
  const auto parts = split(day, '.');
  if (parts.size() != 3) return {};
  const auto number = [&](std::size_t index, std::int64_t largest) {
    return static_cast<unsigned>(parse_decimal(parts[index], largest).value_or(0));
  };
  const std::chrono::year_month month = this_year / std::chrono::month{number(0, 12)};
  const unsigned week = number(1, kLastWeek);
  const std::chrono::weekday weekday{number(2, 6)};
  if (!month.ok() || week == 0) return {};
  const auto days = week == kLastWeek ? std::chrono::sys_days{month / weekday[std::chrono::last]}
                                      : std::chrono::sys_days{month / weekday[week]};
  return days.time_since_epoch() + *time;
}

// False if the rule is malformed.
bool append_yearly_periods(std::string_view rule, std::vector<ZonePeriod>& periods) {
  const auto parts = split(rule, ',');
  // With no daylight saving, the last period goes on.
  if (parts.size() < 3) return parts.size() < 2;
  std::string_view names = parts[0];
  const auto winter = take_rule_time(names, 0h);
  if (!winter) return false;
  const auto summer = take_rule_time(names, winter->offset + 1h);
  if (!summer) return false;
  const UtcTime listed_until = periods.back().from;
  std::vector<ZonePeriod> later;
  for (int year = 1970; year <= kLastZoneYear; ++year) {
    const auto start = local_time_of_change(parts[1], year);
    const auto end = local_time_of_change(parts[2], year);
    if (!start || !end) return false;
    later.push_back({UtcTime{*start - winter->offset}, summer->offset, summer->abbreviation});
    later.push_back({UtcTime{*end - summer->offset}, winter->offset, winter->abbreviation});
  }
  // South of the equator, a year begins in summer.
  std::ranges::stable_sort(later, {}, &ZonePeriod::from);
  std::ranges::copy_if(later, std::back_inserter(periods),
                       [&](const ZonePeriod& period) { return period.from > listed_until; });
  return true;
}

}  // namespace

std::vector<ZonePeriod> parse_zone_file(Bytes file) {
  // The first block has times of 32 bits, for old readers.
  const auto old = read_zone_header(file, 4);
  if (!old) return {};
  const Bytes block = file.subspan(old->block_size(4));
  const auto counts = read_zone_header(block, 8);
  if (!counts) return {};
  std::vector<ZonePeriod> periods = read_listed_periods(block, *counts);
  if (periods.empty() || !std::ranges::is_sorted(periods, {}, &ZonePeriod::from)) return {};
  std::string_view footer = as_text(block.subspan(counts->block_size(8)));
  if (!consume(footer, "\n") || !footer.ends_with('\n')) return {};
  if (!append_yearly_periods(cut(footer, '\n').first, periods)) return {};
  return periods;
}

}  // namespace ancscope
