#include "rules/intake/timecode_runs.hpp"

namespace ancscope {
namespace {

// Bounds the memory. Time code that breaks more often than this is of little use for finding a place.
constexpr std::size_t kMostTimecodeRuns = 32;
// A run is checked this often, which costs little, and holds for so long beyond its last check.
constexpr Duration kTimecodeCheckInterval = 250ms;
// In addresses. Timestamps are rounded, and some senders' are worse.
constexpr double kTimestampSlack = 0.06;

}  // namespace

TimeAddress TimecodeRuns::Sample::counted_to(CaptureTime other_time, std::uint32_t other_timestamp) const {
  const auto ticks = static_cast<double>(step_between(other_timestamp, timestamp, other_time - time).count());
  return address.after(static_cast<std::int64_t>(std::floor(ticks / period + kTimestampSlack)), base);
}

void TimecodeRuns::add_change(const TimeAddress& address, const Moment& now) {
  const TimecodePace& pace = now.clock.pace();
  // After a gap, this may not be the first packet of its address.
  const bool is_first =
      started_ && wrapped_difference(now.timestamp, seen_at_) < (1 + kTimestampSlack) * pace.period();
  latest_.address.frames = address.frames;
  if (!is_first || (!runs_.empty() && abs(now.time - latest_.time) < kTimecodeCheckInterval)) return;
  latest_ = {address, now.time, now.timestamp, pace.base, pace.period()};
  if (!runs_.empty() && runs_.back().first.counted_to(now.time, now.timestamp) == address) {
    runs_.back().until = now.time;
  } else if (runs_.size() < kMostTimecodeRuns) {
    runs_.push_back({latest_, now.time});
  }
}

std::optional<TimeAddress> TimecodeRuns::at(CaptureTime time, std::uint32_t timestamp) const {
  for (const Run& run : runs_) {
    // Between two runs, it is not known where the one ended.
    const Duration lead = &run == &runs_.front() ? kTimecodeCheckInterval : 0ns;
    const Duration tail = &run == &runs_.back() && run.until == latest_.time ? kTimecodeCheckInterval : 0ns;
    if (run.until > run.first.time && time >= run.first.time - lead && time <= run.until + tail)
      return run.first.counted_to(time, timestamp);
  }
  return {};
}

}  // namespace ancscope
