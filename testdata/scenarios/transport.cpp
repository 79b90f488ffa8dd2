// net.*, rtp.* and capture.*. Unless a scenario says otherwise, the stream is 1080i50 with four packets a
// frame.
#include "testdata/scenario.hpp"

namespace ancscope::testdata {
namespace {

void send_to(Setup& s, const char* source, const char* destination) {
  s.packets = AncSender{.flow = flow_of(source, destination)}.packets();
}

// 8 of UDP, 12 of RTP, 8 of payload header, 20 of AFD and 4 x 328 of full ANC packets make 1360.
void grow_to(Packet& packet, int udp_length) {
  for (int i = 0; i < 4; ++i) packet.anc.push_back(make_anc(0x50, 0x10, Buffer(255, 0x55), 15 + i));
  packet.padding = udp_length - 1360;
}

void add_second_sender(Setup& s, const char* source, const char* destination) {
  Capture other =
      AncSender{.flow = flow_of(source, destination), .first_sequence = 30000, .ssrc = 0xB0B}.packets();
  skew_clock(other, 1000);
  merge(s.packets, other);
}

void from_frame(Setup& s, std::size_t first, const std::function<void(Packet&)>& change) {
  for (std::size_t frame = first; frame <= s.packets.size(); ++frame) change(s[frame]);
}

// Files a packet of another flow just after frame `frame`, but with a time that is earlier by `back`.
void file_late(Setup& s, std::size_t frame, std::int64_t back, const char* source = "192.0.2.99:7000") {
  const Packet other{.time = s[frame].time - back,
                     .flow = flow_of(source, "239.9.9.9:7000"),
                     .body = Packet::Body::raw_udp,
                     .raw = from_text("other")};
  s.packets.insert(s.packets.begin() + static_cast<std::ptrdiff_t>(frame), other);
}

Scenarios network() {
  return {
      {"net.udp-size", "1461 octets", 1, 6, [](Setup& s) { grow_to(s[6], 1461); }},
      {"net.udp-size", "1460 octets", 0, 0, [](Setup& s) { grow_to(s[6], 1460); }},
      {"net.fragmented", "a first fragment", 1, 6, [](Setup& s) { s[6].fragment_size = 40; }},
      {"net.fragmented", "an IPv6 fragment", 1, 6,
       [](Setup& s) { send_to(s, "[2001:db8::1]:5000", "[ff3e::8000:1]:5000"), s[6].fragment_size = 40; }},
      {"net.fragmented", "the largest whole datagram", 0, 0, [](Setup& s) { grow_to(s[6], 1460); }},
      {"net.multicast-block", "the last address of the blocks", 48, 1,
       [](Setup& s) { send_to(s, "192.0.2.10:5000", "224.0.1.255:50040"); }},
      {"net.multicast-block", "the local block", 48, 1,
       [](Setup& s) { send_to(s, "192.0.2.10:5000", "224.0.0.200:50040"); }},
      {"net.multicast-block", "the first address after them", 0, 0,
       [](Setup& s) { send_to(s, "192.0.2.10:5000", "224.0.2.0:50040"); }},
      {"net.multiplexed", "two SSRCs in one flow", 94, 3,
       [](Setup& s) { add_second_sender(s, "192.0.2.10:50040", "239.1.40.1:50040"); }},
      {"net.multiplexed", "two sources", 94, 3,
       [](Setup& s) { add_second_sender(s, "192.0.2.11:50040", "239.1.40.1:50040"); }},
      {"net.multiplexed", "audio on the same group and port", 1, 2,
       [](Setup& s) {
         merge(s.packets, other_rtp(flow_of("192.0.2.11:4000", "239.1.40.1:50040"), 20, 1'000'000, 48,
                                    [](int) { return Buffer(288); }));
       }},
      {"net.multiplexed", "one group and two ports", 0, 0,
       [](Setup& s) { add_second_sender(s, "192.0.2.10:50040", "239.1.40.1:50042"); }},
      {"net.multiplexed", "one source after another", 0, 0,
       [](Setup& s) { from_frame(s, 25, [](Packet& p) { p.flow.source.port = 50044; }); }},
      {"net.udp-checksum", "wrong", 1, 6, [](Setup& s) { s[6].udp_checksum = 0x1234; }},
      {"net.udp-checksum", "zero in IPv6", 1, 6,
       [](Setup& s) { send_to(s, "[2001:db8::1]:5000", "[ff3e::8000:1]:5000"), s[6].udp_checksum = 0; }},
      {"net.udp-checksum", "zero in IPv4", 0, 0, [](Setup& s) { s[6].udp_checksum = 0; }},
      {"net.udp-checksum", "odd lengths", 0, 0,
       [](Setup& s) { s.each([](Packet& p) { p.padding = static_cast<int>(p.sequence % 9); }); }},
      {"net.multicast-mac", "another group's", 1, 6, [](Setup& s) { s[6].destination_mac = 0x01005E012802; }},
      {"net.multicast-mac", "bit 23 of the group is dropped", 0, 0,
       [](Setup& s) {
         send_to(s, "192.0.2.10:5000", "239.129.40.1:50040"), s[6].destination_mac = 0x01005E012801;
       }},
      {"net.ip-header", "a wrong checksum", 1, 6,
       [](Setup& s) { s[6].tamper_ip = [](Buffer& ip) { ip[11] ^= 1; }; }},
      {"net.ip-header", "a checksum left to the card", 0, 0,
       [](Setup& s) { s[6].tamper_ip = [](Buffer& ip) { ip[10] = ip[11] = 0; }; }},
      {"net.ip-header", "a length one short", 1, 6,
       [](Setup& s) { s[6].tamper_ip = [](Buffer& ip) { --ip[3], seal_ipv4(ip); }; }},
      {"net.ip-header", "a length with a byte to spare", 0, 0,
       [](Setup& s) { s[6].tamper_ip = [](Buffer& ip) { ++ip[3], ip.push_back(0), seal_ipv4(ip); }; }},
      {"net.ip-header", "from a group", 48, 1,
       [](Setup& s) { send_to(s, "224.0.0.0:5000", "239.1.40.1:50040"); }},
      {"net.ip-header", "from the last host", 0, 0,
       [](Setup& s) { send_to(s, "223.255.255.254:5000", "239.1.40.1:50040"); }},
      {"capture.link-errors",
       "a wrong CRC",
       1,
       6,
       [](Setup& s) { s[6].flags = 1 << 24, s[6].anc[0].checksum ^= 1; },
       {"rtp.loss"}},
      {"capture.link-errors", "a short gap between frames", 0, 0, [](Setup& s) { s[6].flags = 1 << 27; }},
      {"capture.offload", "two packets joined", 1, 5, [](Setup& s) { join_by_offload(s.packets, 4, 2); }},
      {"capture.offload", "four of ST 2110-41 joined from the start", 3, 1,
       [](Setup& s) { s.packets = FmxSender{}.packets(), join_by_offload(s.packets, 0, 4); }},
      {"capture.offload",
       "joined by the sender, under a right checksum",
       0,
       0,
       [](Setup& s) { join_by_offload(s.packets, 4, 2), s[5].udp_checksum.reset(); },
       {"anc.length", "rtp.loss"}},
      {"capture.snaplen", "one byte short", 1, 5,
       [](Setup& s) { s[5].snap_length = frame_of(s[5]).size() - 1; }},
      {"capture.snaplen", "cut at every length", 39, 10,
       [](Setup& s) {
         for (std::size_t frame = 10; frame <= 48; ++frame)
           s[frame].snap_length = std::min<std::size_t>(44 + frame, 81);
       }},
      {"capture.snaplen", "just whole", 0, 0, [](Setup& s) { s[5].snap_length = frame_of(s[5]).size(); }},
      {"capture.time", "one nanosecond back", 1, 6, [](Setup& s) { s[6].time = s[5].time - 1; }},
      {"capture.time", "the same time", 0, 0, [](Setup& s) { s[6].time = s[5].time; }},
      {"capture.time", "another flow over 1 ms back", 1, 6, [](Setup& s) { file_late(s, 5, 1'000'001); }},
      {"capture.time", "another flow 1 ms back", 0, 0, [](Setup& s) { file_late(s, 5, 1'000'000); }},
      {"capture.time", "two other flows, each 0.6 ms further back", 1, 7,
       [](Setup& s) { file_late(s, 5, 600'000), file_late(s, 6, 600'000, "192.0.2.98:7000"); }},
      {"capture.time", "one nanosecond back, with another flow between", 1, 7,
       [](Setup& s) { s[6].time = s[5].time - 1, file_late(s, 5, 2'000); }},
      {"capture.time", "back within a flow that is no stream", 1, 7,
       [](Setup& s) { file_late(s, 5, 2'000), file_late(s, 6, 1); }},
  };
}

Scenarios header() {
  return {
      {"rtp.header", "version 1", 1, 6, [](Setup& s) { s[6].tamper = [](Buffer& b) { b[0] = 0x40; }; }},
      {"rtp.header", "a padding count of 0", 1, 6,
       [](Setup& s) { s[6].padding = 4, s[6].tamper = [](Buffer& b) { b.back() = 0; }; }},
      {"rtp.header", "padding longer than the payload", 1, 6,
       [](Setup& s) { s[6].padding = 4, s[6].tamper = [](Buffer& b) { b.back() = 33; }; }},
      {"rtp.header", "an extension past the end", 1, 6,
       [](Setup& s) { s[6].extension = from_hex("BEDE 0008"); }},
      {"rtp.header", "an element past its extension", 1, 6,
       [](Setup& s) { s[6].extension = from_hex("BEDE 0001 13AABBCC"); }},
      {"rtp.header", "CSRCs past the end", 1, 6,
       [](Setup& s) { s[6].tamper = [](Buffer& b) { b[0] |= 8; }; }},
      {"rtp.header", "a runt", 1, 7,
       [](Setup& s) {
         Packet runt = s[6];
         runt.tamper = [](Buffer& b) { b.resize(11); };
         merge(s.packets, {runt});
       }},
      {"rtp.header", "ST 2110-41 with an extension that is not RFC 8285", 1, 6,
       [](Setup& s) { s.packets = FmxSender{}.packets(), s[6].extension = from_hex("ABCD 0001 00000000"); }},
      {"rtp.header", "padding, CSRCs and extensions", 0, 0,
       [](Setup& s) {
         s.each(
             [](Packet& p) { p.padding = 255, p.csrcs = 15, p.extension = from_hex("BEDE 0001 12AABBCC"); });
         s[6].extension = from_hex("1000 0001 0102AABB");
         s[7].extension = from_hex("ABCD 0001 FFFFFFFF");
       }},
      {"rtp.header", "RTCP in the flow", 0, 0,
       [](Setup& s) {
         Packet report = s[6];
         report.body = Packet::Body::raw_udp;
         report.raw = from_hex("80C8 0006 5EED0001 0000000000000000 00000000 00000000 00000000");
         merge(s.packets, {report});
       }},
      {"rtp.payload-type", "95", 48, 1, [](Setup& s) { s.each([](Packet& p) { p.payload_type = 95; }); }},
      {"rtp.payload-type", "96", 0, 0, [](Setup& s) { s.each([](Packet& p) { p.payload_type = 96; }); }},
      {"rtp.payload-type", "127", 0, 0, [](Setup& s) { s.each([](Packet& p) { p.payload_type = 127; }); }},
  };
}

Scenarios sequence() {
  return {
      {"rtp.loss", "a marker packet", 1, 6, [](Setup& s) { s.lose(6); }},
      {"rtp.loss", "three whole frames", 12, 9, [](Setup& s) { s.lose(9, 12); }},
      {"rtp.loss", "a long outage", 400, 41,
       [](Setup& s) { s.packets = AncSender{.frames = 120}.packets(), s.lose(41, 400); }},
      {"rtp.loss", "across a wrap", 4, 9,
       [](Setup& s) { s.packets = AncSender{.first_sequence = 65526}.packets(), s.lose(9, 4); }},
      {"rtp.loss", "the start and end of the capture", 0, 0, [](Setup& s) { s.lose(48), s.lose(1, 3); }},
      {"rtp.loss", "a wrap of all 32 bits", 0, 0,
       [](Setup& s) { s.packets = AncSender{.first_sequence = 0xFFFFFFF0}.packets(); }},
      {"rtp.duplicate", "a marker packet twice", 1, 7, [](Setup& s) { merge(s.packets, {s[6]}); }},
      {"rtp.duplicate", "a copy two frames late", 1, 15,
       [](Setup& s) {
         Packet copy = s[6];
         copy.time = s[14].time + 1000;
         merge(s.packets, {copy});
       }},
      {"rtp.duplicate", "every packet on two capture interfaces", 0, 0,
       [](Setup& s) {
         Capture copies = s.packets;
         for (Packet& copy : copies) copy.interface = 1, copy.time += 3000;
         merge(s.packets, copies);
       }},
      {"rtp.reorder", "the marker packet first", 1, 6, [](Setup& s) { s.swap(5, 6); }},
      {"rtp.reorder", "the first two packets", 1, 2, [](Setup& s) { s.swap(1, 2); }},
      {"rtp.reorder", "across fields", 3, 7, [](Setup& s) { s.swap(6, 9), s.options["clock"] = "unlocked"; }},
      {"rtp.reorder", "a wrap of the low 16 bits", 0, 0,
       [](Setup& s) { s.packets = AncSender{.first_sequence = 65530}.packets(); }},
      {"rtp.ssrc-change", "with the sequence going on", 1, 25,
       [](Setup& s) { from_frame(s, 25, [](Packet& p) { p.ssrc = 7; }); }},
      {"rtp.ssrc-change", "a restart in mid-frame", 1, 22,
       [](Setup& s) {
         s.lose(22, 9), from_frame(s, 22, [](Packet& p) { p.ssrc = 7, p.sequence += 0x12345678; });
       }},
      {"rtp.ssrc-change", "an SSRC of zero throughout", 0, 0,
       [](Setup& s) { s.each([](Packet& p) { p.ssrc = 0; }); }},
      {"rtp.restart", "numbers from zero again", 1, 21,
       [](Setup& s) { s.lose(21, 8), from_frame(s, 21, [](Packet& p) { p.sequence -= 1028; }); }},
      {"rtp.restart", "a jump that no loss explains", 1, 25,
       [](Setup& s) { from_frame(s, 25, [](Packet& p) { p.sequence += 20000; }); }},
      {"rtp.restart",
       "a burst of loss",
       0,
       0,
       [](Setup& s) { from_frame(s, 25, [](Packet& p) { p.sequence += 64; }); },
       {"rtp.loss"}},
  };
}

void shift_field(Setup& s, std::size_t frame, int ticks) {
  for (Packet* packet : {&s[frame], &s[frame + 1]}) packet->timestamp += static_cast<std::uint32_t>(ticks);
}

Scenarios timestamps() {
  const auto shift_all = [](Setup& s, int ticks) {
    s.each([=](Packet& p) { p.timestamp += static_cast<std::uint32_t>(ticks); });
  };
  const auto ptp_and_shift = [=](Setup& s, int ticks) {
    shift_all(s, ticks);
    merge(s.packets, PtpLeader{}.packets(s.packets));
  };
  return {
      {"rtp.timestamp-step", "one field a tick late", 2, 9, [](Setup& s) { shift_field(s, 9, 1); }},
      {"rtp.timestamp-step", "one field off by over half", 2, 9, [](Setup& s) { shift_field(s, 9, 1000); }},
      {"rtp.timestamp-step", "one frame off by exactly half", 2, 9,
       [](Setup& s) { s.packets = AncSender{"1080p25"}.packets(), shift_field(s, 9, 1800); }},
      {"rtp.timestamp-step", "a lasting shift", 1, 25,
       [](Setup& s) { from_frame(s, 25, [](Packet& p) { p.timestamp += 100; }); }},
      {"rtp.timestamp-step", "one packet of a field", 1, 10, [](Setup& s) { s[10].timestamp += 5; }},
      {"rtp.timestamp-step", "one field two frames back", 1, 21, [](Setup& s) { shift_field(s, 21, -7200); }},
      {"rtp.timestamp-step", "a leap of a minute", 1, 25,
       [](Setup& s) {
         from_frame(s, 25, [](Packet& p) { p.timestamp += 5'400'000; }), s.options["clock"] = "unlocked";
       }},
      {"rtp.timestamp-step", "1501 and 1502", 0, 0,
       [](Setup& s) { s.packets = AncSender{"1080p59.94"}.packets(); }},
      {"rtp.timestamp-step", "3753 and 3754", 0, 0,
       [](Setup& s) { s.packets = AncSender{"1080p23.98"}.packets(); }},
      // 37719 x 2^32 ticks are 1 800 020 793.75 s.
      {"rtp.timestamp-step", "a wrap", 0, 0,
       [](Setup& s) {
         s.packets = AncSender{.format = "1080i59.94", .frames = 40, .start = 1'800'020'793}.packets();
       }},
      {"rtp.timestamp-grid", "two ticks off", 24, 1, [=](Setup& s) { shift_all(s, 2); }},
      {"rtp.timestamp-grid", "always 1501 at 59.94", 3, 7,
       [](Setup& s) {
         s.packets = AncSender{"1080p59.94"}.packets();
         s.each([](Packet& p) { p.timestamp = (p.sequence - 1000) / 2 * 1501; });
       }},
      {"rtp.timestamp-grid", "one tick off", 0, 0, [=](Setup& s) { shift_all(s, 1); }},
      {"rtp.clock-offset", "timestamps on UTC", 48, 1,
       [=](Setup& s) { shift_all(s, -37 * 90000), s.options["clock"] = "tai"; }},
      {"rtp.clock-offset", "1.04 s behind the PTP in the capture", 48, 6,
       [=](Setup& s) { ptp_and_shift(s, -26 * 3600); }},
      {"rtp.clock-offset",
       "0.96 s behind",
       0,
       0,
       [=](Setup& s) { ptp_and_shift(s, -24 * 3600); },
       {"timing.late"}},
      {"rtp.clock-offset", "a sender on its own clock", 0, 0,
       [=](Setup& s) {
         ptp_and_shift(s, 123'456'789), s.sdp = replaced(AncSender{}.sdp(), "direct=0", "sender");
       }},
  };
}

}  // namespace

Scenarios transport_scenarios() { return joined({network(), header(), sequence(), timestamps()}); }

}  // namespace ancscope::testdata
