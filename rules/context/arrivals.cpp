#include "rules/context/arrivals.hpp"

#include <cmath>
#include <utility>

namespace ancscope {
namespace {

// A packet goes on from an earlier one if its timestamp agrees to within this part of a step of the clock. It
// is under a half, so that it cannot agree on both sides.
constexpr double kPartsOfStep = 3;
// What queued up during a silence of the host is stamped within this of its end.
constexpr Duration kRushAfterSilence = 20ms;
// The longest that Linux works on one batch of packets, and so may join them by offload: two ticks of 4 ms.
constexpr Duration kLongestOffload = 8ms;

}  // namespace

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
                 const Duration elapsed = reading.time - before.time;
                 const std::int64_t ticks = ticks_in_silence(timestamp, before.timestamp, elapsed, *hertz_)
                                                .value_or(wrapped_difference(timestamp, before.timestamp));
                 const double by_timestamp = static_cast<double>(ticks) * 1e9 / static_cast<double>(*hertz_);
                 return std::abs(nanoseconds_in(elapsed) - by_timestamp) <
                        nanoseconds_in(step) / kPartsOfStep;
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

Reading Arrivals::read(const Record& record, const Testimony& testimony) {
  if (record.point != point_) move_to(record.point);
  std::optional<Reading> other;
  Reading reading = clock_.read(record.stamp(), other);
  if (other) reading = choose(reading, *other, record.timestamp);
  if (!other || reading.near_step) recent_[count_++ % recent_.size()] = {reading.time, record.timestamp};
  const HostModel& host = clock_.host;
  if (record.arrival - silence_end_ >= kRushAfterSilence) silence_ = 0ns;
  const Duration silence = std::chrono::microseconds{record.host_silence};
  if (silence >= silence_ && (suspects_every_silence_ || host.stalled_in(silence)) && !reading.near_step)
    std::tie(silence_, silence_end_) = std::pair(silence, record.arrival);
  reading.silence = silence_;
  host.apply(testimony, reading);
  const CaptureTime previous = std::exchange(last_arrival_, record.arrival);
  const bool after_gap = std::exchange(last_sequence_, record.sequence) + 1 != record.sequence;
  reading.after_blackout =
      after_gap && host.lost_packets_between(previous, record.arrival, longest_pause(stream_.kind));
  if (record.joined) {
    reading.after += kLongestOffload;
    reading.jitter += kLongestOffload;
  }
  return reading;
}

}  // namespace ancscope
