#include "rules/host/clock_pieces.hpp"

#include "rules/host/clock_steps.hpp"
#include "rules/host/host_delay.hpp"
#include "rules/host/statistics.hpp"

namespace ancscope {
namespace {

// Between steps, fewer Syncs than the first of these may all be slow ones, and fewer than the second give no
// slope of their own.
constexpr std::size_t kFewestFirm = 5;
constexpr std::size_t kFewestSloped = 8;
// A Sync at either end that is further below the line than this is a step, and no delay of the host.
constexpr Duration kLongestSlowSync = 50ms;
// The quickest of n Syncs misses the least delay by about 1/n of the median one, and an error of the slope
// adds to that. So many times that is allowed, up to a limit in medians.
constexpr double kLineDoubtFactor = 48;
constexpr double kMostLineDoubtInMedians = 8;

// A piece of one Sync that is below its neighbour may be a step, and may be a slow Sync. Both are allowed
// for, and this is its delay in the second case.
double delay_if_slow(std::span<const ClockSample> samples, std::size_t index, double slope) {
  const ClockSample& own = samples[index];
  const ClockSample& neighbour = samples[index == 0 ? 1 : index - 1];
  const double drift =
      index == 0 ? -slope * interval_between(own, neighbour) : slope * interval_between(neighbour, own);
  const double delay = std::max(nanoseconds_in(neighbour.offset - own.offset) + drift, 0.0);
  const bool at_end = index == 0 || index + 1 == samples.size();
  return at_end && delay > nanoseconds_in(kLongestSlowSync) ? 0 : delay;
}

ClockPiece piece_of(std::span<const ClockSample> run, bool beside_step, double rough) {
  const double slope = beside_step && run.size() < kFewestSloped ? rough : closest_slope(run);
  ClockPiece piece{line_above(run, slope), run.back().time, run.front().frame, run.back().frame};
  piece.tentative = beside_step && run.size() < kFewestFirm;
  const std::size_t edge = std::min(kStepWindow, run.size()) - 1;
  piece.firm_from = run[edge].frame;
  piece.firm_until = run[run.size() - 1 - edge].frame;
  return piece;
}

}  // namespace

void fit_pieces(std::span<const ClockSample> samples, std::span<const std::size_t> steps, bool cut_short,
                std::vector<ClockPiece>& pieces, DelayProfile& host) {
  const std::size_t first_new = pieces.size();
  const double rough = rough_slope(samples);
  std::vector<double> delays;
  std::vector<std::size_t> sizes;
  for (std::size_t i = 0; i <= steps.size(); ++i) {
    const std::size_t begin = i == 0 ? 0 : steps[i - 1];
    const auto run = samples.subspan(begin, (i < steps.size() ? steps[i] : samples.size()) - begin);
    const ClockPiece& piece = pieces.emplace_back(piece_of(run, cut_short || !steps.empty(), rough));
    sizes.push_back(run.size());
    for (const ClockSample& sample : run) delays.push_back(nanoseconds_in(piece.delay_of(sample)));
    if (run.size() == 1 && samples.size() > 1) delays.back() = delay_if_slow(samples, begin, rough);
  }
  for (const double delay : delays) count_delay(nearest_duration(delay), host);
  const Duration usual = usual_allowance(weigh_delays(delays, host));
  const double median = quantile(delays, 0.5);
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    ClockPiece& piece = pieces[first_new + i];
    piece.line_doubt = nearest_duration(
        median * std::min(kLineDoubtFactor / static_cast<double>(sizes[i]), kMostLineDoubtInMedians));
    if (piece.tentative) piece.line_doubt = std::max(piece.line_doubt, usual);
    piece.usual_delay = usual;
  }
}

}  // namespace ancscope
