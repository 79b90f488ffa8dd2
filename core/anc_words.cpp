#include "core/anc_words.hpp"

namespace ancscope {

void unpack_words(Bytes payload, const AncPacket& packet, AncWords& words) {
  const std::size_t summed = packet.data_count() + std::size_t{3};
  unsigned sum = 0;
  bool has_protected = false;
  for (std::size_t i = 0; i < summed; ++i) {
    const std::uint16_t word = anc_word(payload, packet, i);
    words.low_bytes[i] = static_cast<std::uint8_t>(word);
    sum += word;
    has_protected |= is_protected_value(word);
  }
  const std::size_t align_bits = (packet.size - 4) * std::size_t{8} - (summed + 1) * 10;
  words.data_count = packet.data_count();
  words.checksum = anc_word(payload, packet, summed);
  words.expected_checksum = checksum_word(sum);
  words.has_protected_value = has_protected;
  words.align_is_zero = (be32(payload, packet.at + packet.size - 4) & ((1U << align_bits) - 1)) == 0;
}

}  // namespace ancscope
