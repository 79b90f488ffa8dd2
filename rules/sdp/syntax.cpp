#include <algorithm>

#include "core/text.hpp"
#include "rules/sdp/check.hpp"

namespace ancscope {
namespace {

// RFC 4566 5 fixes the order of lines. t= and r= may repeat in pairs.
void check_order(const SdpSection& section, std::string_view order, SdpReporter& out) {
  const SdpLine* furthest = nullptr;
  for (const SdpLine& line : section.lines) {
    const std::size_t place = order.find(line.type == 'r' ? 't' : line.type);
    if (place == std::string_view::npos) {
      const bool known = std::string_view("vosiuepcbtrzka").find(line.type) != std::string_view::npos;
      out.add(Rule::sdp_syntax, line.number,
              fmt::format("{}= {}.", line.type,
                          known ? "belongs before the first m= line" : "is not a line of SDP"));
    } else if (furthest != nullptr && place < order.find(furthest->type)) {
      out.add(
          Rule::sdp_syntax, line.number,
          fmt::format("{}= must come before {}= (line {}).", line.type, furthest->type, furthest->number));
    } else if (line.type != 'r' && (furthest == nullptr || furthest->type != line.type)) {
      furthest = &line;
    }
  }
}

void check_connection(const SdpLine& line, SdpReporter& out) {
  const auto parts = words(line.value);
  if (parts.size() != 3 || parts[0] != "IN" || (parts[1] != "IP4" && parts[1] != "IP6")) {
    return out.add(Rule::sdp_syntax, line.number,
                   "The c= line is not \"IN IP4 address\" or \"IN IP6 address\".", {}, "RFC 4566 5.7");
  }
  const auto [host, suffix] = cut(parts[2], '/');
  const auto address = parse_address(host);
  if (!address) {
    if (!is_host_name(host))
      out.add(Rule::sdp_syntax, line.number, fmt::format("{} is not an IP address.", host), {},
              "RFC 4566 5.7");
  } else if (address->is_v4() != (parts[1] == "IP4")) {
    out.add(Rule::sdp_syntax, line.number, "The address is not of the type that the line names.",
            fmt::format("c=IN {} {}", address->is_v4() ? "IP4" : "IP6", parts[2]), "RFC 4566 5.7");
  } else if (address->is_v4() && address->is_multicast() && !parse_decimal(cut(suffix, '/').first, 255)) {
    out.add(Rule::sdp_syntax, line.number, "An IPv4 multicast address needs a TTL from 0 to 255.",
            fmt::format("c=IN IP4 {}/64", host), "RFC 4566 5.7");
  } else if (address->can_send() && host.size() < parts[2].size()) {
    out.add(Rule::sdp_syntax, line.number, "Only a multicast address may have a slash and a TTL after it.",
            fmt::format("c=IN {} {}", parts[1], host), "RFC 4566 5.7");
  }
}

// An a=rtpmap or a=fmtp line must be about a payload type of the m= line.
void check_format_line(const Description& d, const SdpLine& line, SdpReporter& out) {
  const std::string_view value = line.attribute_value();
  const std::string_view type = value.substr(0, value.find_first_of(" \t"));
  const auto number = parse_decimal(type, 127);
  if (d.payload_types.empty() || (number && std::ranges::count(d.payload_types, *number) > 0)) return;
  const std::string_view rest = number ? trim(value.substr(type.size())) : value;
  out.add(Rule::sdp_syntax, line.number,
          number ? fmt::format("Payload type {} is not on the m= line.", *number)
                 : "The line does not start with a payload type.",
          fmt::format("a={}:{} {}", line.attribute_name(), d.payload_types.front(), rest), "RFC 4566 6");
}

}  // namespace

void check_session_syntax(const SdpSession& session, SdpReporter& out) {
  const SdpSection& header = session.header;
  constexpr std::pair<char, const char*> kRequired[] = {
      {'v', "v=0"}, {'o', ""}, {'s', "s=-"}, {'t', "t=0 0"}};
  for (const auto& [type, fix] : kRequired) {
    const auto is_it = [type = type](const SdpSection& section) { return section.find(type) != nullptr; };
    if (!is_it(header) && std::ranges::none_of(session.media, is_it)) {
      out.add(Rule::sdp_syntax, session.first_line, fmt::format("The {}= line is missing.", type), fix);
    }
  }
  check_order(header, "vosiuepcbtzka", out);
  for (const SdpLine& line : header.lines) {
    const std::size_t fields = words(line.value).size();
    if (line.type == 'v' && line.value != "0")
      out.add(Rule::sdp_syntax, line.number, "The version is not 0.", "v=0", "RFC 4566 5.1");
    if (line.type == 'o' && fields != 6) {
      out.add(Rule::sdp_syntax, line.number,
              "The o= line needs a user, session id, version, IN, IP4 or IP6, and address.", {},
              "RFC 4566 5.2");
    }
    if (line.type == 't' && fields != 2)
      out.add(Rule::sdp_syntax, line.number, "The t= line needs two times.", "t=0 0", "RFC 4566 5.9");
  }
}

void check_media_syntax(const Description& d, SdpReporter& out) {
  const SdpLine& media = d.media_line();
  const auto parts = words(media.value);
  check_order(*d.section, "micbka", out);
  if (parts.size() < 4 || !parse_decimal(cut(parts[1], '/').first, 0xFFFF) ||
      d.payload_types.size() + 3 != parts.size()) {
    out.add(Rule::sdp_syntax, media.number,
            "The m= line needs a media type, a port, RTP/AVP and a payload type.", {}, "RFC 4566 5.14");
  } else if (!upper(parts[2]).starts_with("RTP/")) {
    out.add(Rule::sdp_syntax, media.number, fmt::format("The transport is {}, not RTP.", parts[2]),
            fmt::format("m={} {} RTP/AVP {}", parts[0], parts[1], parts[3]), "RFC 4566 5.14");
  } else if (upper(parts[2]) != "RTP/AVP") {
    out.add(Rule::sdp_transport, media.number, fmt::format("The profile is {}, not RTP/AVP.", parts[2]),
            fmt::format("m={} {} RTP/AVP {}", parts[0], parts[1], parts[3]));
  }
  if (d.connection != nullptr) {
    check_connection(*d.connection, out);
  } else {
    out.add(Rule::sdp_syntax, media.number, "Neither the media section nor the session has a c= line.", {},
            "RFC 4566 5.7");
  }
  if (d.rtpmap == nullptr) {
    const bool anc = d.kind == StreamKind::anc && !d.payload_types.empty();
    out.add(Rule::sdp_syntax, media.number, "The media section has no a=rtpmap line.",
            anc ? fmt::format("a=rtpmap:{} smpte291/90000", d.payload_types.front()) : "", "RFC 4566 6");
  }
  for (const char* name : {"rtpmap", "fmtp"}) {
    for (const SdpLine* line : d.section->attributes(name)) check_format_line(d, *line, out);
  }
}

}  // namespace ancscope
