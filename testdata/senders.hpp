// Conforming streams, for tests to use as they are or to spoil.
#pragma once

#include "synth/ptp_leader.hpp"
#include "synth/rasters.hpp"
#include "synth/sdp_text.hpp"
#include "testdata/encoders.hpp"

namespace ancscope::testdata {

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
  std::int64_t first_frame() const { return raster_spec(format).frame_at(start); }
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

// RFC 4175 video, L24 audio and such, which must never be taken for ours. `payload` makes each packet's
// bytes.
Capture other_rtp(const FlowKey& flow, int count, std::int64_t interval, std::uint32_t step,
                  const std::function<Buffer(int)>& payload);

Packet sap_announcement(const std::string& sdp, std::int64_t time);

// The SDP of two legs in a DUP group.
std::string dup_sdp(const AncSender& first, const AncSender& second);
// NMOS IS-05 JSON for a connection. `legs` are the entries of transport_params.
std::string is05_json(const std::string& sdp, const std::string& legs);

// Numbers the packets in their order, from the first one's number.
void renumber(Capture& capture);
// Makes capture times those of a clock that is `offset` ahead at the start, and gains `ppm`.
void skew_clock(Capture& capture, std::int64_t offset, std::int64_t ppm = 0);

}  // namespace ancscope::testdata
