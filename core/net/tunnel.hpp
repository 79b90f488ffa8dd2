// The tunnels that mirrors and clouds wrap traffic in: how to get at what is inside, or else what they are.
#pragma once

#include <optional>

#include "core/net/frame.hpp"

namespace ancscope {

constexpr std::uint16_t kBridgedEthernet = 0x6558;

struct Tunnelled {
  // Of `bytes`.
  std::uint16_t ethertype = kBridgedEthernet;
  Bytes bytes;
  // The mirror session, network identifier or label.
  std::uint32_t session = 0;
  // The mirror says that the frame came to it damaged.
  bool damaged = false;
  // An ERSPAN III header, and all after it.
  Bytes erspan;
};

// GRE, with ERSPAN I, II and III.
std::optional<Tunnelled> open_gre(Bytes gre);
// ERSPAN or Ethernet, where the GRE header is gone and only its protocol type is known.
std::optional<Tunnelled> open_gre_payload(std::uint16_t protocol, Bytes payload);
// IP, or an Ethernet pseudowire.
std::optional<Tunnelled> open_mpls(Bytes labels);

constexpr std::uint16_t kGreInUdpPort = 4754, kVxlanPort = 4789, kGenevePort = 6081, kMplsInUdpPort = 6635,
                        kLinuxVxlanPort = 8472, kTzspPort = 37008;

constexpr bool is_tunnel_port(std::uint16_t port) {
  return port == kGreInUdpPort || port == kVxlanPort || port == kGenevePort || port == kMplsInUdpPort ||
         port == kLinuxVxlanPort || port == kTzspPort;
}

// VXLAN is often set to another port.
constexpr bool begins_as_vxlan(Bytes payload) {
  return payload.size() >= 8 && be32(payload, 0) == 0x08000000;
}

// For a datagram that may be either. A stream may use those ports too.
std::optional<Tunnelled> open_udp_tunnel(std::uint16_t port, Bytes payload);

// The names of tunnels that are not opened, or nothing.
std::string_view tunnel_of_ethertype(std::uint16_t type);
std::string_view tunnel_of_ip_protocol(std::uint8_t protocol);
std::string_view tunnel_of_udp_port(std::uint16_t port);

}  // namespace ancscope
