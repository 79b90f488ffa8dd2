// Lengths and checksums of IP and UDP, where a fault of the sender must be told from the rig's doing.
#include "testdata/scenario.hpp"

namespace ancscope::testdata {
namespace {

// A scenario that changes frame 6, which carries ANC.
std::function<void(Setup&)> in_ipv4(const std::function<void(Packet&)>& change) {
  return [change](Setup& s) { change(s[6]); };
}

std::function<void(Setup&)> in_ipv6(const std::function<void(Packet&)>& change) {
  return [change](Setup& s) {
    s.packets = AncSender{.flow = flow_of("[2001:db8::1]:5000", "[ff3e::8000:1]:5000")}.packets();
    change(s[6]);
  };
}

void claim_an_octet_more(Packet& packet) {
  packet.tamper_ip = [](Buffer& ip) { overstate_ip_length(ip, 1); };
}

void send_an_octet_more(Packet& packet) {
  packet.tamper_ip = [](Buffer& ip) { overstate_ip_length(ip, 1), ip.push_back(0); };
}

void leave_checksum_to_card(Packet& packet) { packet.udp_checksum = unfinished_checksum(packet); }

void nearly_leave_checksum(Packet& packet) {
  packet.udp_checksum = static_cast<std::uint16_t>(unfinished_checksum(packet) + 1);
}

}  // namespace

Scenarios datagram_scenarios() {
  return {
      {"net.ip-header", "a Total Length one past the frame", 1, 6, in_ipv4(claim_an_octet_more)},
      {"net.ip-header", "a Payload Length one past the frame", 1, 6, in_ipv6(claim_an_octet_more)},
      {"net.ip-header", "a Payload Length with a byte to spare", 0, 0, in_ipv6(send_an_octet_more)},
      {"capture.checksum-offload", "left to the card in IPv4", 1, 6, in_ipv4(leave_checksum_to_card)},
      {"capture.checksum-offload", "left to the card in IPv6", 1, 6, in_ipv6(leave_checksum_to_card)},
      {"capture.checksum-offload",
       "one more in IPv4",
       0,
       0,
       in_ipv4(nearly_leave_checksum),
       {"net.udp-checksum"}},
      {"capture.checksum-offload",
       "one more in IPv6",
       0,
       0,
       in_ipv6(nearly_leave_checksum),
       {"net.udp-checksum"}},
  };
}

}  // namespace ancscope::testdata
