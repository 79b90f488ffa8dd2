// Sends ST 2110-40 in real time, on the system's clock, for the tests of `ancscope record`.
//   live-sender SECONDS FRAMES_LATE [anc|video],INTERFACE,SOURCE,DESTINATION...
// It aims at the middle of each window, and prints "missed" whenever this host keeps it from that.
#include <arpa/inet.h>
#include <net/if.h>
#include <sched.h>
#include <sys/socket.h>

#include <cstdio>
#include <map>
#include <thread>

#include "core/text.hpp"
#include "synth/video.hpp"
#include "testdata/senders.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

constexpr const char* kFormat = "1080p25";
constexpr Duration kFrame = 40ms;

sockaddr_in6 as_v6(const Endpoint& endpoint) {
  sockaddr_in6 address{.sin6_family = AF_INET6, .sin6_port = htons(endpoint.port)};
  inet_pton(AF_INET6, to_text(endpoint.address).c_str(), &address.sin6_addr);
  return address;
}

int open_socket(const std::string& interface, const FlowKey& flow) {
  const bool v4 = flow.source.address.is_v4();
  const int sender = socket(v4 ? AF_INET : AF_INET6, SOCK_DGRAM, 0);
  const auto apply = [&](auto call, const Endpoint& endpoint) {
    const sockaddr_in four{AF_INET, htons(endpoint.port), {htonl(endpoint.address.last32())}};
    const sockaddr_in6 six = as_v6(endpoint);
    return v4 ? call(sender, reinterpret_cast<const sockaddr*>(&four), sizeof four)
              : call(sender, reinterpret_cast<const sockaddr*>(&six), sizeof six);
  };
  if (setsockopt(sender, SOL_SOCKET, SO_BINDTODEVICE, interface.c_str(),
                 static_cast<socklen_t>(interface.size())) != 0 ||
      apply(bind, flow.source) != 0 || apply(connect, flow.destination) != 0) {
    std::perror("live-sender");
    std::exit(1);
  }
  return sender;
}

int send_all(const std::vector<std::string>& arguments) {
  using Clock = std::chrono::system_clock;
  const std::int64_t start = Clock::now().time_since_epoch() / 1s;
  const int frames = (std::stoi(arguments.at(0)) + 1) * static_cast<int>(1s / kFrame);
  const Duration shift = std::stoi(arguments.at(1)) * kFrame - kFrame / 2;
  Capture all;
  std::map<FlowKey, int> sockets;
  for (const std::string& argument : std::span(arguments).subspan(2)) {
    const auto parts = split(argument, ',');
    const FlowKey flow = flow_of(parts.at(2), parts.at(3));
    sockets[flow] = open_socket(std::string(parts.at(1)), flow);
    merge(all,
          parts.at(0) == "anc"
              ? AncSender{kFormat, frames, flow, start}.packets()
              : VideoSender{.format = kFormat, .frames = frames, .flow = flow, .start = start}.packets());
  }
  const sched_param priority{1};
  sched_setscheduler(0, SCHED_FIFO, &priority);
  const Clock::time_point ready = Clock::now() + kFrame;
  std::setbuf(stdout, nullptr);
  std::puts("ready");
  for (const Packet& packet : all) {
    const Clock::time_point due{Duration{packet.time} + shift};
    if (due < ready) continue;
    const Buffer bytes = udp_payload_of(packet);
    std::this_thread::sleep_until(due);
    send(sockets[packet.flow], bytes.data(), bytes.size(), 0);
    if (Clock::now() - due > kFrame / 4) std::puts("missed");
  }
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return send_all({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "live-sender: %s\n", error.what());
    return 1;
  }
}
