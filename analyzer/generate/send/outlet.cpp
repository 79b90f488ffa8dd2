#include "analyzer/generate/send/outlet.hpp"

#include <fmt/format.h>
#include <netinet/in.h>

#include <cerrno>
#include <cstring>

#include "analyzer/record/sockets.hpp"
#include "core/error.hpp"

namespace ancscope {
namespace {

// Room for a frame of the largest S-ADM. The kernel grants no more than net.core.wmem_max.
constexpr int kSendBuffer = 4 << 20;

bool set_socket_option(const Descriptor& socket, int level, int name, const auto& value) {
  return setsockopt(socket.get(), level, name, &value, sizeof value) == 0;
}

const sockaddr* as_sockaddr(const sockaddr_storage& address) {
  return reinterpret_cast<const sockaddr*>(&address);
}

bool set_ipv4_options(const Descriptor& socket, unsigned index, int ttl) {
  return set_socket_option(socket, IPPROTO_IP, IP_MULTICAST_IF,
                           ip_mreqn{.imr_ifindex = static_cast<int>(index)}) &&
         set_socket_option(socket, IPPROTO_IP, IP_UNICAST_IF, htonl(index)) &&
         set_socket_option(socket, IPPROTO_IP, IP_MULTICAST_TTL, ttl) &&
         set_socket_option(socket, IPPROTO_IP, IP_TTL, ttl);
}

bool set_ipv6_options(const Descriptor& socket, unsigned index, int ttl) {
  return set_socket_option(socket, IPPROTO_IPV6, IPV6_MULTICAST_IF, index) &&
         set_socket_option(socket, IPPROTO_IPV6, IPV6_MULTICAST_HOPS, ttl) &&
         set_socket_option(socket, IPPROTO_IPV6, IPV6_UNICAST_HOPS, ttl);
}

bool confine_to_interface(const Descriptor& socket, unsigned index, const IpAddress& destination, int ttl) {
  if (!(destination.is_v4() ? set_ipv4_options(socket, index, ttl) : set_ipv6_options(socket, index, ttl)))
    return false;
  // Before Linux 5.7 this needs a privilege. Only IPv6 unicast cannot do without it, since IPV6_UNICAST_IF is
  // no more than a preference. It comes last, because a bound socket refuses IP_UNICAST_IF.
  return set_socket_option(socket, SOL_SOCKET, SO_BINDTOIFINDEX, index) || destination.is_v4() ||
         destination.is_multicast();
}

[[noreturn]] void refuse_flow(const SendingInterface& interface, const FlowKey& flow) {
  const int error = errno;
  throw InputError(interface.name,
                   fmt::format("it cannot send from {} to {}: {}", to_text(flow.source.address),
                               to_text(flow.destination), std::strerror(error)));
}

Descriptor confined_socket(const SendingInterface& interface, const FlowKey& flow, int ttl) {
  const sockaddr_storage source = socket_address(flow.source, interface.index);
  Descriptor made(socket(source.ss_family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  if (made.get() < 0 || !confine_to_interface(made, interface.index, flow.destination.address, ttl) ||
      bind(made.get(), as_sockaddr(source), sizeof source) != 0)
    refuse_flow(interface, flow);
  set_socket_option(made, SOL_SOCKET, SO_SNDBUF, kSendBuffer);
  return made;
}

}  // namespace

Outlet::Outlet(const SendingInterface& interface, const FlowKey& flow, int ttl)
    : name_(fmt::format("{} on {}", to_text(flow.destination), interface.name)),
      destination_(socket_address(flow.destination, interface.index)),
      socket_(confined_socket(interface, flow, ttl)) {
  // Connecting tries the route. The socket that sends is not connected, since it would then lose a packet for
  // each ICMP error from a receiver that is not listening yet.
  const Descriptor trial = confined_socket(interface, {flow.destination, {flow.source.address}}, ttl);
  if (connect(trial.get(), as_sockaddr(destination_), sizeof destination_) != 0) refuse_flow(interface, flow);
}

int Outlet::send(Bytes payload) const {
  const ssize_t sent = sendto(socket_.get(), payload.data(), payload.size(), 0, as_sockaddr(destination_),
                              sizeof destination_);
  return sent < 0 ? errno : 0;
}

}  // namespace ancscope
