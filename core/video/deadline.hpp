// The transmission windows of ST 2110-40 clause 6, in exact arithmetic.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/time.hpp"
#include "core/video/raster.hpp"

namespace ancscope {

enum class Model : std::uint8_t { ctm, lltm };

constexpr std::string_view to_text(Model model) { return model == Model::ctm ? "CTM" : "LLTM"; }

// A distance along the raster, in tenths of a luma sample. Every location, every TRO_DEFAULT and the T_D of
// the LLTM is a whole number of these.
using Tenths = std::int64_t;

// A time that need not be a whole nanosecond: `whole` plus the fraction rest / denominator.
struct ExactTime {
  TaiTime whole;
  std::int64_t rest = 0;
  std::int64_t denominator = 1;

  constexpr TaiTime floor() const { return whole; }
  constexpr TaiTime ceil() const { return whole + Duration{rest > 0 ? 1 : 0}; }
  constexpr TaiTime nearest() const { return whole + Duration{2 * rest >= denominator ? 1 : 0}; }
};

// Which frame an RTP timestamp names.
struct NamedVideoFrame {
  std::int64_t number = 0;
  // The timestamp lies midway between this frame and the next, so it names both equally.
  bool or_next = false;
};

// The timetable of one stream in one video format.
class Schedule {
 public:
  Schedule(const VideoFormat& format, Model model, std::optional<Duration> troff);

  const VideoFormat& format() const { return *format_; }

  // T_LBO (6.2.1), from the frame's alignment point for both fields, since T_SFO cancels in the deadline.
  // `field` is 0 or 1.
  Tenths location_offset(Location location, int field) const;
  // T_EPO of a packet with no ANC data (6.2.2), from the same point.
  Tenths empty_offset(int field) const;
  // T_EPO as the standard counts it: less T_SFO in the second field.
  Duration earliest_packet_offset(Tenths offset, int field) const;

  NamedVideoFrame frame_of(Ticks timestamp, int field) const;
  // The field that a timestamp on the frame grid belongs to.
  int field_of(Ticks timestamp) const;
  // How far a timestamp lies from the start of its frame or field, to the nanosecond.
  Duration grid_offset(Ticks timestamp, std::int64_t frame, int field) const;

  ExactTime deadline(std::int64_t frame, Tenths offset) const;
  // One frame period before the deadline (6.4, 6.5).
  ExactTime earliest(std::int64_t frame, Tenths offset) const { return deadline(frame - 1, offset); }

  Duration frame_period() const { return frame_period_; }
  // T_D.
  Duration allowance() const { return allowance_; }
  // TROFF - TRO_DEFAULT, or 0 without TROFF.
  Duration shift() const { return shift_; }

 private:
  ExactTime time_of(Tenths tenths) const;
  Duration length_of(Tenths tenths) const { return time_of(tenths).nearest().time_since_epoch(); }
  Tenths line_start(int line) const;
  // Half a frame for a second field, in quarters of 1 / frame_ticks_.den ticks; PsF segments share a
  // timestamp.
  std::int64_t field_quarters(int field) const;

  const VideoFormat* format_;
  Tenths line_;
  Tenths frame_;
  Ratio tenth_ns_;
  Ratio frame_ticks_;
  Duration frame_period_;
  Tenths extra_tenths_ = 0;
  Duration extra_time_{};
  Duration allowance_{};
  Duration shift_{};
  std::int64_t half_shift_quarters_ = 0;
};

// These run for every packet, and their results should stay in registers.

inline ExactTime Schedule::time_of(Tenths tenths) const {
  const std::int64_t cycles = floor_div(tenths, tenth_ns_.den);
  const std::int64_t part = (tenths - cycles * tenth_ns_.den) * tenth_ns_.num;
  return {TaiTime{Duration{cycles * tenth_ns_.num + part / tenth_ns_.den}}, part % tenth_ns_.den,
          tenth_ns_.den};
}

inline std::int64_t Schedule::field_quarters(int field) const {
  return format_->scan == Scan::interlaced ? 2 * frame_ticks_.num * field : 0;
}

inline NamedVideoFrame Schedule::frame_of(Ticks timestamp, int field) const {
  const std::int64_t period = 4 * frame_ticks_.num;
  const std::int64_t slack = 8 * frame_ticks_.den;  // two ticks
  const std::int64_t position = 4 * timestamp.count() * frame_ticks_.den - field_quarters(field) -
                                half_shift_quarters_ + period / 2 - slack;
  const std::int64_t number = floor_div(position, period);
  return {number, position - number * period >= period - 2 * slack};
}

inline Duration Schedule::grid_offset(Ticks timestamp, std::int64_t frame, int field) const {
  const std::int64_t quarters =
      4 * (timestamp.count() * frame_ticks_.den - frame * frame_ticks_.num) - field_quarters(field);
  return Duration{round_div(quarters * (kNanosPerSecond / 4), kAncClockRate * frame_ticks_.den)};
}

inline ExactTime Schedule::deadline(std::int64_t frame, Tenths offset) const {
  ExactTime time = time_of(frame * frame_ + offset + extra_tenths_);
  time.whole += extra_time_;
  return time;
}

}  // namespace ancscope
