#include <algorithm>

#include "core/text.hpp"
#include "rules/sdp/check.hpp"

namespace ancscope {
namespace {

const char* address_type(const IpAddress& address) { return address.is_v4() ? "IP4" : "IP6"; }

// `ttl` is used only where the address needs one.
std::string connection_line(const IpAddress& address, std::int64_t ttl) {
  return fmt::format("c=IN {} {}{}", address_type(address), to_text(address),
                     address.is_v4() && address.is_multicast() ? fmt::format("/{}", ttl) : "");
}

std::string filter_line(const IpAddress& destination, const std::string& source) {
  return fmt::format("a=source-filter: incl IN {} {} {}", address_type(destination), to_text(destination),
                     source);
}

std::optional<std::int64_t> ttl_of(const SdpLine& connection) {
  return parse_decimal(cut(cut(connection.value, '/').second, '/').first, 255);
}

// For a corrected c= line: its own, if that is of any use.
std::int64_t usable_ttl(const SdpLine& connection) {
  constexpr std::int64_t kUsualTtl = 64;
  const std::int64_t ttl = ttl_of(connection).value_or(0);
  return ttl > 0 ? ttl : kUsualTtl;
}

bool is_connection_address(const IpAddress& address, const SdpSession& session) {
  const auto has_it = [&](const SdpSection& section) {
    return std::ranges::any_of(section.lines, [&](const SdpLine& line) {
      return line.type == 'c' && !line.value.empty() &&
             parse_address(cut(words(line.value).back(), '/').first) == address;
    });
  };
  return has_it(session.header) || std::ranges::any_of(session.media, has_it);
}

// The sender's address for a corrected filter: as captured, or else as any filter has it.
std::string likely_source(const Description& d, const IpAddress& destination, const SdpReporter& out) {
  if (out.measured() != nullptr) return to_text(out.measured()->flow.source.address);
  for (const SdpLine* line : d.attributes("source-filter")) {
    const SourceFilter filter = parse_source_filter(line->attribute_value());
    for (const IpAddress& source : filter.sources) {
      if (filter.inclusive && source.can_send() && source.is_v4() == destination.is_v4())
        return to_text(source);
    }
  }
  return "<source address>";
}

// What is wrong with a filter for this destination, or nothing.
std::string filter_fault(const SourceFilter& filter, const IpAddress& destination) {
  if (!filter.mistyped.empty())
    return fmt::format("{} is neither an IP address nor a host name.", filter.mistyped.front());
  const auto can_send = [&](const IpAddress& source) {
    return source.can_send() && source.is_v4() == destination.is_v4();
  };
  // A source may be a host name.
  if (filter.sources.empty() || std::ranges::any_of(filter.sources, can_send)) return {};
  return fmt::format("No packet to {} can come from {}.", to_text(destination),
                     to_text(filter.sources.front()));
}

// For a section whose c= line has no group, and which no filter is for. RFC 4570 3.1 wants each filter to be
// for the address of a c= line.
void check_stray_filters(const Description& d, const IpAddress& address, SdpReporter& out) {
  constexpr std::string_view kClause = "RFC 4570 3.1";
  for (const SdpLine* line : d.attributes("source-filter")) {
    const SourceFilter filter = parse_source_filter(line->attribute_value());
    const IpAddress other = filter.destination.value_or(address);
    const bool is_own_line = !d.section->attributes("source-filter").empty();
    if (other == address || other.is_unspecified() ||
        (!is_own_line && is_connection_address(other, *d.session)))
      continue;
    if (other.is_multicast()) {
      const bool is_sender = std::ranges::count(filter.sources, address) > 0;
      out.add(Rule::sdp_source_filter, d.connection->number,
              fmt::format("The c= line has {}{}, but the source filter is for the group {}.",
                          is_sender ? "the sender's own address, " : "", to_text(address), to_text(other)),
              connection_line(other, usable_ttl(*d.connection)), kClause);
    } else if (!address.is_unspecified()) {
      out.add(Rule::sdp_source_filter, line->number,
              fmt::format("The source filter is for {}, but the c= line has {}.", to_text(other),
                          to_text(address)),
              filter_line(address, likely_source(d, address, out)), kClause);
    }
  }
}

void check_source_filter(const Description& d, const IpAddress& address, SdpReporter& out) {
  if (address.is_unspecified()) return check_stray_filters(d, address, out);
  const auto lines = d.attributes("source-filter");
  const SdpLine* at_fault = nullptr;
  std::string message;
  for (const SdpLine* line : lines) {
    const SourceFilter filter = parse_source_filter(line->attribute_value());
    if (!filter.inclusive || filter.destination.value_or(address) != address) continue;
    at_fault = line;
    message = filter_fault(filter, address);
    if (message.empty()) return;
  }
  if (at_fault == nullptr) {
    if (!address.is_multicast()) return check_stray_filters(d, address, out);
    at_fault = lines.empty() ? &d.media_line() : lines.front();
    message = lines.empty() ? "The multicast stream has no source filter."
                            : fmt::format("No source filter includes a source for {}.", to_text(address));
  }
  out.add(Rule::sdp_source_filter, at_fault->number, message,
          filter_line(address, likely_source(d, address, out)));
}

void check_destination(const Description& d, const IpAddress& address, SdpReporter& out) {
  const int line = d.connection->number;
  if (!d.destination) {
    out.add(
        Rule::sdp_unreachable, line,
        fmt::format("The address is {}, so the stream has not been given a destination.", to_text(address)));
  } else if (const auto media = words(d.media_line().value);
             d.port == 0 && media.size() > 1 && media[1] == "0") {
    out.add(Rule::sdp_unreachable, d.media_line().number, "The port is 0, which turns the stream off.", {},
            "RFC 3264 8.2");
  } else if (address.is_v4() && address.is_multicast() && ttl_of(*d.connection) == 0) {
    out.add(Rule::sdp_unreachable, line, "The TTL is 0, which keeps the packets on the sender's own host.",
            connection_line(address, usable_ttl(*d.connection)));
  }
  // Packets that go there have the finding themselves.
  if (d.destination && d.destination->address.in_control_block() && out.measured() == nullptr) {
    out.add(
        Rule::net_multicast_block, line,
        fmt::format("{} is in a block that is kept for network control.", to_text(d.destination->address)));
  }
}

void compare_sources(const Description& d, const IpAddress& destination, SdpReporter& out) {
  const std::vector<IpAddress>& written = d.written.sources;
  auto source = d.leg->source;
  if (d.leg->any_source && out.measured() != nullptr) source = out.measured()->flow.source.address;
  if (!source || written.empty() || std::ranges::count(written, *source) > 0) return;
  out.add(Rule::sdp_transport_params, d.attributes("source-filter").front()->number,
          fmt::format("The transport file has the source {}, but transport_params {} {}.",
                      to_text(written.front()),
                      d.leg->any_source ? "allow any, and the packets come from" : "have", to_text(*source)),
          filter_line(destination, to_text(*source)));
}

// What the file leaves open is no disagreement.
void compare_with_leg(const Description& d, SdpReporter& out) {
  if (!d.destination) return;
  const auto& [address, port] = *d.destination;
  if (const auto& written = d.written.address; written && !written->is_unspecified() && *written != address) {
    out.add(Rule::sdp_transport_params, d.connection->number,
            fmt::format("The transport file has the address {}, but transport_params have {}.",
                        to_text(*written), to_text(address)),
            connection_line(address, usable_ttl(*d.connection)));
  }
  if (d.written.port != 0 && d.written.port != port) {
    std::vector<std::string> parts;
    for (const std::string_view part : words(d.media_line().value))
      parts.emplace_back(parts.size() == 1 ? std::to_string(port) : std::string(part));
    out.add(
        Rule::sdp_transport_params, d.media_line().number,
        fmt::format("The transport file has port {}, but transport_params have {}.", d.written.port, port),
        "m=" + join(parts, " "));
  }
  compare_sources(d, address, out);
}

}  // namespace

void check_addresses(const Description& d, SdpReporter& out) {
  if (const auto& address = d.written.address) {
    check_destination(d, *address, out);
    check_source_filter(d, *address, out);
  }
  if (d.leg == nullptr) return;
  if (d.leg->enabled) return compare_with_leg(d, out);
  if (std::ranges::none_of(d.session->legs, &TransportLeg::enabled)) {
    out.add(Rule::sdp_unreachable, d.session->first_line,
            "The connection is turned off: master_enable is false, or no leg has rtp_enabled.", {},
            "AMWA IS-05");
  }
}

}  // namespace ancscope
