#include "testdata/hosts.hpp"

#include <map>

namespace ancscope::testdata {

void stall_host(Capture& capture, std::int64_t from, std::int64_t length) {
  std::int64_t ready = from + length;
  for (Packet& packet : capture) {
    if (packet.time < from) continue;
    if (packet.time >= ready) return;
    packet.time = ready;
    ready += kMicro;
  }
}

void black_out(Capture& capture, std::int64_t from, std::int64_t length) {
  std::erase_if(capture,
                [&](const Packet& packet) { return packet.time >= from && packet.time < from + length; });
}

void poll_host(Capture& capture, std::int64_t period, Dice& dice) {
  std::int64_t look = capture.front().time - period;
  std::int64_t last = 0;
  for (Packet& packet : capture) {
    while (look < packet.time) look += dice.between(period * 3 / 4, period * 5 / 4);
    last = packet.time = std::max(look, last + kMicro);
  }
}

void delay_each(Capture& capture, bool several_queues, const std::function<std::int64_t()>& delay) {
  std::map<Endpoint, std::int64_t> last_in_queue;
  for (Packet& packet : capture) {
    std::int64_t& last = last_in_queue[several_queues ? packet.flow.destination : Endpoint{}];
    last = packet.time = std::max(last, packet.time + delay());
  }
  if (several_queues) merge(capture, {});
}

}  // namespace ancscope::testdata
