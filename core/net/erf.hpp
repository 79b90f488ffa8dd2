// What the header of an Endace ERF record says of its frame.
#pragma once

#include "core/net/frame.hpp"

namespace ancscope {

struct ErfHeader {
  // Seconds, with 32 binary places.
  std::uint64_t stamp = 0;
  // The highest bit says that an extension header follows.
  std::uint8_t type = 0;
  std::uint8_t flags = 0;
  std::uint16_t counter = 0;

  // Before this record. Types other than plain Ethernet keep a colour or a hash there.
  constexpr std::uint16_t lost() const { return (type & 0x7F) == 2 ? counter : 0; }
};

constexpr LinkType erf_link_type(std::uint8_t type) {
  switch (type & 0x7F) {
    case 2:
    case 11:
    case 16:
    case 20: return LinkType::ethernet;
    case 22:
    case 23: return LinkType::raw_ip;
    default: return LinkType::unknown;
  }
}

// Gives a frame the record's time, port, link type and mark of damage.
constexpr void apply_erf(const ErfHeader& header, CapturedFrame& frame) {
  constexpr std::uint8_t kReceiveError = 0x10;
  const std::uint64_t nanoseconds = ((header.stamp & 0xFFFFFFFF) * kNanosPerSecond + (1U << 31)) >> 32;
  frame.time = CaptureTime{time_from(header.stamp >> 32, nanoseconds)};
  frame.resolution = 1ns;
  frame.interface = frame.interface * 4 + (header.flags & 3U);
  frame.link = erf_link_type(header.type);
  frame.damaged = frame.damaged || (header.flags & kReceiveError) != 0;
}

}  // namespace ancscope
