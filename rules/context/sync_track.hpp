// The capture clock against one PTP domain at one capture point, from the lines through its Syncs.
#pragma once

#include "rules/context/reading.hpp"
#include "rules/intake/ptp_evidence.hpp"
#include "rules/result.hpp"

namespace ancscope {

// As a share of the time. An ordinary crystal is within this of its nominal rate.
constexpr double kCrystalTolerance = 100e-6;

// Capture time plus an offset, as PTP time.
inline TaiTime shifted(CaptureTime time, Duration offset) {
  return TaiTime{clamp_time(time.time_since_epoch() + offset)};
}

class SyncTrack {
 public:
  SyncTrack(int number, const PtpDomain& domain);

  bool empty() const { return measure_.pieces.empty(); }
  const PtpSummary& summary() const { return summary_; }
  const DelayProfile& delays() const { return measure_.delays; }
  // The least and greatest that PTP time is ahead of capture time, in nanoseconds.
  const Range& offsets() const { return offsets_; }

  // Next to a step of the clock, `other` is set to the reading on its other side.
  Reading read(const Stamp& stamp, std::optional<Reading>& other) const;

 private:
  void measure_path();
  void allow_for_queues();
  Duration rise_beyond_step(std::ptrdiff_t index, std::ptrdiff_t side) const;
  Reading read_on(const ClockPiece& piece, CaptureTime time) const;
  void read_between(const ClockPiece& earlier, const ClockPiece& later, CaptureTime time, Reading& reading,
                    std::optional<Reading>& other) const;

  SyncMeasure measure_;
  PtpSummary summary_;
  // How far the path delay of Sync may be from the one that was measured.
  Duration path_doubt_{};
  Range offsets_;
};

}  // namespace ancscope
