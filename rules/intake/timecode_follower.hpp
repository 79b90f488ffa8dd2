// The time code of any packet of a stream, from that of the packets near it.
#pragma once

#include <cmath>
#include <optional>

#include "core/net/frame.hpp"
#include "core/payloads/happening.hpp"
#include "core/time.hpp"

namespace ancscope {

class TimecodeFollower {
 public:
  // In RTP ticks: how far an address is counted on, or back.
  static constexpr std::int32_t kReach = kAncClockRate;

  void set_pace(const TimecodePace& pace) { pace_ = pace; }
  const TimecodePace& pace() const { return pace_; }
  void forget() { last_.reset(); }

  // False if the stream has another kind of time code with a better claim.
  bool add(const TimecodeMark& mark, std::uint32_t timestamp) {
    if (last_ && mark.source < last_->source && is_near(timestamp)) return false;
    if (!last_ || (mark.address != last_->address && mark.address.count(30) != last_->address.count(30))) {
      changed_at_ = timestamp;
      changed_after_gap_ = !last_ || wrapped_difference(timestamp, seen_at_) > 0.75 * pace_.period();
      began_earlier_ = false;
    }
    began_earlier_ |= mark.second && changed_after_gap_ && timestamp == changed_at_;
    last_ = mark;
    seen_at_ = timestamp;
    return true;
  }

  std::optional<Timecode> at(std::uint32_t timestamp) const {
    if (!last_ || !is_near(timestamp)) return {};
    if (pace_.base == 0)
      return timestamp == seen_at_ ? std::optional(Timecode{last_->address}) : std::nullopt;
    if (frames_to(seen_at_) >= 2 * std::int64_t{pace_.frames_per_address} || frames_to(seen_at_) < 0)
      return Timecode{last_->address, pace_, 0, true};
    const std::int64_t frames = frames_to(timestamp);
    const std::int64_t steps = timestamp == seen_at_ ? 0 : floor_div(frames, pace_.frames_per_address);
    const auto phase =
        std::min<std::int64_t>(frames - steps * pace_.frames_per_address, pace_.frames_per_address - 1);
    return Timecode{steps == 0 ? last_->address : last_->address.after(steps, pace_.base), pace_,
                    static_cast<int>(phase)};
  }

 private:
  bool is_near(std::uint32_t timestamp) const {
    return std::abs(std::int64_t{wrapped_difference(timestamp, seen_at_)}) <= kReach;
  }
  // From the first of the present address. Timestamps are rounded, and some senders' are worse.
  std::int64_t frames_to(std::uint32_t timestamp) const {
    const bool in_halves = pace_.fields * pace_.frames_per_address == 2;
    const double ticks =
        wrapped_difference(timestamp, changed_at_) + (began_earlier_ && in_halves ? pace_.period() / 2 : 0);
    return static_cast<std::int64_t>(std::floor(ticks / pace_.frame_ticks + 0.125));
  }

  std::optional<TimecodeMark> last_;
  TimecodePace pace_;
  std::uint32_t changed_at_ = 0;
  std::uint32_t seen_at_ = 0;
  bool changed_after_gap_ = false;
  // The first field or frame of the present address was not seen.
  bool began_earlier_ = false;
};

// A packet's place in the timeline of its stream.
struct Moment {
  PacketNumber frame = 0;
  CaptureTime time;
  // Since the stream's first packet, without the steps of the capture clock.
  Duration elapsed{};
  std::uint32_t timestamp = 0;
  TimecodeFollower clock;

  std::optional<Timecode> timecode() const { return clock.at(timestamp); }
};

}  // namespace ancscope
