// net.*: faults of Ethernet, IP and UDP.
#include "synth/variations/faults.hpp"

namespace ancscope::synth {
namespace {

// With the 20 octets of an IPv4 header, it still fits an MTU of 1500, so nothing fragments it.
void add_oversized_packet(const Moment& moment, Capture& packets) {
  if (!moment.struck()) return;
  FrameContent large;
  add_user_packets(moment, large, {255, 255, 255, 255, 100});
  Packet& last = *packets_on(moment, packets).back();
  Packet added = last;
  added.anc = large.fields.at(last.field == 3 ? 1 : 0);
  added.time += 1000;
  last.marker = false;
  packets.push_back(std::move(added));
}

// Of the UDP datagram. It is a multiple of eight, as an offset must be.
constexpr std::size_t kFirstFragment = 40;

// `ip` is a first fragment that holds the whole UDP datagram.
void make_last_fragment(Buffer& ip) {
  const bool v4 = ip[0] >> 4 == 4;
  const auto body = ip.begin() + (v4 ? 20 : 48);
  ip.erase(body, body + kFirstFragment);
  // The offset is in units of eight octets: in IPv4 below the flags, and in IPv6 above them.
  ip.at(v4 ? 6 : 42) = 0;
  ip.at(v4 ? 7 : 43) = v4 ? kFirstFragment / 8 : kFirstFragment;
  overstate_ip_length(ip, -static_cast<int>(kFirstFragment));
}

void fragment_packets(const Moment& moment, Capture& packets) {
  Capture rests;
  in_packets([&](Packet& packet) {
    Packet& rest = rests.emplace_back(packet);
    rest.fragment_size = udp_payload_of(packet).size() + 8;
    rest.tamper_ip = make_last_fragment;
    rest.time += 1000;
    packet.fragment_size = kFirstFragment;
  })(moment, packets);
  packets.insert(packets.end(), rests.begin(), rests.end());
}

void send_to_control_block(Recipe& recipe) {
  Legs& legs = recipe.anc ? recipe.anc_legs : recipe.fmx_legs;
  legs = {flow_of("192.0.2.10:5004", "224.0.1.240:5004"), flow_of("198.51.100.10:5004", "224.0.1.241:5004")};
}

void add_second_session(const Moment& moment, Capture& packets) {
  Capture others;
  for (std::size_t leg = 0; leg < moment.recipe.legs(); ++leg) {
    for (const Packet* packet : packets_on(moment, packets, leg)) {
      Packet& other = others.emplace_back(emptied(*packet));
      other.marker = packet->marker;
      other.ssrc += 0x100;
      other.sequence += 30000;
      other.time += 10'000;
    }
  }
  packets.insert(packets.end(), others.begin(), others.end());
}

void spoil_udp_checksum(Packet& packet) {
  // That of the same datagram from another address, as a translator that forgets it leaves it.
  Packet before = packet;
  before.flow.source.address.low ^= 0x40;
  const Buffer ip = datagram_of(before);
  packet.udp_checksum = be16(ip, ip[0] >> 4 == 4 ? 26 : 46);
}

}  // namespace

Faults net_faults() {
  return {
      {.id = "net.udp-size",
       .holds = "An RTP packet of user data makes a UDP datagram of 1476 octets. That fits an Ethernet "
                "frame, but is 16 over the limit.",
       .receiver = "A receiver need take only datagrams of up to 1460 octets (ST 2110-10 6.3). Advice: take "
                   "a larger one whole or drop it whole, and never cut it short.",
       .prepare = with_user_data,
       .sender = add_oversized_packet},
      {.id = "net.fragmented",
       .holds = "A datagram arrives as two IP fragments.",
       .receiver = "A receiver need not put fragments together (ST 2110-10 6.3). Advice: if it does not, "
                   "count the packet as lost, and do not read the first fragment as a whole packet.",
       .prepare =
           [](Recipe& recipe) {
             if (recipe.anc) with_afd(recipe);
           },
       .network = fragment_packets,
       .needs_capture = true},
      {.id = "net.multicast-block",
       .holds = "The stream goes to 224.0.1.240, in a block of groups that is kept for network control.",
       .receiver = "ST 2110-10 6.5 forbids this to senders, and asks nothing of a receiver. Advice: warn "
                   "when it is told to join such a group.",
       .repeats = Repeats::always,
       .prepare = send_to_control_block,
       .needs_capture = true},
      {.id = "net.multiplexed",
       .holds = "A second channel of the sender, which has no data, is set to the same group and port. Its "
                "packets come between those of the first, under another SSRC.",
       .receiver = "ST 2110-10 6.2 forbids this to senders, and asks nothing of a receiver. Advice: keep to "
                   "one SSRC, and report the other.",
       .repeats = Repeats::always,
       .network = add_second_session},
      {.id = "net.udp-checksum",
       .holds = "A UDP checksum is wrong, as when a device rewrites the source address and leaves the "
                "checksum as it was.",
       .receiver = "A host must discard the datagram (RFC 1122 4.1.3.4), and a receiver should cope with an "
                   "occasional loss (ST 2110-10 6.2).",
       .network = in_packets(spoil_udp_checksum),
       .needs_capture = true},
      {.id = "net.multicast-mac",
       .holds =
           "A packet has the Ethernet destination of another multicast group than the one in its IP header.",
       .receiver = advice("expect the network card to filter the packet out, and treat it as lost."),
       .prepare = require_multicast,
       .network = in_packets([](Packet& packet) {
         const IpAddress& group = packet.flow.destination.address;
         packet.destination_mac =
             (group.is_v4() ? 0x01005E000000U : 0x333300000000U) | (~group.low & 0x7FFFFF);
       }),
       .needs_capture = true},
      {.id = "net.ip-header",
       .holds = "The length in an IP header is four octets more than the frame holds, as when a sender "
                "counts the Ethernet CRC.",
       .receiver = advice("discard the packet, as hosts do, and never read past the end of the frame."),
       .prepare =
           [](Recipe& recipe) {
             if (recipe.anc) with_afd(recipe);
           },
       .network = in_packets(
           [](Packet& packet) { packet.tamper_ip = [](Buffer& ip) { overstate_ip_length(ip, 4); }; }),
       .needs_capture = true},
  };
}

}  // namespace ancscope::synth
