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
                   "1000 22EB 00000001 2000 0005 00000000 0000 0001 0C00000000000000")};
}

std::vector<Form> stamped_forms(std::int64_t shift) {
  const auto form = [shift](const std::string& name, const std::string& source, auto stamp, bool option) {
    const auto framing = [=](const Packet& packet) {
      return stamp(packet, static_cast<std::uint64_t>(packet.time + shift), option);
    };
    return Form{name, {.framing = framing}, source};
  };
  return {
      form("Arista, 64 bits", "arista", arista, true), form("Arista, 48 bits", "arista", arista, false),
      form("Metamako", "metamako", metamako, false),   form("Metamako with FCS", "metamako", metamako, true),
      form("Exablaze", "exablaze", exablaze, false),   form("Exablaze with FCS", "exablaze", exablaze, true)};
}

}  // namespace ancscope::testdata
