#include "analyzer/watch/live/link_news.hpp"

#include <linux/rtnetlink.h>
#include <net/if.h>
#include <sys/socket.h>

namespace ancscope {

LinkNews::LinkNews() : socket_(socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_ROUTE)) {
  const sockaddr_nl address{.nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK};
  // If it fails, there is only no news.
  [[maybe_unused]] const int status =
      bind(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address);
}

std::set<unsigned> LinkNews::take_lost() const {
  // Each notice is a datagram of its own, and the rest of it is not needed.
  struct {
    nlmsghdr header;
    ifinfomsg link;
  } notice{};
  std::set<unsigned> lost;
  while (recv(socket_.get(), &notice, sizeof notice, 0) == sizeof notice) {
    // A bridge tells of its ports in a family of its own.
    if (notice.link.ifi_family == AF_UNSPEC &&
        (notice.header.nlmsg_type == RTM_DELLINK || (notice.link.ifi_flags & IFF_RUNNING) == 0))
      lost.insert(static_cast<unsigned>(notice.link.ifi_index));
  }
  return lost;
}

}  // namespace ancscope
