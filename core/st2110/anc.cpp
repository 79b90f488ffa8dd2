#include "core/st2110/anc.hpp"

#include <fmt/format.h>

namespace ancscope {

// NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): storage is filled as far as `found`.
AncPayload::AncPayload(const PayloadView& payload) {
  const Bytes bytes = payload.bytes;
  if (bytes.size() < kAncHeaderSize) {
    if (payload.sent_size < kAncHeaderSize) framing = Framing::no_header;
    return;
  }
  has_header = true;
  extended_sequence = extended_sequence_of(bytes);
  length = be16(bytes, 2);
  anc_count = bytes[4];
  field = field_of(bytes);
  reserved = be32(bytes, 4) & 0x3FFFFF;
  const std::size_t declared = kAncHeaderSize + length;
  length_ok = payload.size_known ? declared == payload.sent_size : declared <= payload.sent_size;
  // With unreadable padding, Length is the only witness of where the payload ends.
  const std::size_t end = payload.size_known || !length_ok ? payload.sent_size : declared;

  std::size_t at = kAncHeaderSize;
  std::size_t count = 0;
  for (; count < anc_count && at + 8 <= bytes.size(); ++count) {
    AncPacket& packet = storage[count];
    packet.location = {be32(bytes, at)};
    packet.head = be32(bytes, at + 4);
    packet.at = static_cast<std::uint32_t>(at);
    packet.size = static_cast<std::uint32_t>(anc_packet_size(packet.data_count()));
    at += packet.size;
  }
  used = at;
  found = count;
  if (at + (anc_count - count) * anc_packet_size(0) > end) {
    framing = Framing::overrun;
  } else if (count == anc_count) {
    framing = at == end ? Framing::exact : Framing::surplus;
  }
}

std::string to_text(Location location) {
  std::string text = location.exact_line()                       ? fmt::format("line {}", location.line())
                     : location.line() == Location::kAnyVancLine ? "any VANC line"
                     : location.line() == Location::kAnyLine     ? "any line"
                                                                 : "a line past 2044";
  if (location.exact_offset()) text += fmt::format(", offset {}", location.offset());
  if (location.offset() == Location::kHanc) text += ", HANC";
  if (location.offset() == Location::kVanc) text += ", VANC";
  return text;
}

}  // namespace ancscope
