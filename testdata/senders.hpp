// Conforming streams, for tests to use as they are or to spoil.
#pragma once

#include "testdata/packet.hpp"
#include "testdata/rasters.hpp"

namespace ancscope::testdata {

// Streams start about here, in seconds of PTP time.
constexpr std::int64_t kStart = 1'800'000'000;
constexpr std::uint64_t kGrandmaster = 0x00005EFFFE005301;
// The other leg of an AncSender's usual flow.
inline const FlowKey kBlue = flow_of("198.51.100.10:50040", "239.2.40.1:50040");

struct AncSender {
  std::string format = "1080i50";
  int frames = 12;
  FlowKey flow = flow_of("192.0.2.10:50040", "239.1.40.1:50040");
  std::int64_t start = kStart;
  std::uint32_t first_sequence = 1000;
  std::uint32_t ssrc = 0x5EED0001;

  // Each field or frame has two packets, sent 20 µs after their lines: time code in the HANC two lines after
  // the switching line, and then AFD two lines further on, with the marker.
  Capture packets() const;
  // `parameters` replace the usual VPID_Code, exactframerate and SSN.
  std::string sdp(const std::string& parameters = "") const;
  std::int64_t first_frame() const { return test_raster(format).frame_at(start); }
};

struct FmxSender {
  int count = 24;
  std::int64_t interval = 40'000'000;
  FlowKey flow = flow_of("192.0.2.10:50041", "239.1.41.1:50041");
  std::uint32_t type = 0x2000A1;

  // One package each, starting 100 µs after a drain of the bucket.
  Capture packets() const;
  std::string sdp(const std::string& parameters = "SSN=ST2110-41:2024; DIT=2000A1") const;
};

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
  // What the headers say, and the true interval of Sync. Every eighth has an Announce.
  int log_sync_interval = -3;
  int log_announce_interval = 0;
  std::int64_t sync_interval = 125'000'000;
  // The value of the SMPTE TLV from its frame rate on. It is sent with each Announce: in it, or in a
  // Management message.
  Buffer metadata;
  bool metadata_in_announce = false;

  // Around the span of `streams`.
  Capture packets(const Capture& streams) const;
};

// RFC 4175 video, L24 audio and such, which must never be taken for ours. `payload` makes each packet's
// bytes.
Capture other_rtp(const FlowKey& flow, int count, std::int64_t interval, std::uint32_t step,
                  const std::function<Buffer(int)>& payload);

// For PtpLeader::metadata: 29.97 frames/s, with no jump or jam to come.
Buffer smpte_metadata(int lock, int flags, std::int64_t local_offset, std::int64_t previous_jam);

Packet sap_announcement(const std::string& sdp, std::int64_t time);

// The SDP of two legs in a DUP group.
std::string dup_sdp(const AncSender& first, const AncSender& second);
// NMOS IS-05 JSON for a connection. `legs` are the entries of transport_params.
std::string is05_json(const std::string& sdp, const std::string& legs);
// Replaces the first `from`, which must be there.
std::string replaced(std::string text, const std::string& from, const std::string& to);

// Numbers the packets in their order, from the first one's number.
void renumber(Capture& capture);
// Makes capture times those of a clock that is `offset` ahead at the start, and gains `ppm`.
void skew_clock(Capture& capture, std::int64_t offset, std::int64_t ppm = 0);

}  // namespace ancscope::testdata
