// Link layers, tags and IP, down to UDP.
#include <utility>

#include "core/net/frame.hpp"
#include "core/net/tags.hpp"
#include "core/net/tunnel.hpp"

namespace ancscope {
namespace {

constexpr std::uint16_t kIpv4 = 0x0800;
constexpr std::uint16_t kIpv6 = 0x86DD;
// Mirrored traffic may be mirrored again, but not without end.
constexpr int kDeepestTunnel = 6;

Carries parse_ethernet(Bytes frame, Datagram& out);
Carries parse_ethertype(std::uint16_t type, Bytes body, Datagram& out);

void extend_path(Datagram& out, std::uint32_t step) { out.path = out.path * 31 + step; }

Carries closed_tunnel(std::string_view name, Datagram& out) {
  out.wrapping.closed_tunnel = name;
  return name.empty() ? Carries::other : Carries::closed_tunnel;
}

Carries enter(const Tunnelled& inner, Datagram& out) {
  if (inner.damaged) return Carries::damaged_frame;
  if (out.wrapping.tunnels == kDeepestTunnel) return closed_tunnel("deeply nested", out);
  ++out.wrapping.tunnels;
  extend_path(out, inner.session);
  if (!inner.erspan.empty()) out.wrapping.erspan = inner.erspan;
  // A tunnel's own addresses, tags and fragments say nothing of the sender inside.
  out.in_tunnel_fragment |= std::exchange(out.first_fragment, false);
  out.destination_mac = 0;
  out.flow.vlan = 0;
  return inner.ethertype == kBridgedEthernet ? parse_ethernet(inner.bytes, out)
                                             : parse_ethertype(inner.ethertype, inner.bytes, out);
}

// `stated` is the size that the IP header gives to `udp`.
Carries parse_udp(Bytes udp, std::size_t stated, Datagram& out) {
  if (udp.size() < 8) return Carries::other;
  out.flow.source.port = be16(udp, 0);
  out.flow.destination.port = be16(udp, 2);
  out.udp_length = be16(udp, 4);
  out.udp_checksum = be16(udp, 6);
  if (out.udp_length < 8) return Carries::other;
  // The length also drops Ethernet padding, an FCS and timestamp trailers.
  out.payload = slice(udp, 8, out.sent_size());
  out.ip_shortfall = stated < out.udp_length && !out.first_fragment
                         ? static_cast<std::uint16_t>(out.udp_length - stated)
                         : 0;
  if (!is_tunnel_port(out.flow.destination.port) && !begins_as_vxlan(out.payload)) return Carries::udp;
  const auto inner = open_udp_tunnel(out.flow.destination.port, out.payload);
  return inner ? enter(*inner, out) : Carries::udp;
}

Carries parse_transport(std::uint8_t protocol, Bytes body, std::size_t stated, Datagram& out) {
  constexpr std::uint8_t kIpv4InIp = 4, kUdp = 17, kIpv6InIp = 41, kGre = 47, kMplsInIp = 137;
  if (protocol == kUdp) return parse_udp(body, stated, out);
  if (protocol == kIpv4InIp || protocol == kIpv6InIp)
    return enter({protocol == kIpv4InIp ? kIpv4 : kIpv6, body}, out);
  const auto inner = protocol == kGre        ? open_gre(body)
                     : protocol == kMplsInIp ? open_mpls(body)
                                             : std::nullopt;
  if (!inner) return closed_tunnel(tunnel_of_ip_protocol(protocol), out);
  const Carries carries = enter(*inner, out);
  const bool is_known = inner->ethertype == kBridgedEthernet || inner->ethertype == kIpv4 ||
                        inner->ethertype == kIpv6 || inner->ethertype == 0;
  return carries == Carries::other && !is_known ? closed_tunnel("GRE", out) : carries;
}

std::uint16_t excess_of(std::uint16_t stated, std::size_t captured) {
  return stated > captured ? static_cast<std::uint16_t>(stated - captured) : std::uint16_t{0};
}

bool sums_to_zero(Bytes header) {
  std::uint64_t sum = 0;
  for (std::size_t at = 0; at + 4 <= header.size(); at += 4) sum += be32(header, at);
  return sum % 0xFFFF == 0;
}

Carries parse_ipv4(Bytes ip, Datagram& out) {
  if (ip.size() < 20 || ip[0] >> 4 != 4) return Carries::other;
  const std::size_t header = (ip[0] & 15U) * std::size_t{4};
  if (header < 20) return Carries::other;
  const std::uint16_t fragment = be16(ip, 6);
  out.flow.source.address = IpAddress::v4(be32(ip, 12));
  out.flow.destination.address = IpAddress::v4(be32(ip, 16));
  if ((fragment & 0x1FFF) != 0) return Carries::later_fragment;
  out.first_fragment = (fragment & 0x2000) != 0;
  // On the sending host, offload leaves the checksum 0, and may leave the total length 0.
  out.wrong_ip_checksum = be16(ip, 10) != 0 && !sums_to_zero(slice(ip, 0, header));
  const std::size_t total = be16(ip, 2) == 0 ? SIZE_MAX : be16(ip, 2);
  out.ip_uncaptured = excess_of(be16(ip, 2), ip.size());
  return parse_transport(ip[9], slice(slice(ip, 0, total), header), total - std::min(total, header), out);
}

Carries parse_ipv6(Bytes ip, Datagram& out) {
  if (ip.size() < 40 || ip[0] >> 4 != 6) return Carries::other;
  out.flow.source.address = IpAddress::v6(ip, 8);
  out.flow.destination.address = IpAddress::v6(ip, 24);
  out.wrong_ip_checksum = false;
  std::uint8_t next = ip[6];
  std::size_t stated = be16(ip, 4);
  Bytes body = slice(ip, 40, stated);
  out.ip_uncaptured = excess_of(be16(ip, 4), body.size());
  constexpr std::uint8_t kHopByHop = 0, kRouting = 43, kFragment = 44, kOptions = 60;
  while (next == kHopByHop || next == kRouting || next == kFragment || next == kOptions) {
    if (body.size() < 8) return Carries::other;
    if (next == kFragment) {
      if (be16(body, 2) >> 3 != 0) return Carries::later_fragment;
      out.first_fragment = (body[3] & 1) != 0;
    }
    const std::size_t size = next == kFragment ? 8 : (body[1] + std::size_t{1}) * 8;
    next = body[0];
    body = slice(body, size);
    stated -= std::min(stated, size);
  }
  return parse_transport(next, body, stated, out);
}

Carries parse_ethertype(std::uint16_t type, Bytes body, Datagram& out) {
  constexpr std::uint16_t kArista = 0xD28B, kPtp = 0x88F7, kMpls = 0x8847, kMplsMulticast = 0x8848;
  for (;;) {
    if (type == kIpv4) return parse_ipv4(body, out);
    if (type == kIpv6) return parse_ipv6(body, out);
    Cursor cursor(body);
    if (is_vlan_tag(type)) {
      const unsigned vlan = cursor.u16() & 0xFFFU;
      extend_path(out, vlan);
      if (vlan != 0) out.flow.vlan = out.flow.vlan << 12 | vlan;
    } else if (type == kVnTag || type == kETag) {
      // A mirror may show one packet on its way from one port and to another, which is no duplicate.
      if (type == kETag) cursor.take(2);
      extend_path(out, cursor.u32());
    } else if (type == kArista) {
      out.wrapping.arista = body;
      cursor.take((cursor.u32() & 0xF0) == 0x10 ? 8 : 6);
    } else if (type == kPtp) {
      out.payload = body;
      return Carries::layer2_ptp;
    } else {
      const auto inner = type == kMpls || type == kMplsMulticast ? open_mpls(body) : std::nullopt;
      return inner ? enter(*inner, out) : closed_tunnel(tunnel_of_ethertype(type), out);
    }
    type = cursor.u16();
    body = cursor.rest();
  }
}

Carries parse_ethernet(Bytes frame, Datagram& out) {
  if (frame.size() < 14) return Carries::other;
  out.wrapping.ethernet = frame;
  out.destination_mac = be64(frame, 0) >> 16;
  return parse_ethertype(be16(frame, 12), frame.subspan(14), out);
}

Carries parse_raw_ip(Bytes ip, Datagram& out) {
  return parse_ethertype(!ip.empty() && ip[0] >> 4 == 6 ? kIpv6 : kIpv4, ip, out);
}

// `device` is the ARPHRD_ type. For a GRE device, Linux gives GRE's protocol type in place of an EtherType.
Carries parse_cooked(std::uint16_t device, std::uint16_t protocol, Bytes body, Datagram& out) {
  constexpr std::uint16_t kGreDevice = 778, kIpv6GreDevice = 823;
  if (device == kGreDevice || device == kIpv6GreDevice) {
    if (const auto inner = open_gre_payload(protocol, body)) return enter(*inner, out);
  }
  return parse_ethertype(protocol, body, out);
}

}  // namespace

LinkType link_type_of(std::uint32_t linktype) {
  switch (linktype) {
    case 1: return LinkType::ethernet;
    case 0:
    case 108: return LinkType::loopback;
    case 12:
    case 14:
    case kRawIpLinkType:
    case 228:
    case 229: return LinkType::raw_ip;
    case 113: return LinkType::linux_cooked;
    case 276: return LinkType::linux_cooked2;
    default: return LinkType::unknown;
  }
}

Carries parse_frame(LinkType link, Bytes frame, Datagram& datagram) {
  datagram.first_fragment = datagram.in_tunnel_fragment = false;
  datagram.frame_size = static_cast<std::uint32_t>(frame.size());
  datagram.path = 0;
  datagram.flow.vlan = 0;
  datagram.destination_mac = 0;
  datagram.wrapping = {};
  switch (link) {
    case LinkType::ethernet: return parse_ethernet(frame, datagram);
    case LinkType::raw_ip: return parse_raw_ip(frame, datagram);
    case LinkType::loopback: return parse_raw_ip(slice(frame, 4), datagram);
    case LinkType::linux_cooked:
      if (frame.size() < 16) break;
      datagram.path = be16(frame, 0);
      return parse_cooked(be16(frame, 2), be16(frame, 14), frame.subspan(16), datagram);
    case LinkType::linux_cooked2:
      if (frame.size() < 20) break;
      datagram.path = be32(frame, 4) * 8 + frame[10];
      return parse_cooked(be16(frame, 8), be16(frame, 0), frame.subspan(20), datagram);
    case LinkType::unknown: break;
  }
  return Carries::other;
}

}  // namespace ancscope
