// The RFC 8331 payload: its header, and where each ANC packet lies.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <string>

#include "core/bytes.hpp"
#include "core/net/rtp.hpp"

namespace ancscope {

constexpr std::size_t kAncHeaderSize = 8;

// The F bits.
enum class FieldBits : std::uint8_t { unspecified = 0, invalid = 1, first = 2, second = 3 };

// Of a payload that has its header.
constexpr std::uint16_t extended_sequence_of(Bytes payload) { return be16(payload, 0); }
constexpr FieldBits field_of(Bytes payload) { return static_cast<FieldBits>(payload[5] >> 6); }

// The first word of an ANC packet: C, Line_Number, Horizontal_Offset, S and StreamNum.
struct Location {
  // Special values of Line_Number and Horizontal_Offset (RFC 8331 2.1).
  static constexpr unsigned kAnyLine = 0x7FF, kAnyVancLine = 0x7FE, kLargeLine = 0x7FD;
  static constexpr unsigned kAnyOffset = 0xFFF, kHanc = 0xFFE, kVanc = 0xFFD, kLargeOffset = 0xFFC;

  std::uint32_t word;

  static constexpr Location at(unsigned line, unsigned offset) { return {line << 20 | offset << 8}; }

  constexpr bool chroma() const { return word >> 31 != 0; }
  constexpr unsigned line() const { return word >> 20 & 0x7FF; }
  constexpr unsigned offset() const { return word >> 8 & 0xFFF; }
  constexpr bool has_stream() const { return (word & 0x80) != 0; }
  constexpr unsigned stream() const { return word & 0x7F; }
  constexpr bool exact_line() const { return line() < kLargeLine; }
  constexpr bool exact_offset() const { return offset() < kLargeOffset; }
  constexpr bool operator==(const Location&) const = default;
};

// An 8-bit value as a ten-bit word: b8 is its even parity and b9 the inverse of b8.
constexpr std::uint16_t with_parity(std::uint8_t value) {
  return static_cast<std::uint16_t>(value | (__builtin_parity(value) != 0 ? 0x100 : 0x200));
}

// By ten-bit word.
inline constexpr auto kParityHolds = [] {
  std::array<bool, 1024> holds{};
  for (unsigned value = 0; value < 256; ++value) holds[with_parity(static_cast<std::uint8_t>(value))] = true;
  return holds;
}();

constexpr bool parity_holds(std::uint16_t word) { return word < kParityHolds.size() && kParityHolds[word]; }

// DID and SDID as one number, DID high. A Type 1 packet has no SDID, and is labelled with 0 (RFC 8331 3.1).
using AncType = std::uint16_t;

constexpr AncType kTimecodeType = 0x6060, kHighRateTimecodeType = 0x6061;

constexpr AncType anc_type(std::uint8_t did, std::uint8_t sdid) {
  return static_cast<AncType>(did << 8 | (did >= 0x80 ? 0 : sdid));
}

// The bytes that an ANC packet takes: its location, the ten-bit words and word_align.
constexpr std::size_t anc_packet_size(std::size_t data_count) {
  return 4 + ((data_count + 4) * 10 + 31) / 32 * 4;
}

// The 32 bits after the location: DID, SDID, Data_Count and two more.
struct AncHead {
  std::uint32_t head;

  constexpr std::uint16_t did_word() const { return static_cast<std::uint16_t>(head >> 22); }
  constexpr std::uint16_t sdid_word() const { return head >> 12 & 0x3FF; }
  constexpr std::uint16_t count_word() const { return head >> 2 & 0x3FF; }
  constexpr std::uint8_t did() const { return static_cast<std::uint8_t>(did_word()); }
  constexpr std::uint8_t sdid() const { return static_cast<std::uint8_t>(sdid_word()); }
  constexpr std::uint8_t data_count() const { return static_cast<std::uint8_t>(count_word()); }
  constexpr bool is_type1() const { return did() >= 0x80; }
  constexpr AncType type() const { return anc_type(did(), sdid()); }
  constexpr bool parity_ok() const {
    return parity_holds(did_word()) && parity_holds(sdid_word()) && parity_holds(count_word());
  }
};

// What the headers say of one ANC packet, and where they put it. Its words are read through a WholeAncPacket.
// It has no initialisers, so that AncPayload costs nothing to make.
struct AncPacket : AncHead {
  Location location;
  // Bytes from the start of the payload.
  std::uint32_t at;
  std::uint32_t size;
};

// How ANC_Count and the Data_Counts fit the size of the payload.
enum class Framing : std::uint8_t {
  exact,
  no_header,  // shorter than the payload header
  overrun,    // they ask for more bytes than were sent
  surplus,    // bytes are left over
  unknown,    // the capture ends before it can be told
};

struct AncPayload {
  bool has_header = false;
  std::uint16_t extended_sequence = 0;
  std::uint16_t length = 0;
  std::uint8_t anc_count = 0;
  FieldBits field = FieldBits::unspecified;
  std::uint32_t reserved = 0;
  Framing framing = Framing::unknown;
  // Length agrees with the size of the payload, as far as that is known.
  bool length_ok = true;
  // The bytes that the header and the packets found add up to.
  std::size_t used = 0;
  std::size_t found = 0;
  std::array<AncPacket, 255> storage;

  explicit AncPayload(const PayloadView& payload);

  // Those whose first eight bytes were captured. The last may not be whole.
  std::span<const AncPacket> packets() const { return {storage.data(), found}; }
  bool framing_broken() const { return framing != Framing::exact && framing != Framing::unknown; }
};

// "line 9, HANC" or "line 9, offset 0".
std::string to_text(Location location);

}  // namespace ancscope
