// IP addresses and UDP endpoints.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/bytes.hpp"

namespace ancscope {

// An IPv6 address, or an IPv4 address in its mapped form (::ffff:a.b.c.d).
struct IpAddress {
  std::uint64_t high = 0;
  std::uint64_t low = 0;

  static constexpr IpAddress v4(std::uint32_t value) { return {0, 0xFFFF00000000U | value}; }
  static constexpr IpAddress v6(Bytes bytes, std::size_t at) {
    return {be64(bytes, at), be64(bytes, at + 8)};
  }

  constexpr bool is_v4() const { return high == 0 && low >> 32 == 0xFFFF; }
  constexpr std::uint32_t last32() const { return static_cast<std::uint32_t>(low); }
  constexpr bool is_multicast() const { return is_v4() ? last32() >> 28 == 0xE : high >> 56 == 0xFF; }
  // 224.0.0.0/24 and 224.0.1.0/24 (RFC 5771 4 and 5).
  constexpr bool in_control_block() const { return is_v4() && last32() >> 9 == 0xE0000000 >> 9; }
  // 0.0.0.0 or ::.
  constexpr bool is_unspecified() const { return is_v4() ? last32() == 0 : high == 0 && low == 0; }
  // Not a group, the broadcast address or the unspecified one.
  constexpr bool can_send() const {
    return !is_multicast() && (is_v4() ? last32() != 0 && last32() != 0xFFFFFFFF : high != 0 || low != 0);
  }
  // The Ethernet address of a multicast group (RFC 1112 6.4, RFC 2464 7).
  constexpr std::uint64_t multicast_mac() const {
    return is_v4() ? 0x01005E000000 | (last32() & 0x7FFFFF) : 0x333300000000 | last32();
  }
  auto operator<=>(const IpAddress&) const = default;
};

struct Endpoint {
  IpAddress address;
  std::uint16_t port = 0;

  auto operator<=>(const Endpoint&) const = default;
};

struct FlowKey {
  Endpoint destination;
  Endpoint source;
  // The innermost tag in the low twelve bits, and any outer ones above; 0 without.
  std::uint32_t vlan = 0;

  auto operator<=>(const FlowKey&) const = default;
};

// What receivers join: the key with no source.
constexpr FlowKey destination_of(const FlowKey& flow) { return {flow.destination, {}, flow.vlan}; }

std::optional<IpAddress> parse_address(std::string_view text);
// Whether a host could have this name (RFC 1123 2.1). A mistyped address, such as 192.0.2.1O, is none.
bool is_host_name(std::string_view text);
// "239.0.0.1:5000" or "[ff3e::1]:5000". Without a port, the port is 0.
std::optional<Endpoint> parse_endpoint(std::string_view text);
// Whether `pattern`, whose port may be 0 for any, names `endpoint`.
constexpr bool selects(const Endpoint& pattern, const Endpoint& endpoint) {
  return pattern.address == endpoint.address && (pattern.port == 0 || pattern.port == endpoint.port);
}

std::string to_text(const IpAddress& address);
std::string to_text(const Endpoint& endpoint);
// The low `size` bytes of `value` as "01-00-5E-00-28-01": a MAC address or a PTP clock identity.
std::string eui_text(std::uint64_t value, int size);
std::optional<std::uint64_t> parse_eui(std::string_view text, int size);

}  // namespace ancscope
