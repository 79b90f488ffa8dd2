#include "analyzer/record/memberships.hpp"

#include <net/if.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <cerrno>

#include "analyzer/record/sockets.hpp"

namespace ancscope {
namespace {

// RFC 3678 5.1.
bool join_on(int socket, unsigned index, const IpAddress& group, const std::optional<IpAddress>& source) {
  const int level = group.is_v4() ? IPPROTO_IP : IPPROTO_IPV6;
  if (!source) {
    const group_req request{index, socket_address({group})};
    return setsockopt(socket, level, MCAST_JOIN_GROUP, &request, sizeof request) == 0;
  }
  const group_source_req request{index, socket_address({group}), socket_address({*source})};
  return setsockopt(socket, level, MCAST_JOIN_SOURCE_GROUP, &request, sizeof request) == 0;
}

}  // namespace

Memberships::Memberships(const std::string& interface) : index_(if_nametoindex(interface.c_str())) {}

int Memberships::join(const IpAddress& group, const std::optional<IpAddress>& source) {
  // Joining for a source would narrow a membership for all.
  if (joined_.contains({group, std::nullopt}) || !joined_.emplace(group, source).second) return 0;
  std::vector<Descriptor>& sockets = sockets_[group.is_v4() ? 0 : 1];
  if (!sockets.empty() && join_on(sockets.back().get(), index_, group, source)) return 0;
  // One socket holds only a few groups and sources.
  Descriptor fresh(socket(group.is_v4() ? AF_INET : AF_INET6, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  if (fresh.get() < 0 || !join_on(fresh.get(), index_, group, source)) return errno;
  sockets.push_back(std::move(fresh));
  return 0;
}

}  // namespace ancscope
