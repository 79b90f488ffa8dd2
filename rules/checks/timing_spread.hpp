// Arrival against the stream's own timestamps, which needs no locked clock. Two packets that are over a
// window apart by that measure cannot both be on time, whatever the offset of the clock.
#pragma once

#include "rules/checks/timing_window.hpp"

namespace ancscope {

class SpreadCheck {
 public:
  explicit SpreadCheck(Findings& findings) : findings_(findings) {}

  // `timed` says that the packet's deadline is judged, so that this has nothing to add.
  void add(const Occasion& packet, bool timed);
  void finish(StreamResult& result);
  // How long after its timestamp the first packet of a frame may arrive, in nanoseconds and in the most
  // lenient reading. Empty if the frame rate is not known.
  const Range& allowed_delays() const { return allowed_delays_; }

 private:
  void measure(const Record& record, const Position& position);
  void note_allowed_delays(const Occasion& packet);
  void judge(const Occasion& packet);
  void report_late(const Occasion& packet, Duration excess, Duration elapsed, Duration by_timestamp);
  void note_spread(const Occasion& packet, Duration by, const char* direction);

  Findings& findings_;
  Range allowed_delays_;
  std::uint64_t frames_ = 0;

  // Arrival less RTP time, counted from the start of a run of regular timestamps.
  CaptureTime run_start_;
  CaptureTime run_arrival_;
  std::uint32_t run_timestamp_ = 0;
  Ticks run_ticks_{};
  Range run_delays_;
  std::optional<Duration> spread_;

  // The packet before, and how much later it was than the quickest of late.
  bool following_ = false;
  Stamp last_;
  TaiTime last_time_;
  std::uint32_t last_timestamp_ = 0;
  Duration behind_{};
  // How much quicker the quickest of late is than the first packets were.
  Duration gained_{};
  // While packets are over a window behind: the most that the host can have stalled, and the frames since
  // they last gained.
  std::optional<Duration> host_stall_;
  int frames_without_gain_ = 0;
  Duration worst_{};
};

}  // namespace ancscope
