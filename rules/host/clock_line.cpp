#include "rules/host/clock_line.hpp"

#include <algorithm>
#include <vector>

#include "rules/host/statistics.hpp"

namespace ancscope {
namespace {

// As a share of the time. No oscillator is this far off its rate.
constexpr double kSteepestSlope = 1e-3;
// The rough slope compares samples that are this part of the whole apart, so that a step lies between few
// pairs.
constexpr std::size_t kRoughParts = 8;

double plausible_slope(double slope) { return std::clamp(slope, -kSteepestSlope, kSteepestSlope); }

}  // namespace

double interval_between(const ClockSample& earlier, const ClockSample& later) {
  const double captured = nanoseconds_in(later.time - earlier.time);
  const double sent = captured + nanoseconds_in(later.offset - earlier.offset);
  return captured > 0 && sent > 0 ? std::min(captured, sent) : std::max({captured, sent, 0.0});
}

double rough_slope(std::span<const ClockSample> samples) {
  const std::size_t apart = std::max<std::size_t>(samples.size() / kRoughParts, 1);
  std::vector<double> slopes;
  for (std::size_t i = apart; i < samples.size(); ++i) {
    const double span = interval_between(samples[i - apart], samples[i]);
    if (span > 0) slopes.push_back(nanoseconds_in(samples[i].offset - samples[i - apart].offset) / span);
  }
  return slopes.empty() ? 0 : plausible_slope(quantile(slopes, 0.5));
}

// The nearest line is the edge of the samples' upper hull that spans their mean time.
double closest_slope(std::span<const ClockSample> samples) {
  std::vector<std::pair<double, double>> points;
  points.reserve(samples.size());
  double sum = 0;
  for (const ClockSample& sample : samples) {
    points.emplace_back(nanoseconds_in(sample.time - samples.front().time),
                        nanoseconds_in(sample.offset - samples.front().offset));
    sum += points.back().first;
  }
  if (!std::is_sorted(points.begin(), points.end())) std::sort(points.begin(), points.end());
  // The hull is built in the front of the same list.
  std::size_t corners = 0;
  for (const auto& [x, y] : points) {
    for (; corners >= 2; --corners) {
      const auto [ax, ay] = points[corners - 2];
      const auto [bx, by] = points[corners - 1];
      if ((by - ay) * (x - ax) > (y - ay) * (bx - ax)) break;
    }
    points[corners++] = {x, y};
  }
  const double mean = sum / static_cast<double>(samples.size());
  for (std::size_t i = 1; i < corners; ++i) {
    const double span = points[i].first - points[i - 1].first;
    if (points[i].first >= mean && span > 0)
      return plausible_slope((points[i].second - points[i - 1].second) / span);
  }
  return 0;
}

ClockLine line_above(std::span<const ClockSample> samples, double slope) {
  ClockLine line{samples.front().time, samples.front().offset, slope};
  Duration least_delay = 0ns;
  for (const ClockSample& sample : samples) least_delay = std::min(least_delay, line.delay_of(sample));
  line.offset -= least_delay;
  return line;
}

}  // namespace ancscope
