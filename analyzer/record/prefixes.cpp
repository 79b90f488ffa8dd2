#include "analyzer/record/prefixes.hpp"

#include <algorithm>
#include <bit>

namespace ancscope {
namespace {

// How many of the last bits lie outside the longest prefix that holds both.
int bits_apart(const IpAddress& a, const IpAddress& b) {
  return a.high != b.high ? 128 - std::countl_zero(a.high ^ b.high) : 64 - std::countl_zero(a.low ^ b.low);
}

Prefix prefix_of_both(const IpAddress& a, const IpAddress& b) {
  const int bits = bits_apart(a, b);
  const auto cleared = [](std::uint64_t half, int count) { return count >= 64 ? 0 : half >> count << count; };
  return {{cleared(a.high, std::max(bits - 64, 0)), cleared(a.low, bits)}, prefix_of(a).length - bits};
}

// One prefix for each run of addresses that differ only in their last `bits`.
std::vector<Prefix> prefixes_within(const std::set<IpAddress>& addresses, int bits) {
  std::vector<Prefix> prefixes;
  for (const bool v4 : {true, false}) {
    const IpAddress* first = nullptr;
    for (const IpAddress& address : addresses) {
      if (address.is_v4() != v4) continue;
      if (first != nullptr && bits_apart(*first, address) <= bits) {
        prefixes.back() = prefix_of_both(*first, address);
      } else {
        first = &address;
        prefixes.push_back(prefix_of(address));
      }
    }
  }
  return prefixes;
}

}  // namespace

bool Prefix::holds(const IpAddress& other) const {
  return address.is_v4() == other.is_v4() && bits_apart(address, other) <= prefix_of(address).length - length;
}

std::vector<Prefix> covering_prefixes(const std::set<IpAddress>& addresses, std::size_t most) {
  for (int bits = 0;; ++bits) {
    std::vector<Prefix> prefixes = prefixes_within(addresses, bits);
    if (prefixes.size() <= most || bits == 128) return prefixes;
  }
}

}  // namespace ancscope
