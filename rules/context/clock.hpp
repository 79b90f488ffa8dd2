// The map from the time of one capture point to PTP time, with its bounds.
#pragma once

#include <memory>
#include <vector>

#include "rules/context/host_model.hpp"
#include "rules/context/sync_track.hpp"

namespace ancscope {

// What one stream is judged by at one capture point. context/clock_choice makes it.
struct Clock {
  using Track = std::shared_ptr<const SyncTrack>;

  ClockSummary summary;
  Coarseness coarseness;
  // Null if PTP time is capture time plus summary.offset.
  Track followed;
  // That was measured at another point, which is only guessed to have the same clock.
  bool borrowed = false;
  // PTP time may instead be that of one of these, or capture time plus this offset.
  std::vector<Track> rivals;
  std::optional<Duration> rival_offset;
  // Any Syncs at the point, believed or not, show how promptly it stamps.
  Track local;
  HostModel host;

  // False if readings are only capture time.
  bool maps() const { return summary.base != ClockBase::unlocked; }
  // As SyncTrack::read. It leaves out what only the packet's own witnesses can tell.
  Reading read(const Stamp& stamp, std::optional<Reading>& other) const;
  // The same, on one side of any step.
  Reading read(const Stamp& stamp) const;
  TaiTime estimate(const Stamp& stamp) const { return read(stamp).time; }

 private:
  void add_doubts(const Stamp& stamp, Reading& reading) const;
};

}  // namespace ancscope
