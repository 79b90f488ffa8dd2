#include "synth/sdp_text.hpp"

#include <fmt/format.h>

#include <stdexcept>

namespace ancscope::synth {
namespace {

const char* address_type(const IpAddress& address) { return address.is_v4() ? "IP4" : "IP6"; }

}  // namespace

std::string sdp_session(const IpAddress& origin, std::string_view name) {
  return fmt::format("v=0\r\no=- 1 1 IN {} {}\r\ns={}\r\nt=0 0\r\n", address_type(origin), to_text(origin),
                     name);
}

std::string sdp_media(const SdpMedia& section) {
  const Endpoint& to = section.flow.destination;
  const std::string group = fmt::format("IN {} {}", address_type(to.address), to_text(to.address));
  const bool has_ttl = to.address.is_v4() && to.address.is_multicast();
  return fmt::format("m={} {} RTP/AVP 100\r\nc={}{}\r\n", section.media, to.port, group,
                     has_ttl ? fmt::format("/{}", section.ttl) : "") +
         fmt::format("a=source-filter: incl {} {}\r\n", group, to_text(section.flow.source.address)) +
         fmt::format("a=rtpmap:100 {}/90000\r\na=fmtp:100 {}\r\n", section.encoding, section.parameters) +
         fmt::format("a=ts-refclk:{}\r\na=mediaclk:direct=0\r\n", section.reference_clock);
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  const std::size_t at = text.find(from);
  if (at == std::string::npos) throw std::invalid_argument("no '" + from + "' to replace");
  return text.replace(at, from.size(), to);
}

}  // namespace ancscope::synth
