#include "core/time.hpp"

#include <fmt/format.h>

#include "core/text.hpp"

namespace ancscope {
namespace {

// Ticks of 90 kHz in a longer silence would overflow when they are divided into frames.
constexpr Duration kLongestCountedSilence = 24h * 550;
// A host may stamp a packet this late, or a sender send it so.
constexpr Duration kLongestHoldUp = 1s;
// No frame lasts longer.
constexpr Duration kLongestRegularStep = 100ms;

std::string without_trailing_zeros(std::string decimal) {
  while (decimal.back() == '0') decimal.pop_back();
  if (decimal.back() == '.') decimal.pop_back();
  return decimal;
}

}  // namespace

std::optional<std::int64_t> ticks_in_silence(std::uint32_t later, std::uint32_t earlier, Duration elapsed,
                                             std::int64_t hertz) {
  if (elapsed < 0ns || elapsed > kLongestCountedSilence) return {};
  const std::int64_t expected = rtp_clock_at(TaiTime{elapsed}, hertz);
  const std::int64_t error = wrapped_difference(later, earlier + static_cast<std::uint32_t>(expected));
  const Duration leeway = kLongestHoldUp + nearest_duration(kGreatestDrift * nanoseconds_in(elapsed));
  if (std::abs(error) > rtp_clock_at(TaiTime{leeway}, hertz)) return {};
  return expected + error;
}

Ticks long_step_between(std::uint32_t later, std::uint32_t earlier, Duration elapsed) {
  const Ticks plain{wrapped_difference(later, earlier)};
  const Ticks counted{ticks_in_silence(later, earlier, elapsed, kAncClockRate).value_or(plain.count())};
  // Where the timestamps just go on, it is the capture clock that stepped, unless whole wraps fit closely.
  const bool goes_on = plain >= Ticks{0} && plain <= kLongestRegularStep;
  return goes_on && abs(to_duration(counted) - elapsed) > kLongestRegularStep ? plain : counted;
}

std::string exact_text(Rate rate) {
  return rate.den == 1 ? std::to_string(rate.num) : fmt::format("{}/{}", rate.num, rate.den);
}

std::string short_text(Rate rate) { return without_trailing_zeros(fmt::format("{:.2f}", rate.value())); }

std::optional<Rate> parse_rate(std::string_view text) {
  constexpr std::int64_t kLargestTerm = 1'000'000;
  constexpr std::int64_t kFastest = 1000;
  std::optional<Rate> rate;
  if (text.find('.') != std::string_view::npos) {
    const auto value = parse_seconds(text);
    if (!value || *value < 1s || *value > std::chrono::seconds{kFastest}) return {};
    const std::int64_t whole = round_div(value->count(), kNanosPerSecond);
    const Duration fractional{whole * kNanosPerSecond * 1000 / 1001};
    if (value->count() == whole * kNanosPerSecond) rate = Rate{whole, 1};
    if (abs(*value - fractional) < 7ms && !rate) rate = Rate{whole * 1000, 1001};
  } else {
    const auto [top, bottom] = cut(text, '/');
    const auto num = parse_decimal(trim(top), kLargestTerm);
    const auto den = top.size() == text.size() ? 1 : parse_decimal(trim(bottom), kLargestTerm);
    if (num && den && *den > 0 && *num >= *den && *num <= kFastest * *den) rate = Rate{*num, *den};
  }
  return rate;
}

std::string to_text(Duration duration) {
  const Duration size = abs(duration);
  const auto in = [&](double unit, int places, const char* name) {
    const double value = static_cast<double>(duration.count()) / unit;
    return without_trailing_zeros(fmt::format("{:.{}f}", value, places)) + name;
  };
  if (size < 1us) return fmt::format("{} ns", duration.count());
  if (size < 1ms) return in(1e3, 3, " µs");
  if (size < 1s) return in(1e6, size < 10ms ? 3 : 2, " ms");
  return in(1e9, 3, " s");
}

std::string rough_text(Duration duration) {
  if (duration >= 100min) return fmt::format("{} h {} min", duration / 1h, duration / 1min % 60);
  if (duration >= 100s) return fmt::format("{} min {} s", duration / 1min, duration / 1s % 60);
  if (duration < 100ns) return fmt::format("{} ns", duration.count());
  const auto [unit, name] = duration >= 995ms   ? std::pair(1e9, "s")
                            : duration >= 100us ? std::pair(1e6, "ms")
                                                : std::pair(1e3, "µs");
  const double number = nanoseconds_in(duration) / unit;
  return fmt::format("{:.{}f} {}", number, number < 0.995 ? 2 : number < 9.95 ? 1 : 0, name);
}

std::string seconds_text(Duration duration) {
  const std::int64_t size = abs(duration).count();
  // `dump` asks for one for each packet, and a format string would take most of its time.
  const fmt::format_int whole(size / kNanosPerSecond), part(kNanosPerSecond + size % kNanosPerSecond);
  std::string text(duration < 0ns ? "-" : "");
  text.append(whole.data(), whole.size()).append(part.data(), part.size());
  // The point takes the place of the 1 that gave the fraction its leading zeros.
  text[text.size() - part.size()] = '.';
  return text;
}

std::optional<Duration> parse_seconds(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  const auto [whole_text, part_text] = cut(text, '.');
  if (part_text.size() > 9 || (whole_text.empty() && part_text.empty())) return {};
  const auto whole = whole_text.empty() ? 0 : parse_decimal(whole_text, 0xFFFFFFFF);
  const auto part = parse_decimal(fmt::format("{:0<9}", part_text), kNanosPerSecond);
  if (!whole || !part) return {};
  const Duration size{*whole * kNanosPerSecond + *part};
  return negative ? -size : size;
}

}  // namespace ancscope
