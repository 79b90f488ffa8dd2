// SDP as text, with CRLF line ends.
#pragma once

#include "synth/packet.hpp"

namespace ancscope::synth {

struct SdpMedia {
  FlowKey flow;
  // "video" and "smpte291", or "application" and "ST2110-41".
  const char* media;
  const char* encoding;
  // Those of a=fmtp.
  std::string parameters;
  int ttl = 64;
  // The value of a=ts-refclk. The usual one names the grandmaster of a PtpLeader.
  std::string reference_clock = "ptp=IEEE1588-2008:00-00-5E-FF-FE-00-53-01:127";
};

// The lines before the first media section.
std::string sdp_session(const IpAddress& origin, std::string_view name);
std::string sdp_media(const SdpMedia& section);

// Replaces the first `from`, which must be there.
std::string replaced(std::string text, const std::string& from, const std::string& to);

}  // namespace ancscope::synth
