#include "core/st2110/anc_words.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace ancscope {
namespace {

// DID, SDID, Data_Count and the user data words.
std::size_t summed_words(const WholeAncPacket& packet) { return packet.data_count() + std::size_t{3}; }

[[gnu::always_inline]] inline void read_tail(const WholeAncPacket& packet, unsigned sum, AncWords& words) {
  // The checksum and word_align are at most 40 bits.
  const std::uint64_t end = be64(packet.bytes(), packet.bytes().size() - 8);
  const std::size_t align_bits = (0 - (summed_words(packet) + 1) * 10) % 32;
  words.data_count = packet.data_count();
  words.checksum = end >> align_bits & 0x3FF;
  words.expected_checksum = checksum_word(sum);
  words.align_is_zero = end >> align_bits << align_bits == end;
}

#ifdef __x86_64__
// NOLINTBEGIN(portability-simd-intrinsics): unpack_words_portably() is the alternative.

// The bytes of one load, and so the smallest ANC packet that can be read with it.
constexpr std::size_t kVectorSize = 16;

// Ten bytes make eight words. Each load begins four bytes before those ten, or else ends with the ANC packet,
// so none goes outside the packet.
[[gnu::target("ssse3")]] void unpack_with_ssse3(const WholeAncPacket& packet, AncWords& words) {
  const Bytes bytes = packet.bytes();
  assert(bytes.size() >= kVectorSize);
  const __m128i pairs = _mm_setr_epi8(5, 4, 6, 5, 7, 6, 8, 7, 10, 9, 11, 10, 12, 11, 13, 12);
  const __m128i shifts = _mm_setr_epi16(1, 4, 16, 64, 1, 4, 16, 64);
  const __m128i low_bytes = _mm_setr_epi8(0, 2, 4, 6, 8, 10, 12, 14, 0, 0, 0, 0, 0, 0, 0, 0);
  __m128i sums = _mm_setzero_si128();
  // The least of each lane's words plus four, modulo 1024: below eight for a protected value.
  __m128i least = _mm_set1_epi16(0x3FF);
  const auto add = [&](__m128i ten) {
    sums = _mm_add_epi16(sums, ten);
    least = _mm_min_epi16(least, _mm_and_si128(_mm_add_epi16(ten, _mm_set1_epi16(4)), _mm_set1_epi16(0x3FF)));
  };
  const auto load = [&](std::size_t at) {
    assert(at <= bytes.size() - kVectorSize);
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes.data() + at));
  };

  std::size_t at = 0;
  std::size_t left = summed_words(packet);
  auto* out = words.low_bytes.data();
  const auto unpack_eight = [&](std::size_t from, __m128i order) __attribute__((target("ssse3"))) {
    const __m128i ten = _mm_srli_epi16(_mm_mullo_epi16(_mm_shuffle_epi8(load(from), order), shifts), 6);
    assert(out + 8 <= words.low_bytes.end());
    _mm_storel_epi64(reinterpret_cast<__m128i*>(out), _mm_shuffle_epi8(ten, low_bytes));
    return ten;
  };
  for (; left > 8; left -= 8, at += 10, out += 8) add(unpack_eight(at, pairs));
  const std::size_t from = std::min(at, bytes.size() - kVectorSize);
  const __m128i ten = unpack_eight(from, _mm_add_epi8(pairs, _mm_set1_epi8(static_cast<char>(at - from))));
  // 0x200 adds nothing to a nine-bit sum, and is not protected.
  const __m128i used =
      _mm_cmplt_epi16(_mm_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7), _mm_set1_epi16(static_cast<short>(left)));
  add(_mm_or_si128(_mm_and_si128(used, ten), _mm_andnot_si128(used, _mm_set1_epi16(0x200))));

  sums = _mm_add_epi16(sums, _mm_unpackhi_epi64(sums, sums));
  sums = _mm_add_epi16(sums, _mm_srli_epi64(sums, 32));
  sums = _mm_add_epi16(sums, _mm_srli_epi32(sums, 16));
  words.has_protected_value = _mm_movemask_epi8(_mm_cmplt_epi16(least, _mm_set1_epi16(8))) != 0;
  read_tail(packet, static_cast<unsigned>(_mm_cvtsi128_si32(sums)), words);
}

// NOLINTEND(portability-simd-intrinsics)
#endif

}  // namespace

void unpack_words_portably(const WholeAncPacket& packet, AncWords& words) {
  unsigned sum = 0;
  bool has_protected = false;
  for (std::size_t i = 0; i < summed_words(packet); ++i) {
    const std::uint16_t word = packet.word(i);
    words.low_bytes[i] = static_cast<std::uint8_t>(word);
    sum += word;
    has_protected |= is_protected_value(word);
  }
  words.has_protected_value = has_protected;
  read_tail(packet, sum, words);
}

void unpack_words(const WholeAncPacket& packet, AncWords& words) {
#ifdef __x86_64__
  if (packet.bytes().size() >= kVectorSize && __builtin_cpu_supports("ssse3"))
    return unpack_with_ssse3(packet, words);
#endif
  unpack_words_portably(packet, words);
}

bool has_right_checksum(Bytes payload, std::size_t at) {
  const auto packet = WholeAncPacket::in(payload, at);
  if (!packet) return false;
  AncWords words;
  unpack_words(*packet, words);
  return words.checksum_ok();
}

}  // namespace ancscope
