#include "rules/host/host_delay.hpp"

namespace ancscope {
namespace {

// Delays are compared with their upper quartile, which hiccups do not move. Each limit is so many times that,
// and a margin for samples that are nearly exact.
struct OutOfLine {
  double quartiles;
  Duration margin;

  bool is(double delay, double quartile) const {
    return delay > quartiles * quartile + nanoseconds_in(margin);
  }
};

// A packet this far out is a slow one, and not part of the usual delay.
constexpr OutOfLine kSlowPacket{8, 5us};
// One this far out shows a host that hiccups, even where it is shorter than kHiccup.
constexpr OutOfLine kPlainHiccup{20, 50us};
// A quiet host's delays fall off at least exponentially, at the scale that their top quarter shows. So many
// scales beyond the longest delay seen are passed once in some millions of packets.
constexpr double kTailInScales = 12;

}  // namespace

Duration weigh_delays(const std::vector<double>& delays, DelayProfile& profile) {
  const double longest = std::ranges::max(delays);
  if (longest <= 0) return 0ns;
  const double quartile = quantile(delays, 0.75);
  double usual = 0;
  double above_quartile = 0;
  for (const double delay : delays) {
    if (kSlowPacket.is(delay, quartile)) {
      ++profile.slow;
    } else {
      usual = std::max(usual, delay);
    }
    above_quartile += std::max(delay - quartile, 0.0);
  }
  const double top_quarter = static_cast<double>(delays.size()) / 4;
  const bool hiccups = longest > nanoseconds_in(kHiccup) || kPlainHiccup.is(longest, quartile);
  const Duration bound =
      hiccups ? hiccup_allowance(nearest_duration(longest))
              : nearest_duration(longest + std::max(longest, kTailInScales * above_quartile / top_quarter));
  profile.median = std::max(profile.median, nearest_duration(quantile(delays, 0.5)));
  profile.longest_usual = std::max(profile.longest_usual, nearest_duration(usual));
  profile.allowance = std::max(profile.allowance, bound);
  return nearest_duration(usual);
}

}  // namespace ancscope
