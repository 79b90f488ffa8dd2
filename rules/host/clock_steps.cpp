#include "rules/host/clock_steps.hpp"

#include <algorithm>
#include <cmath>

#include "rules/host/statistics.hpp"

namespace ancscope {
namespace {

// A change is noise up to so many times the median change from one Sync to the next, and this much more. The
// second part keeps the rounding of a microsecond clock from passing for steps.
constexpr double kNoiseInMedians = 8;
constexpr Duration kLeastStep = 3us;
// Of a window of Syncs, so many must agree on a lower level. It takes more where the Sync before them was low
// already, since that may be the start of a run of slow ones.
constexpr std::ptrdiff_t kAgreeOnFall = 2;
constexpr std::ptrdiff_t kAgreeOnFallAfterSlowSync = 3;

// The offsets less the drift, in nanoseconds from the first.
std::vector<double> levels_of(std::span<const ClockSample> samples) {
  const double slope = rough_slope(samples);
  std::vector<double> levels = {0};
  for (std::size_t i = 1; i < samples.size(); ++i) {
    levels.push_back(levels.back() + (nanoseconds_in(samples[i].offset - samples[i - 1].offset) -
                                      slope * interval_between(samples[i - 1], samples[i])));
  }
  return levels;
}

double noise_of(const std::vector<double>& levels) {
  std::vector<double> changes;
  for (std::size_t i = 1; i < levels.size(); ++i) changes.push_back(std::abs(levels[i] - levels[i - 1]));
  return kNoiseInMedians * quantile(changes, 0.5) + nanoseconds_in(kLeastStep);
}

bool falls_between(std::span<const double> before, std::span<const double> after, double noise) {
  const double new_level = std::ranges::max(after);
  if (new_level >= std::ranges::max(before) - noise) return false;
  const auto agreeing =
      std::ranges::count_if(after, [&](double level) { return level >= new_level - noise; });
  if (before.back() <= new_level + noise / 2) return agreeing >= kAgreeOnFallAfterSlowSync;
  return agreeing >= kAgreeOnFall || after.size() == 1;
}

}  // namespace

std::vector<std::size_t> find_steps(std::span<const ClockSample> samples) {
  if (samples.size() < kStepWindow) return {};
  const std::vector<double> levels = levels_of(samples);
  const double noise = noise_of(levels);
  std::vector<std::size_t> steps;
  // The highest level since the last step.
  double highest = 0;
  for (std::size_t i = 1; i < levels.size(); ++i) {
    const std::size_t since_step = i - (steps.empty() ? 0 : steps.back());
    const auto before = std::span(levels).first(i).last(std::min(since_step, kStepWindow));
    const auto after = std::span(levels).subspan(i, std::min(levels.size() - i, kStepWindow));
    if (levels[i] > highest + noise || falls_between(before, after, noise)) {
      steps.push_back(i);
      highest = std::ranges::max(after) - noise;
    }
    highest = std::max(highest, levels[i]);
  }
  return steps;
}

}  // namespace ancscope
