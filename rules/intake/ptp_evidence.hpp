// What the PTP messages of one domain at one capture point say: who leads, and what the capture clock read
// against them.
#pragma once

#include <array>
#include <optional>
#include <set>
#include <vector>

#include "core/net/ptp.hpp"
#include "rules/host/capture_point.hpp"
#include "rules/host/clock_pieces.hpp"

namespace ancscope {

struct SyncMeasure {
  // In order; none without a usable Sync.
  std::vector<ClockPiece> pieces;
  std::uint64_t syncs = 0;
  DelayProfile delays;
  // From the leader to the capture point: a sample of the measurements.
  std::vector<double> path_delays;
};

class PtpDomain {
 public:
  void add(const PtpMessage& message, const Stamp& stamp);
  SyncMeasure measure() const;
  // The Sync that the last message completed, if it did.
  const std::optional<ClockSample>& completed_sync() const { return completed_sync_; }

  std::set<std::uint64_t> grandmasters;
  // The clocks that announce another as the grandmaster.
  std::set<std::uint64_t> boundary_clocks;
  std::optional<std::uint64_t> grandmaster;
  std::optional<Duration> utc_offset;
  // An Announce says so.
  bool on_ptp_timescale = false;
  // Every Announce met the conditions of ST 2110-10 8.2.
  bool traceable = true;

 private:
  // A message that waits for another to complete it.
  struct Half {
    PtpMessage message;
    Stamp stamp;
    bool waiting = false;
  };

  template <std::size_t kSize>
  struct Halves {
    std::array<Half, kSize> ring;
    std::size_t next = 0;

    void keep(const PtpMessage& message, const Stamp& stamp) {
      ring[next++ % kSize] = {message, stamp, true};
    }
    std::optional<Half> take(PtpMessage::Type type, PtpPort source, std::uint16_t sequence, CaptureTime now);
  };

  // When the leader received a Delay_Req, less when it was captured.
  using Return = ClockSample;

  void add_announce(const PtpMessage& message);
  void add_sync(const PtpMessage& message, const Stamp& stamp);
  void add_peer_delay(const PtpMessage& message, const Stamp& stamp);
  void add_sample(const Stamp& stamp, TaiTime sent);
  void settle(std::size_t count, const std::vector<std::size_t>& steps, bool before_step);
  void add_path_delay(double nanoseconds);

  Halves<8> syncs_;
  Halves<32> requests_;
  PtpPort leader_;
  std::optional<ClockSample> completed_sync_;
  // Not yet fitted.
  std::vector<ClockSample> samples_;
  std::vector<Return> returns_;
  bool after_step_ = false;
  std::size_t path_delays_seen_ = 0;
  SyncMeasure settled_;
};

}  // namespace ancscope
