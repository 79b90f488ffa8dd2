#include "analyzer/record/sockets.hpp"

#include <endian.h>
#include <fmt/format.h>
#include <net/if.h>
#include <netinet/in.h>

#include <algorithm>
#include <cstring>

#include "core/error.hpp"
#include "core/text.hpp"

namespace ancscope {

sockaddr_storage socket_address(const Endpoint& endpoint, unsigned interface) {
  const IpAddress& address = endpoint.address;
  sockaddr_storage storage{};
  if (address.is_v4()) {
    const sockaddr_in v4{
        .sin_family = AF_INET, .sin_port = htons(endpoint.port), .sin_addr = {htonl(address.last32())}};
    std::memcpy(&storage, &v4, sizeof v4);
  } else {
    sockaddr_in6 v6{.sin6_family = AF_INET6, .sin6_port = htons(endpoint.port), .sin6_scope_id = interface};
    const std::uint64_t halves[] = {htobe64(address.high), htobe64(address.low)};
    std::memcpy(&v6.sin6_addr, halves, sizeof halves);
    std::memcpy(&storage, &v6, sizeof v6);
  }
  return storage;
}

void refuse_unknown_interface(const std::string& name) {
  std::vector<std::string> names;
  if (struct if_nameindex* all = if_nameindex()) {
    for (const struct if_nameindex* each = all; each->if_index != 0; ++each)
      names.emplace_back(each->if_name);
    if_freenameindex(all);
  }
  if (std::ranges::count(names, name) > 0 || (name.size() < IFNAMSIZ && if_nametoindex(name.c_str()) != 0))
    return;
  throw InputError(name, fmt::format("there is no such interface.{} This host has {}.",
                                     suggestion(name, names), join(names, ", ")));
}

}  // namespace ancscope
