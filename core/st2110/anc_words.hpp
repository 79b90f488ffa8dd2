// The ten-bit words of one ANC packet: unpacking them, and the sums that RFC 8331 2.1 defines.
#pragma once

#include <array>
#include <cstdint>

#include "core/st2110/anc.hpp"

namespace ancscope {

struct AncWords {
  // The low eight bits of DID, SDID, Data_Count and each user data word, with room to write past them.
  std::array<std::uint8_t, 288> low_bytes;
  std::uint8_t data_count;
  std::uint16_t checksum;
  std::uint16_t expected_checksum;
  // A word from DID to the last user data word is 000 to 003 or 3FC to 3FF.
  bool has_protected_value;
  bool align_is_zero;

  Bytes user_data() const { return Bytes(low_bytes).subspan(3, data_count); }
  bool checksum_ok() const { return checksum == expected_checksum; }
  bool faultless() const { return checksum_ok() && align_is_zero && !has_protected_value; }
};

// Word `index` of a packet that lies within `payload`. DID is word 0.
constexpr std::uint16_t anc_word(Bytes payload, const AncPacket& packet, std::size_t index) {
  const std::size_t bit = index * 10;
  return be16(payload, packet.at + 4 + bit / 8) >> (6 - bit % 8) & 0x3FF;
}

constexpr bool is_protected_value(std::uint16_t word) { return word < 4 || word >= 0x3FC; }

// The Checksum_Word for words whose sum is `sum`.
constexpr std::uint16_t checksum_word(unsigned sum) {
  return static_cast<std::uint16_t>((sum & 0x1FF) | (~sum & 0x100) << 1);
}

// `packet` must lie within `payload`.
void unpack_words(Bytes payload, const AncPacket& packet, AncWords& words);
// The same without vector instructions, for processors that lack them.
void unpack_words_portably(Bytes payload, const AncPacket& packet, AncWords& words);

}  // namespace ancscope
