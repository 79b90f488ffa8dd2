#include "testdata/forms.hpp"

#include <zlib.h>

namespace ancscope::testdata {
namespace {

constexpr std::uint64_t kSecond = 1'000'000'000;

Buffer operator+(Buffer first, const Buffer& second) {
  put(first, second);
  return first;
}

Buffer with_fcs(Buffer frame) {
  put(frame, __builtin_bswap32(static_cast<std::uint32_t>(crc32_z(0, frame.data(), frame.size()))), 4);
  return frame;
}

Buffer padded_frame(const Packet& packet) {
  Buffer frame = frame_of(packet);
  frame.resize(std::max<std::size_t>(frame.size(), 60));
  return frame;
}

// Puts `tag` after the two MAC addresses.
Buffer tagged(const Packet& packet, const Buffer& tag) {
  Buffer frame = frame_of(packet);
  frame.insert(frame.begin() + 12, tag.begin(), tag.end());
  return frame;
}

Form vlan(const std::string& name, std::string_view tag) {
  return {name, {.framing = [tag](const Packet& packet) { return tagged(packet, from_hex(tag)); }}};
}

Form headed(const std::string& name, std::uint32_t linktype, std::string_view header) {
  return {name, {.linktype = linktype, .framing = [header](const Packet& packet) {
                   return from_hex(header) + datagram_of(packet);
                 }}};
}

Form mirrored(const std::string& name, std::string_view gre) {
  return {name, {.framing = [gre](const Packet& packet) {
            return ipv4_frame(47, from_hex(gre) + frame_of(packet));
          }}};
}

Buffer udp_frame(std::uint16_t port, const Buffer& payload) {
  Packet outer{0, flow_of("203.0.113.1:49152", "203.0.113.2:" + std::to_string(port)), Packet::Body::raw_udp};
  outer.raw = payload;
  return frame_of(outer);
}

Buffer labelled_frame(const Buffer& labels) { return from_hex("00005E005303 00005E005301 8847") + labels; }

// `wrap` is given `header` and then the frame, or only its IP datagram.
Form tunnelled(const std::string& name, std::string_view header, Buffer (*inner)(const Packet&),
               const std::function<Buffer(const Buffer&)>& wrap) {
  return {name, {.framing = [=](const Packet& packet) { return wrap(from_hex(header) + inner(packet)); }}};
}

std::function<Buffer(const Buffer&)> to_port(std::uint16_t port) {
  return [port](const Buffer& payload) { return udp_frame(port, payload); };
}

std::function<Buffer(const Buffer&)> as_protocol(int protocol) {
  return [protocol](const Buffer& body) { return ipv4_frame(protocol, body); };
}

// By draft-foschiano-erspan-03 4.3.
Buffer erspan3_header(std::uint64_t time, const ErspanClock& clock) {
  const std::uint64_t count = time / (clock.granularity == 0 ? 100'000 : clock.granularity == 1 ? 100 : 1);
  const bool ieee_1588 = clock.granularity == 2;
  Buffer header = from_hex("2000 0005");
  put(header, ieee_1588 ? time % kSecond : count, 4);
  put(header, clock.granularity << 1 | (clock.platform ? 1U : 0U), 4);
  if (!clock.platform) return header;
  // Platform 1 has a port's index where the others have time, and 4 has nothing.
  const bool has_time = *clock.platform != 1 && *clock.platform != 4;
  put(header, *clock.platform << 26 | 9, 4);
  put(header, !has_time ? 9 : ieee_1588 ? time / kSecond : count >> 32, 4);
  return header;
}

Buffer erspan(const Packet& packet, std::uint64_t time, const ErspanClock& clock) {
  return ipv4_frame(47, from_hex("1000 22EB 00000001") + erspan3_header(time, clock) + frame_of(packet));
}

// The header of a Linux cooked capture, of link type 113 or 276. `device` is an ARPHRD_ type.
Buffer cooked_header(std::uint32_t linktype, unsigned device, unsigned protocol) {
  Buffer header;
  if (linktype == 276) put(header, protocol, 2), put(header, 7, 6);
  if (linktype == 113) put(header, 0, 2);
  put(header, device, 2);
  put(header, from_hex("0004 CB007101 00000000"));
  if (linktype == 113) put(header, protocol, 2);
  return header;
}

Buffer arista(const Packet& packet, std::uint64_t time, bool wide) {
  Buffer header = from_hex(wide ? "D28B 0001 0010" : "D28B 0001 0020");
  put(header, time / kSecond, wide ? 4 : 2);
  put(header, time % kSecond, 4);
  return tagged(packet, header);
}

Buffer metamako(const Packet& packet, std::uint64_t time, bool new_fcs) {
  Buffer frame = with_fcs(padded_frame(packet));
  put(frame, time / kSecond, 4);
  put(frame, time % kSecond, 4);
  put(frame, from_hex("01 0007 03"));
  return new_fcs ? with_fcs(frame) : frame;
}

Buffer exablaze(const Packet& packet, std::uint64_t time, bool new_fcs) {
  Buffer frame = with_fcs(padded_frame(packet)) + from_hex("07 03");
  put(frame, time / kSecond, 4);
  // 2^40 / 10^9 is 2^31 / 1953125.
  put(frame, (time % kSecond << 31) / 1953125, 5);
  put(frame, 0, 1);
  return new_fcs ? with_fcs(frame) : frame;
}

}  // namespace

std::vector<Form> link_forms() {
  return {vlan("VLAN", "8100 0064"),
          vlan("QinQ", "88A8 0064 8100 00C8"),
          vlan("QinQ as 9100", "9100 0064 8100 00C8"),
          vlan("QinQ as 9200", "9200 0064 8100 00C8"),
          vlan("QinQ as 9300", "9300 0064 8100 00C8"),
          vlan("VN-Tag", "8926 0000 0021"),
          vlan("VN-Tag and VLAN", "8926 C005 0000 8100 0064"),
          vlan("E-Tag", "893F 0000 0021 0000 8100 0064"),
          headed("Linux cooked", 113, "0002 0001 0006 020000000001 0000 0800"),
          headed("Linux cooked v2", 276, "0800 0000 00000002 0001 02 06 020000000001 0000"),
          headed("raw IP", 101, ""),
          headed("raw IPv4", 228, ""),
          headed("loopback", 0, "02000000"),
          headed("loopback in network order", 108, "00000002"),
          {"FCS", {.framing = [](const Packet& packet) { return with_fcs(padded_frame(packet)); }}},
          mirrored("ERSPAN I", "0000 88BE"),
          mirrored("ERSPAN II", "1000 88BE 00000001 1000 0005 00000000"),
          mirrored("ERSPAN III", "1000 22EB 00000001 2000 0005 00000000 0000 0000"),
          mirrored("ERSPAN III with a subheader",
                   "1000 22EB 00000001 2000 0005 00000000 0000 0001 0C00000000000000"),
          mirrored("NVGRE", "2000 6558 00000100"),
          tunnelled("IP in GRE", "8000 0800 00000000", datagram_of, as_protocol(47)),
          tunnelled("MPLS in GRE", "0000 8847 00064140", datagram_of, as_protocol(47)),
          tunnelled("IP in IP", "", datagram_of, as_protocol(4)),
          tunnelled("MPLS", "00064040 00065140", datagram_of, labelled_frame),
          tunnelled("pseudowire", "00064140", frame_of, labelled_frame),
          tunnelled("pseudowire with a control word", "00064140 00000001", frame_of, labelled_frame),
          tunnelled("MPLS in UDP", "00064140", datagram_of, to_port(6635)),
          tunnelled("GRE in UDP", "0000 6558", frame_of, to_port(4754)),
          tunnelled("VXLAN", "08000000 00000100", frame_of, to_port(4789)),
          tunnelled("VXLAN on another port", "08000000 00000100", frame_of, to_port(250)),
          tunnelled("VXLAN of Linux", "88000010 00000100", frame_of, to_port(8472)),
          tunnelled("Geneve", "0200 6558 00000100 01020301 00000000", frame_of, to_port(6081)),
          tunnelled("TZSP", "01 00 0001 00 0A 01 FF 01", frame_of, to_port(37008)),
          tunnelled("ERSPAN II in IPv6", "1000 88BE 00000001 1000 0005 00000000", frame_of,
                    [](const Buffer& gre) { return ipv6_frame(47, gre); })};
}

std::vector<Form> gre_device_forms() {
  std::vector<Form> forms;
  for (const std::uint32_t linktype : {113U, 276U}) {
    for (const unsigned device : {778U, 823U}) {
      const auto add = [&](const std::string& name, unsigned protocol,
                           const std::function<Buffer(const Packet&)>& payload,
                           const std::string& source = "") {
        const auto framing = [=](const Packet& packet) {
          return cooked_header(linktype, device, protocol) + payload(packet);
        };
        forms.push_back(
            {name + " on device type " + std::to_string(device) + " in link type " + std::to_string(linktype),
             {.linktype = linktype, .framing = framing},
             source});
      };
      add("IP", 0x0800, datagram_of);
      add("Ethernet", 0x6558, frame_of);
      add("ERSPAN I", 0x88BE, frame_of);
      add("ERSPAN II", 0x88BE,
          [](const Packet& packet) { return from_hex("1000 0005 00000000") + frame_of(packet); });
      add(
          "ERSPAN III", 0x22EB,
          [](const Packet& packet) {
            return erspan3_header(static_cast<std::uint64_t>(packet.time), {5, 2}) + frame_of(packet);
          },
          "erspan");
    }
  }
  return forms;
}

Form erspan_stamped(const ErspanClock& clock, std::int64_t shift) {
  const auto framing = [=](const Packet& packet) {
    return erspan(packet, static_cast<std::uint64_t>(packet.time + shift), clock);
  };
  const std::string platform =
      clock.platform ? "platform " + std::to_string(*clock.platform) : "no subheader";
  return {"ERSPAN III, " + platform + ", granularity " + std::to_string(clock.granularity),
          {.framing = framing},
          "erspan"};
}

Form erspan_without_seconds(std::int64_t shift) { return erspan_stamped({{}, 2}, shift); }

Buffer erf_record(const Packet& packet) {
  const Buffer frame = with_fcs(padded_frame(packet));
  const auto time = static_cast<std::uint64_t>(packet.time);
  Buffer record;
  put(record, __builtin_bswap64(time / kSecond << 32 | (time % kSecond << 32) / kSecond), 8);
  // Ethernet with one extension header, of varying length.
  put(record, 0x8204U | (packet.flags != 0 ? 0x10U : 0U), 2);
  const std::size_t size = (26 + frame.size() + 7) / 8 * 8;
  put(record, size, 2);
  put(record, packet.drops_before, 2);
  put(record, frame.size(), 2);
  record = record + from_hex("1100000000000000 0000") + frame;
  record.resize(size);
  return record;
}

Buffer as_erf(const Capture& capture) {
  Buffer file;
  for (const Packet& packet : capture) put(file, erf_record(packet));
  return file;
}

std::vector<Form> stamped_forms(std::int64_t shift) {
  const auto form = [shift](const std::string& name, const std::string& source, auto stamp, auto option) {
    const auto framing = [=](const Packet& packet) {
      return stamp(packet, static_cast<std::uint64_t>(packet.time + shift), option);
    };
    return Form{name, {.framing = framing}, source};
  };
  const auto in_vxlan = [](Form inner) {
    inner.name += " in VXLAN";
    inner.interface.framing = [framing = inner.interface.framing](const Packet& packet) {
      return udp_frame(4789, from_hex("08000000 00000100") + framing(packet));
    };
    return inner;
  };
  return {erspan_stamped({3, 2}, shift),
          erspan_stamped({7, 3}, shift),
          in_vxlan(form("Arista", "arista", arista, true)),
          in_vxlan(form("Metamako", "metamako", metamako, true)),
          form("Arista, 64 bits", "arista", arista, true),
          form("Arista, 48 bits", "arista", arista, false),
          form("Metamako", "metamako", metamako, false),
          form("Metamako with FCS", "metamako", metamako, true),
          form("Exablaze", "exablaze", exablaze, false),
          form("Exablaze with FCS", "exablaze", exablaze, true)};
}

}  // namespace ancscope::testdata
