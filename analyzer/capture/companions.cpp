#include "analyzer/capture/companions.hpp"

#include "core/net/ptp.hpp"
#include "core/net/rtp.hpp"
#include "core/text.hpp"
#include "rules/settings.hpp"

namespace ancscope {

Signalling signalling_in(Carries carries, const Datagram& datagram) {
  if (carries == Carries::layer2_ptp) return Signalling::ptp;
  if (carries != Carries::udp || datagram.payload.size() < 2) return Signalling::none;
  const std::uint16_t port = datagram.flow.destination.port;
  const int ptp_version = datagram.payload[1] & 15;
  if (is_ptp_port(port) && (ptp_version == 1 || ptp_version == 2)) return Signalling::ptp;
  return port == kSapPort && datagram.payload[0] >> 5 == 1 ? Signalling::sap : Signalling::none;
}

std::optional<Endpoint> rtp_destination_of_rtcp(const Datagram& datagram) {
  if (!is_rtcp(datagram.payload, datagram.sent_size())) return {};
  const Endpoint& to = datagram.flow.destination;
  return Endpoint{to.address, static_cast<std::uint16_t>(to.port - 1)};
}

std::string session_named_in(std::string_view sdp) {
  // An o= line that is longer tells sessions apart no better.
  constexpr std::size_t kLongestSessionName = 256;
  const auto line = [&](std::string_view start) {
    return cut(sdp.substr(std::min(sdp.find(start), sdp.size() - 1) + 1), '\n').first;
  };
  std::string name;
  const auto origin = words(line("\no="));
  for (std::size_t i = 0; i < origin.size(); ++i) name.append(i == 2 ? "" : origin[i]).append(" ");
  const auto media = words(line("\nm="));
  name.append(line("\nc=")).append(media.size() > 1 ? media[1] : "");
  return name.substr(0, kLongestSessionName);
}

void KeptFragments::note_kept(const Datagram& datagram) {
  if (datagram.first_fragment && addresses_.size() < kMostStreams)
    addresses_.emplace(datagram.flow.destination.address, datagram.flow.source.address);
}

bool KeptFragments::go_on_in(const Datagram& fragment) const {
  return addresses_.contains({fragment.flow.destination.address, fragment.flow.source.address});
}

}  // namespace ancscope
