#include "core/net/tunnel.hpp"

#include "core/net/tags.hpp"

#include <bit>

#include "core/net/rtp.hpp"

namespace ancscope {
namespace {

// GRE's protocol types. Types I and II share the first.
constexpr std::uint16_t kErspan = 0x88BE, kErspan3 = 0x22EB;

// An MPLS label does not say what follows it, and a MAC address may begin as IP does.
std::uint16_t ip_ethertype(Bytes bytes) {
  if (bytes.size() >= 20 && bytes[0] >> 4 == 4 && (bytes[0] & 15) >= 5 && be16(bytes, 2) >= 20 &&
      be16(bytes, 2) + std::size_t{64} > bytes.size())
    return 0x0800;
  if (bytes.size() >= 40 && bytes[0] >> 4 == 6 && be16(bytes, 4) + std::size_t{104} > bytes.size())
    return 0x86DD;
  return 0;
}

bool is_ethernet(Bytes bytes) {
  if (bytes.size() < 15 || (bytes[6] & 1) != 0) return false;
  switch (be16(bytes, 12)) {
    case 0x0800: return bytes[14] >> 4 == 4;
    case 0x86DD: return bytes[14] >> 4 == 6;
    case 0x0806:
    case kVnTag:
    case kETag:
    case 0x88F7:
    case 0xD28B: return true;
    default: return is_vlan_tag(be16(bytes, 12));
  }
}

// RFC 7348, with or without the group policy extension.
std::optional<Tunnelled> open_vxlan(Bytes payload) {
  if (payload.size() < 22 || (payload[0] & 0x77) != 0 || (payload[0] & 0x08) == 0 || payload[7] != 0)
    return {};
  return Tunnelled{kBridgedEthernet, payload.subspan(8), be32(payload, 4) >> 8};
}

// RFC 8926.
std::optional<Tunnelled> open_geneve(Bytes payload) {
  if (payload.size() < 8 || payload[0] >> 6 != 0) return {};
  return Tunnelled{be16(payload, 2), slice(payload, 8 + payload[0] * std::size_t{4}), be32(payload, 4) >> 8};
}

// Tags of a type, a length and a value follow the header. Padding (0) and the end (1) are a type alone.
std::optional<Tunnelled> open_tzsp(Bytes payload) {
  Cursor cursor(payload);
  if ((cursor.u32() & 0xFFFEFFFF) != 0x01000001) return {};
  for (std::uint8_t tag = 0; tag != 1; tag = cursor.u8()) {
    if (tag != 0) cursor.take(cursor.u8());
    if (cursor.overran()) return {};
  }
  return Tunnelled{kBridgedEthernet, cursor.rest()};
}

// Types II and III, from the start of their header.
Tunnelled open_erspan(std::uint16_t protocol, Bytes header) {
  Cursor cursor(header);
  Tunnelled inner;
  const std::uint32_t first = cursor.u32();
  inner.session = first & 0x3FF;
  cursor.take(4);
  if (protocol == kErspan3) {
    constexpr unsigned kBadFrame = 3, kIpPacket = 2;
    const std::uint32_t last = cursor.u32();
    if ((last & 1) != 0) cursor.take(8);
    inner.erspan = header;
    inner.damaged = (first >> 11 & 3) == kBadFrame;
    if ((last >> 10 & 31) == kIpPacket) inner.ethertype = ip_ethertype(cursor.rest());
  }
  inner.bytes = cursor.rest();
  return inner;
}

// The version of type II is 1, but the MAC address of a type I frame may begin with 1 too.
bool begins_as_erspan2(Bytes payload) {
  return !payload.empty() && payload[0] >> 4 == 1 &&
         (is_ethernet(slice(payload, 8)) || !is_ethernet(payload));
}

}  // namespace

std::optional<Tunnelled> open_gre(Bytes gre) {
  Cursor cursor(gre);
  const std::uint16_t flags = cursor.u16();
  const std::uint16_t protocol = cursor.u16();
  cursor.take(4 * static_cast<std::size_t>(std::popcount(flags & 0xB000U)));
  if ((flags & 0x4007) != 0 || cursor.overran()) return {};
  if (protocol != kErspan && protocol != kErspan3) return Tunnelled{protocol, cursor.rest()};
  // Type I has no sequence number, and no header of its own.
  if (protocol == kErspan && (flags & 0x1000) == 0) return Tunnelled{kBridgedEthernet, cursor.rest()};
  return open_erspan(protocol, cursor.rest());
}

std::optional<Tunnelled> open_gre_payload(std::uint16_t protocol, Bytes payload) {
  if (protocol == kErspan3 || (protocol == kErspan && begins_as_erspan2(payload)))
    return open_erspan(protocol, payload);
  if (protocol == kErspan || protocol == kBridgedEthernet) return Tunnelled{kBridgedEthernet, payload};
  return {};
}

std::optional<Tunnelled> open_mpls(Bytes labels) {
  Cursor cursor(labels);
  std::uint32_t entry = 0;
  while ((entry & 0x100) == 0 && !cursor.overran()) entry = cursor.u32();
  const Bytes rest = cursor.rest();
  const std::uint32_t label = entry >> 12;
  // The control word of RFC 4385 is optional.
  if (!rest.empty() && rest[0] == 0 && is_ethernet(slice(rest, 4)))
    return Tunnelled{kBridgedEthernet, rest.subspan(4), label};
  if (const std::uint16_t ip = ip_ethertype(rest); ip != 0) return Tunnelled{ip, rest, label};
  if (is_ethernet(rest)) return Tunnelled{kBridgedEthernet, rest, label};
  return {};
}

std::optional<Tunnelled> open_udp_tunnel(std::uint16_t port, Bytes payload) {
  if (port == kVxlanPort || port == kLinuxVxlanPort) return open_vxlan(payload);
  if (!is_tunnel_port(port)) return is_ethernet(slice(payload, 8)) ? open_vxlan(payload) : std::nullopt;
  if (port == kGenevePort) return open_geneve(payload);
  if (port == kTzspPort) return open_tzsp(payload);
  if (payload.empty() || has_rtp_version(payload)) return {};
  return port == kGreInUdpPort ? open_gre(payload) : open_mpls(payload);
}

std::string_view tunnel_of_ethertype(std::uint16_t type) {
  switch (type) {
    case 0x8847:
    case 0x8848: return "MPLS";
    case 0x8864: return "PPPoE";
    case 0x880B: return "PPP";
    case 0x88E5: return "MACsec";
    case 0x88E7: return "PBB";
    case 0x22F3: return "TRILL";
    case 0x8903: return "FabricPath";
    case 0x8926: return "VN-Tag";
    case 0x894F: return "NSH";
    default: return {};
  }
}

std::string_view tunnel_of_ip_protocol(std::uint8_t protocol) {
  switch (protocol) {
    case 47: return "GRE";
    case 50:
    case 51: return "IPsec";
    case 97: return "EtherIP";
    case 115: return "L2TP";
    default: return {};
  }
}

std::string_view tunnel_of_udp_port(std::uint16_t port) {
  switch (port) {
    case 1194: return "OpenVPN";
    case 1701: return "L2TP";
    case 2152: return "GTP-U";
    case 2268: return "AMT";
    case 4500: return "IPsec";
    case 4790: return "VXLAN-GPE";
    case 5247: return "CAPWAP";
    case 51820: return "WireGuard";
    default: return {};
  }
}

}  // namespace ancscope
