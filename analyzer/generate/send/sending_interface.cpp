#include "analyzer/generate/send/sending_interface.hpp"

#include <fmt/format.h>
#include <ifaddrs.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <netinet/in.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "analyzer/record/card.hpp"
#include "analyzer/record/sockets.hpp"
#include "core/error.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kMacSize = 6;

template <class Address>
Address copy_of_address(const sockaddr& any) {
  Address address{};
  std::memcpy(&address, &any, sizeof address);
  return address;
}

void note_address(const sockaddr& any, SendingInterface& found) {
  if (any.sa_family == AF_INET) {
    found.addresses.push_back(IpAddress::v4(ntohl(copy_of_address<sockaddr_in>(any).sin_addr.s_addr)));
  } else if (any.sa_family == AF_INET6) {
    const auto address = copy_of_address<sockaddr_in6>(any);
    found.addresses.push_back(IpAddress::v6(address.sin6_addr.s6_addr, 0));
  } else if (any.sa_family == AF_PACKET) {
    const auto link = copy_of_address<sockaddr_ll>(any);
    if (link.sll_halen == kMacSize) found.mac = be64(link.sll_addr, 0) >> 16;
  }
}

// 169.254.0.0/16 or fe80::/10.
bool stays_on_link(const IpAddress& address) {
  return address.is_v4() ? address.last32() >> 16 == 0xA9FE : address.high >> 54 == 0xFE80 >> 6;
}

}  // namespace

std::optional<IpAddress> SendingInterface::source_for(const IpAddress& destination) const {
  const auto found = std::ranges::find(addresses, destination.is_v4(), &IpAddress::is_v4);
  return found != addresses.end() ? std::optional(*found) : std::nullopt;
}

bool SendingInterface::exists() const { return if_nametoindex(name.c_str()) == index; }

SendingInterface find_sending_interface(const std::string& name) {
  refuse_unknown_interface(name);
  SendingInterface found{name, if_nametoindex(name.c_str())};
  ifaddrs* first = nullptr;
  if (getifaddrs(&first) != 0)
    throw InputError(name, fmt::format("its addresses cannot be read: {}", std::strerror(errno)));
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> all(first, freeifaddrs);
  const std::string known_as = kernel_name_of(name);
  for (const ifaddrs* each = all.get(); each != nullptr; each = each->ifa_next) {
    if (each->ifa_name != known_as && each->ifa_name != name) continue;
    if ((each->ifa_flags & IFF_UP) == 0) throw InputError(name, "it is down");
    if (each->ifa_addr != nullptr) note_address(*each->ifa_addr, found);
  }
  std::ranges::stable_sort(found.addresses, {}, stays_on_link);
  return found;
}

}  // namespace ancscope
