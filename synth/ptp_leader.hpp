// The messages of a PTP leader, as a capture point sees them.
#pragma once

#include "synth/packet.hpp"

namespace ancscope::synth {

// From the range for documentation (RFC 7042 2.1.2).
constexpr std::uint64_t kGrandmaster = 0x00005EFFFE005301;

struct PtpLeader {
  int domain = 127;
  std::uint64_t identity = kGrandmaster;
  // If not 0, it is a boundary clock, and announces this one.
  std::uint64_t grandmaster = 0;
  bool two_step = true;
  bool layer2 = false;
  bool traceable = false;
  int utc_offset = 37;
  // Its time less true PTP time.
  std::int64_t error = 0;
  // How long a transparent clock holds each Sync, and says so.
  std::int64_t residence = 0;
  // The most that a Sync is captured early or late.
  std::int64_t jitter = 0;
  // From the leader to the capture point, each way.
  std::int64_t path_delay = 0;
  // How a follower beyond the capture point measures that: 'e' for Delay_Req, 'p' and 'q' for peer delay in
  // two steps and one, or 0.
  char delay_mechanism = 0;
  bool announces = true;
  bool utc_offset_valid = true;
  bool ptp_timescale = true;
  int clock_class = 6;
  // What the headers say, and the true interval of Sync.
  int log_sync_interval = -3;
  int log_announce_interval = 0;
  std::int64_t sync_interval = 125'000'000;
  int syncs_per_announce = 8;
  // The value of the SMPTE TLV from its frame rate on. It is sent with each Announce: in it, or in a
  // Management message.
  Buffer metadata;
  bool metadata_in_announce = false;

  // Adds Sync number `sequence`, which it sends at `sent`, and all that follows from that.
  void add_sync(int sequence, std::int64_t sent, std::int64_t jitter_now, Capture& capture) const;
  // Around the span of `streams`.
  Capture packets(const Capture& streams) const;
};

// For PtpLeader::metadata: 29.97 frames/s, with no jump or jam to come.
Buffer smpte_metadata(int lock, int flags, std::int64_t local_offset, std::int64_t previous_jam);

}  // namespace ancscope::synth
