// The ten-bit words of one ANC packet: unpacking them, and the sums that RFC 8331 2.1 defines.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/st2110/anc.hpp"

namespace ancscope {

// The bytes of one ANC packet, from its location to the end of its word_align. Only in() makes one, and takes
// the size from the packet's own Data_Count. So whoever holds one may read all of its words.
class WholeAncPacket {
 public:
  // The packet that starts `at` bytes into `payload`, or nothing if any of it lies outside.
  static constexpr std::optional<WholeAncPacket> in(Bytes payload, std::size_t at) {
    if (at > payload.size() || payload.size() - at < anc_packet_size(0)) return {};
    const std::uint8_t data_count = AncHead{be32(payload, at + 4)}.data_count();
    const std::size_t size = anc_packet_size(data_count);
    if (payload.size() - at < size) return {};
    return WholeAncPacket(payload.subspan(at, size), data_count);
  }

  constexpr Bytes bytes() const { return bytes_; }
  constexpr std::uint8_t data_count() const { return data_count_; }
  // DID is word 0, and the checksum is the last.
  constexpr std::uint16_t word(std::size_t index) const {
    assert(index < data_count_ + std::size_t{4});
    const std::size_t bit = index * 10;
    return be16(bytes_, 4 + bit / 8) >> (6 - bit % 8) & 0x3FF;
  }

 private:
  constexpr WholeAncPacket(Bytes bytes, std::uint8_t data_count) : bytes_(bytes), data_count_(data_count) {}

  Bytes bytes_;
  std::uint8_t data_count_;
};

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

constexpr bool is_protected_value(std::uint16_t word) { return word < 4 || word >= 0x3FC; }

// The Checksum_Word for words whose sum is `sum`.
constexpr std::uint16_t checksum_word(unsigned sum) {
  return static_cast<std::uint16_t>((sum & 0x1FF) | (~sum & 0x100) << 1);
}

void unpack_words(const WholeAncPacket& packet, AncWords& words);
// The same without vector instructions, for processors that lack them.
void unpack_words_portably(const WholeAncPacket& packet, AncWords& words);

// Whether a whole ANC packet with a right checksum starts `at` bytes into `payload`.
bool has_right_checksum(Bytes payload, std::size_t at);

}  // namespace ancscope
