// Times and rates as distinct types. All arithmetic is on integers: a double holds today's TAI time
// to only about 240 ns.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>

namespace ancscope {

using namespace std::chrono_literals;

using Duration = std::chrono::nanoseconds;

struct CaptureEpoch {};
struct SmpteEpoch {};
// What the capturing device's clock read.
using CaptureTime = std::chrono::time_point<CaptureEpoch, Duration>;
// Time since 1970-01-01 00:00:00 TAI, as PTP distributes it (ST 2059-1 6).
using TaiTime = std::chrono::time_point<SmpteEpoch, Duration>;
// The 90 kHz RTP clock of ST 2110-40 5.3.
using Ticks = std::chrono::duration<std::int64_t, std::ratio<1, 90000>>;

constexpr std::int64_t kNanosPerSecond = 1'000'000'000;
constexpr std::int64_t kAncClockRate = Ticks::period::den;
// TAI - UTC since 2017. A PTP Announce in the capture overrides it.
constexpr Duration kDefaultUtcOffset = 37s;
// Times are held to the years 1970 to 2106, the range of pcap, so that no product below overflows.
constexpr Duration kLatestTime = std::chrono::seconds{0xFFFFFFFF};

constexpr Duration clamp_time(Duration since_epoch) { return std::clamp(since_epoch, 0ns, kLatestTime); }

constexpr Duration time_from(std::uint64_t seconds, std::uint64_t nanoseconds) {
  const auto whole = static_cast<std::int64_t>(std::min<std::uint64_t>(seconds, 0xFFFFFFFF));
  const auto part = static_cast<std::int64_t>(std::min<std::uint64_t>(nanoseconds, kNanosPerSecond - 1));
  return clamp_time(Duration{whole * kNanosPerSecond + part});
}

constexpr std::int64_t floor_div(std::int64_t value, std::int64_t divisor) {
  return value / divisor - (value % divisor < 0 ? 1 : 0);
}

constexpr std::int64_t round_div(std::int64_t value, std::int64_t divisor) {
  return floor_div(2 * value + divisor, 2 * divisor);
}

// For estimates, which need not be exact.
constexpr double nanoseconds_in(Duration duration) { return static_cast<double>(duration.count()); }

constexpr Duration nearest_duration(double nanoseconds) {
  return Duration{
      static_cast<std::int64_t>(std::clamp(nanoseconds + (nanoseconds < 0 ? -0.5 : 0.5), -1e18, 1e18))};
}

// A positive rational number in lowest terms.
struct Ratio {
  std::int64_t num = 1;
  std::int64_t den = 1;

  constexpr Ratio() = default;
  constexpr Ratio(std::int64_t n, std::int64_t d) : num(n / std::gcd(n, d)), den(d / std::gcd(n, d)) {}
  constexpr bool operator==(const Ratio&) const = default;
  constexpr double value() const { return static_cast<double>(num) / static_cast<double>(den); }
};

// Frames (or fields) per second.
struct Rate : Ratio {
  using Ratio::Ratio;

  constexpr Rate doubled() const { return {num * 2, den}; }
  constexpr Rate halved() const { return {num, den * 2}; }
  constexpr Ratio period_in_ticks() const { return {kAncClockRate * den, num}; }
  constexpr Duration period() const { return Duration{round_div(kNanosPerSecond * den, num)}; }
};

// The value that an RTP clock of `hertz` with zero offset has at `time`, before it wraps.
constexpr std::int64_t rtp_clock_at(TaiTime time, std::int64_t hertz) {
  const std::int64_t ns = time.time_since_epoch().count();
  return ns / kNanosPerSecond * hertz + ns % kNanosPerSecond * hertz / kNanosPerSecond;
}

// How far `later` is ahead of `earlier`, across a wrap of the 32-bit counter.
constexpr std::int32_t wrapped_difference(std::uint32_t later, std::uint32_t earlier) {
  return static_cast<std::int32_t>(later - earlier);
}

// The count of ticks since the epoch that `timestamp` stands for, taking the wrap nearest to `near`.
constexpr Ticks unwrap_timestamp(std::uint32_t timestamp, TaiTime near) {
  const std::int64_t now = rtp_clock_at(near, kAncClockRate);
  return Ticks{now + wrapped_difference(timestamp, static_cast<std::uint32_t>(now))};
}

constexpr Duration to_duration(Ticks ticks) {
  return Duration{ticks.count() / 9 * 100'000 + ticks.count() % 9 * 100'000 / 9};
}

// From one timestamp of the 90 kHz clock to another.
constexpr Duration time_between(std::uint32_t later, std::uint32_t earlier) {
  return to_duration(Ticks{wrapped_difference(later, earlier)});
}

// How far one clock may run against another. Two crystals are within 100 ppm each, and NTP slews a clock by
// at most 500.
constexpr double kGreatestDrift = 700e-6;

// The ticks of a clock of `hertz` between two timestamps that were captured `elapsed` apart, with as many
// wraps as fit that time. Nothing if no count of wraps fits it within the drift of two clocks.
std::optional<std::int64_t> ticks_in_silence(std::uint32_t later, std::uint32_t earlier, Duration elapsed,
                                             std::int64_t hertz);

// Up to this, two timestamps of the 90 kHz clock are less than half a wrap apart, which is 6 h 37 min.
constexpr Duration kLongestPlainStep = 6h;

// As step_between(), for longer than that.
Ticks long_step_between(std::uint32_t later, std::uint32_t earlier, Duration elapsed);

// The step from one packet's timestamp to the next's on the 90 kHz clock, however long the capture shows
// between them.
inline Ticks step_between(std::uint32_t later, std::uint32_t earlier, Duration elapsed) {
  if (elapsed > kLongestPlainStep) [[unlikely]]
    return long_step_between(later, earlier, elapsed);
  return Ticks{wrapped_difference(later, earlier)};
}

// "25" or "30000/1001", as ST 2110-20 7.2 writes exactframerate.
std::string exact_text(Rate rate);
// "25" or "29.97".
std::string short_text(Rate rate);
// Reads either form. A decimal is taken for the 1000/1001 rate that it abbreviates.
std::optional<Rate> parse_rate(std::string_view text);

// "15.09 ms", in the unit that suits the size.
std::string to_text(Duration duration);
// "15 ms", "0.73 ms" or "3.0 s": to two digits, which is all that matters in a headline.
std::string rough_text(Duration duration);
// "1.500000000": every digit.
std::string seconds_text(Duration duration);
// Reads decimal seconds exactly, to nine places.
std::optional<Duration> parse_seconds(std::string_view text);

}  // namespace ancscope
