// What `record` and `annotate` keep beside the packets of a stream.
#pragma once

#include <set>

#include "core/net/frame.hpp"

namespace ancscope {

enum class Signalling : std::uint8_t { none, ptp, sap };

// By port and by version, since anything may be sent to those ports.
Signalling signalling_in(Carries carries, const Datagram& datagram);

// The destination of the RTP that a datagram is the RTCP of (RFC 3550 11), if it is RTCP.
std::optional<Endpoint> rtp_destination_of_rtcp(const Datagram& datagram);

// Its o= line without the version, which together name a session (RFC 4566 5.2); and its first destination,
// since some devices give all their sessions one o= line.
std::string session_named_in(std::string_view sdp);

// A later fragment has no ports, so it is told by the addresses of the first fragments that were kept.
class KeptFragments {
 public:
  void note_kept(const Datagram& datagram);
  bool go_on_in(const Datagram& fragment) const;

 private:
  // Destination and source.
  std::set<std::pair<IpAddress, IpAddress>> addresses_;
};

}  // namespace ancscope
