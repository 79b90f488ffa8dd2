#include "analyzer/generate/send/schedule.hpp"

namespace ancscope {
namespace {

// Well above the error of a reading.
constexpr Duration kSmallestHostStep = 1ms;
// After a move, the next packet is at least this far off.
constexpr Duration kRunUp = 5ms;
constexpr std::size_t kTimestampAt = 4, kTimestampSize = 4;

}  // namespace

SendSchedule::SendSchedule(const synth::RasterSpec& raster)
    : cycle_(Rate{raster.rate_num, raster.rate_den}.period_in_ticks().num) {}

SendSchedule::Upset SendSchedule::follow(const ClockReading& reading, std::int64_t time) {
  const bool begun = origin_.has_value();
  const Duration step = reading.origin - origin_.value_or(reading.origin);
  origin_ = reading.origin;
  Upset upset;
  if (std::chrono::abs(step) >= kSmallestHostStep) upset.step = step;
  if (std::chrono::abs(step) > kStale) move(step);
  const Duration late{reading.time - due(time)};
  if (late > (begun ? kStale : -kRunUp)) {
    move(late + kRunUp);
    if (begun) upset.held_up = late;
  }
  return upset;
}

void SendSchedule::move(Duration least) {
  const Ticks ticks = Ticks{least / 1s * kAncClockRate} + std::chrono::ceil<Ticks>(least % 1s);
  moved_ticks_ += cycle_ * -floor_div(-ticks.count(), cycle_.count());
  moved_ = to_duration(moved_ticks_);
}

void SendSchedule::restamp(synth::Buffer& rtp) const {
  if (rtp.size() < kTimestampAt + kTimestampSize) return;
  std::uint32_t timestamp = be32(rtp, kTimestampAt) + static_cast<std::uint32_t>(moved_ticks_.count());
  for (std::size_t i = kTimestampSize; i-- > 0; timestamp >>= 8)
    rtp[kTimestampAt + i] = static_cast<std::uint8_t>(timestamp);
}

}  // namespace ancscope
