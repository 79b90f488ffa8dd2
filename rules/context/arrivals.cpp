#include "rules/context/arrivals.hpp"

#include <cmath>

namespace ancscope {

void Arrivals::use(const Clocks& clocks) {
  clocks_ = &clocks;
  hertz_ = clocks.hertz_of(stream_);
  others_.clear();
  if (count_ == 0) point_ = stream_.life.first.point;
  clock_ = clocks.of(stream_, point_);
}

void Arrivals::move_to(PointId point) {
  others_[point_] = std::move(clock_);
  const auto known = others_.find(point);
  clock_ = known != others_.end() ? std::move(known->second) : clocks_->of(stream_, point);
  point_ = point;
}

// The Syncs place a step of the clock only between two of them. The stream itself shows the side: on one
// alone, the packet is as far behind its timestamp as those before it were.
Reading Arrivals::choose(Reading one, Reading other, std::uint32_t timestamp) const {
  const Duration step = abs(other.time - one.time);
  const auto goes_on = [&](const Reading& reading) {
    return hertz_ &&
           std::ranges::any_of(
               std::span(recent_).first(std::min(count_, recent_.size())), [&](const Recent& before) {
                 const double by_timestamp =
                     wrapped_difference(timestamp, before.timestamp) * 1e9 / static_cast<double>(*hertz_);
                 return std::abs(nanoseconds_in(reading.time - before.time) - by_timestamp) <
                        nanoseconds_in(step) / 3;
               });
  };
  const bool stays = goes_on(one);
  if (stays != goes_on(other)) {
    Reading& chosen = stays ? one : other;
    chosen.near_step = true;
    return chosen;
  }
  one.widen(other);
  one.jitter += step;
  return one;
}

Reading Arrivals::read(const Record& record) {
  if (record.point != point_) move_to(record.point);
  std::optional<Reading> other;
  Reading reading = clock_.read(record.stamp(), other);
  if (other) reading = choose(reading, *other, record.timestamp);
  if (!other || reading.near_step) recent_[count_++ % recent_.size()] = {reading.time, record.timestamp};
  const Duration silence = std::chrono::microseconds{record.host_silence};
  if (silence >= CapturePoint::kShortestStall && clock_.busy && !reading.near_step)
    std::tie(stall_, stall_end_) = std::pair(silence, record.arrival);
  // What queued up meanwhile is stamped in a rush.
  if (stall_ > 0ns && record.arrival - stall_end_ < 20ms) reading.hiccup += reading.stall = stall_;
  if (record.joined) {
    // The longest that Linux works on one batch of packets: two ticks of 4 ms.
    constexpr Duration kLongestBatch = 8ms;
    reading.after += kLongestBatch;
    reading.jitter += kLongestBatch;
  }
  return reading;
}

}  // namespace ancscope
