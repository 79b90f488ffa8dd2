#include "rules/context/pace.hpp"

#include <cmath>
#include <utility>

#include "rules/host/statistics.hpp"

namespace ancscope {
namespace {

// In ticks. In less time than this, a quarter of a wrap, a timestamp cannot have wrapped unseen.
constexpr double kPlainTicks = 0x1p30;
// In ticks. Where drift could be more than this, an eighth of all timestamps fit a clock rate by chance.
constexpr double kWidestTellingDrift = 0x1p28;

// Fewer samples show no trend that a stall could not fake.
constexpr std::size_t kFewestForPace = 7;
// A drift must add up to more than twice the rounding of a 90 kHz timestamp.
constexpr Duration kLeastDrift = 22us;
// A change between two samples that is this far from the trend is a restart, or a step of either clock.
constexpr Duration kLeastJump = 100ms;
// A drift is steady if the middle 80 % of the samples lie within this share of it from a straight line.
constexpr double kSteadyShare = 0.2;

// In hertz, the likeliest first.
constexpr std::int64_t kUsualClockRates[] = {90'000, 48'000, 96'000, 44'100, 1000, 1'000'000, 27'000'000};
// A pair of samples votes for a rate that it is within this share of, and one vote in so many samples carries
// it.
constexpr double kNearRate = 0.03;
constexpr std::size_t kSamplesPerVote = 4;

// Whether the packets between two samples came so closely that they show each wrap of a clock of `hertz`.
bool shows_wraps(const TimestampSample& later, const TimestampSample& earlier, std::int64_t hertz) {
  const double unseen = later.stamp.point == earlier.stamp.point
                            ? static_cast<double>(later.silent_seconds - earlier.silent_seconds)
                            : nanoseconds_in(later.stamp.time - earlier.stamp.time) / 1e9;
  return unseen * static_cast<double>(hertz) < kPlainTicks;
}

// Nothing if neither the packets nor the capture clock tell the wraps between them.
std::optional<std::int64_t> ticks_between(const TimestampSample& later, const TimestampSample& earlier,
                                          std::int64_t hertz) {
  if (!shows_wraps(later, earlier, hertz))
    return ticks_in_silence(later.timestamp, earlier.timestamp, later.stamp.time - earlier.stamp.time, hertz);
  if (later.stamp.point != earlier.stamp.point) return wrapped_difference(later.timestamp, earlier.timestamp);
  return static_cast<std::int64_t>(later.ticks - earlier.ticks);
}

}  // namespace

Pace pace_of(std::span<const TimestampSample> samples, std::int64_t hertz, Duration coarseness) {
  // For each pair in a row: the time between, and how much later the second came against its timestamp.
  std::vector<std::pair<double, double>> changes;
  std::vector<double> slopes;
  for (std::size_t i = 1, from = 0; i < samples.size(); ++i) {
    // The further packets of a picture show how it is spread out, and nothing of the clock.
    if (samples[i].timestamp == samples[from].timestamp) continue;
    const TimestampSample& earlier = samples[std::exchange(from, i)];
    const double elapsed = nanoseconds_in(samples[i].stamp.time - earlier.stamp.time);
    const auto counted = ticks_between(samples[i], earlier, hertz);
    if (!counted) continue;
    changes.emplace_back(elapsed, elapsed - static_cast<double>(*counted) * 1e9 / static_cast<double>(hertz));
    if (elapsed > 0) slopes.push_back(changes.back().second / elapsed);
  }
  if (slopes.size() < kFewestForPace) return {};

  // A restart, or a step of either clock, is cut out of the curve.
  const double typical = quantile(slopes, 0.5);
  std::vector<std::pair<double, double>> curve = {{0, 0}};
  for (const auto& [elapsed, change] : changes) {
    if (elapsed >= 0 &&
        std::abs(change - typical * elapsed) <= nanoseconds_in(kLeastJump) + std::abs(typical * elapsed) / 2)
      curve.emplace_back(curve.back().first + elapsed, curve.back().second + change);
  }
  if (curve.size() <= kFewestForPace) return {};
  slopes.clear();
  for (std::size_t i = 0, half = curve.size() / 2; i + half < curve.size(); ++i) {
    const double elapsed = curve[i + half].first - curve[i].first;
    if (elapsed > 0) slopes.push_back((curve[i + half].second - curve[i].second) / elapsed);
  }
  if (slopes.empty()) return {};
  const double drift = quantile(slopes, 0.5);
  const double span = curve.back().first;
  const double total = std::abs(drift * span);

  // A stall or one shift also tilts a line through the samples, but leaves many of them far from it.
  std::vector<double> residuals;
  residuals.reserve(curve.size());
  for (const auto& [time, delay] : curve) residuals.push_back(delay - drift * time);
  const bool steady = quantile(residuals, 0.9) - quantile(residuals, 0.1) <= kSteadyShare * total;
  return {steady && total > nanoseconds_in(kLeastDrift + 2 * coarseness) ? drift : 0, nearest_duration(span)};
}

std::optional<std::int64_t> measured_clock_rate(std::span<const TimestampSample> samples) {
  // Pairs of samples vote, so that a restart between two of them does not spoil the answer.
  for (const std::int64_t hertz : kUsualClockRates) {
    std::size_t votes = 0;
    for (std::size_t i = 1; i < samples.size(); ++i) {
      const double expected =
          std::chrono::duration<double>(samples[i].stamp.time - samples[i - 1].stamp.time).count() *
          static_cast<double>(hertz);
      if (!shows_wraps(samples[i], samples[i - 1], hertz) && kGreatestDrift * expected > kWidestTellingDrift)
        continue;
      const auto ticks = static_cast<double>(ticks_between(samples[i], samples[i - 1], hertz).value_or(0));
      if (ticks > 0) votes += std::abs(ticks - expected) < kNearRate * expected ? 1U : 0U;
    }
    if (kSamplesPerVote * votes >= samples.size() && votes > 0) return hertz;
  }
  return {};
}

}  // namespace ancscope
