// One place where packets were stamped, and what its timestamps show of its clock.
#pragma once

#include <array>
#include <vector>

#include "platform/prefetch.hpp"
#include "rules/host/sighting.hpp"
#include "rules/point_facts.hpp"

namespace ancscope {

// Points are numbered from 0 as they appear.
using PointId = std::uint16_t;

// When and where a frame was captured.
struct Stamp {
  PacketNumber frame = 0;
  CaptureTime time;
  PointId point = 0;
};

// One interface of one recorder.
class CapturePoint {
 public:
  // `whole` is null, unless the capture is an excerpt.
  CapturePoint(PointId id, const CapturedFrame& first, const PointFacts* whole)
      : whole_(whole),
        first_frame_(first.number),
        recorder_(first.recorder),
        interface_(first.interface),
        stamper_(first.stamper),
        first_time_(first.time),
        batch_start_(first.time),
        last_{first.number, first.time, id} {}

  bool saw(const CapturedFrame& frame) const {
    return frame.interface == interface_ && frame.recorder == recorder_;
  }

  // A point may be known from PTP that lies before the part which is judged. It begins with that part.
  void begin_if_unused(const CapturedFrame& frame) {
    if (frames_ == 0) *this = CapturePoint(last_.point, frame, whole_);
  }

  void add(const CapturedFrame& frame) {
    const Duration interval = frame.time - last_.time;
    resolution_ = std::max(resolution_, frame.resolution);
    if (frames_++ > 0 &&
        (interval > kShortestSilence || divisor_ == 0ns || divisor_ > resolution_ || tick_fits_))
      note_interval(interval);
    if (abs(interval) > kBackToBack) batch_start_ = frame.time;
    last_.frame = frame.number;
    last_.time = frame.time;
  }

  void prefetch_silences() const { prefetch_at(silences_.data()); }

  std::uint32_t recorder() const { return recorder_; }
  Stamper stamper() const { return stamper_; }
  CaptureTime first_time() const { return first_time_; }
  const Stamp& last() const { return last_; }
  // When the first of the packets was stamped that have come back to back up to the last.
  CaptureTime batch_start() const { return batch_start_; }
  // Null, unless the capture is an excerpt that says what its witnesses showed.
  std::shared_ptr<const HostFacts> stored_host_facts() const {
    return whole_ != nullptr ? whole_->host : nullptr;
  }
  bool has_stored_host_facts() const { return whole_ != nullptr && whole_->host; }
  Coarseness coarseness() const;
  // All but its time source and its host.
  PointFacts facts() const;
  // The longest that nothing at all was stamped here between a recent time and a frame.
  Duration longest_silence(CaptureTime from, const CapturedFrame& to) const;

  // Whether other frames than a stream's `own` come so steadily that a long silence is likelier the host's.
  bool is_busy(std::uint64_t own) const;

  // Where other traffic is steady, a silence this long is the host's. No flow pauses so long between frames.
  static constexpr Duration kSuspectSilence = 100ms;
  // A record has 32 bits of microseconds for a silence, and gives any longer one as this.
  static constexpr Duration kLongestNotedSilence = 1h;

 private:
  // Shorter silences are not kept, and are taken to be this long.
  static constexpr Duration kShortestSilence = 2ms;

  struct Silence {
    CaptureTime end;
    Duration length;
  };

  // A tick of an operating system that no file can hold exactly, or that a stream's period may pass for.
  struct Tick {
    double nanoseconds;
    // Of the intervals, in ticks: the greatest common divisor and the most. Negative once one is no multiple.
    std::int64_t divisor = 0;
    std::int64_t most = 0;
  };

  void note_interval(Duration interval);
  void try_ticks(Duration interval);

  const PointFacts* whole_;
  PacketNumber first_frame_;
  std::uint32_t recorder_;
  std::uint32_t interface_;
  Stamper stamper_;
  CaptureTime first_time_;
  CaptureTime batch_start_;
  Stamp last_;
  std::uint64_t frames_ = 0;
  Duration resolution_ = 1ns;
  // Of the intervals between frames: the greatest common divisor, the least above 0, and whether one is 0.
  Duration divisor_{};
  Duration shortest_ = Duration::max();
  bool repeats_ = false;
  // Those of Linux at 1,024 and 300 Hz, and of Windows.
  std::array<Tick, 3> ticks_{{{1e9 / 1024}, {1e9 / 300}, {1e9 / 64}}};
  bool tick_fits_ = true;
  // The sum of the silences that could be stalls.
  Duration stalled_{};
  // Each is longer than all that follow it.
  std::vector<Silence> silences_;
};

}  // namespace ancscope
