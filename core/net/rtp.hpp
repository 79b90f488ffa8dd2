// The RTP header (RFC 3550 5.1) with its CSRCs, extension (RFC 8285) and padding.
#pragma once

#include <cstdint>
#include <string_view>

#include "core/bytes.hpp"

namespace ancscope {

constexpr std::size_t kRtpHeaderSize = 12;

constexpr bool has_rtp_version(Bytes bytes) { return !bytes.empty() && bytes[0] >> 6 == 2; }

constexpr bool is_dynamic_payload_type(std::int64_t type) { return type >= 96 && type <= 127; }

enum class RtpFault : std::uint8_t {
  none,
  too_short,
  version,
  csrc_overrun,
  extension_overrun,
  element,
  padding
};

// An RTP payload, of which the capture may hold only the start.
struct PayloadView {
  Bytes bytes;
  // The size on the wire. Without `size_known`, unreadable padding makes it only an upper bound.
  std::size_t sent_size = 0;
  bool size_known = true;

  static constexpr PayloadView of(Bytes whole) { return {whole, whole.size(), true}; }
  constexpr bool whole() const { return size_known && bytes.size() == sent_size; }
};

struct RtpPacket {
  PayloadView payload;
  std::size_t payload_offset = 0;
  std::uint32_t timestamp = 0;
  std::uint32_t ssrc = 0;
  std::uint16_t sequence = 0;
  std::uint8_t version = 0;
  std::uint8_t payload_type = 0;
  bool marker = false;
  // The twelve fixed bytes were captured.
  bool has_header = false;
  // Where the payload starts is known.
  bool has_payload = false;
  // It has a header extension in neither form of RFC 8285.
  bool foreign_extension = false;
  RtpFault fault = RtpFault::none;
};

// `bytes` is what was captured of a UDP payload of `sent_size` bytes.
RtpPacket parse_rtp(Bytes bytes, std::size_t sent_size);

// RTCP may share a flow with RTP (RFC 5761).
constexpr bool is_rtcp(Bytes bytes, std::size_t sent_size) {
  if (bytes.size() < 4 || bytes[1] < 200 || bytes[1] > 207 || !has_rtp_version(bytes)) return false;
  return (be16(bytes, 2) + std::size_t{1}) * 4 <= sent_size;
}

std::string_view to_text(RtpFault fault);

}  // namespace ancscope
