// Covers many addresses with a few prefixes.
#pragma once

#include <set>
#include <vector>

#include "core/net/address.hpp"

namespace ancscope {

// As in 239.1.40.0/24.
struct Prefix {
  IpAddress address;
  int length = 0;

  bool holds(const IpAddress& other) const;
  bool operator==(const Prefix&) const = default;
};

// That of the one address.
constexpr Prefix prefix_of(const IpAddress& address) { return {address, address.is_v4() ? 32 : 128}; }

// Joins the closest neighbours first, until there are no more than `most`, or one for each of IPv4 and IPv6.
std::vector<Prefix> covering_prefixes(const std::set<IpAddress>& addresses, std::size_t most);

}  // namespace ancscope
