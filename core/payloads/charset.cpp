#include "core/payloads/charset.hpp"

#include "core/text.hpp"

namespace ancscope {
namespace {

// Both bytes of a code run from A1 to FE. cmake/euc_kr.cmake makes the table.
constexpr unsigned kFirstByte = 0xA1, kByteValues = 94;
constexpr char16_t kEucKr[] =
#include "euc_kr.inc"
    ;
static_assert(std::size(kEucKr) == kByteValues * kByteValues + 1);

constexpr std::uint16_t kFirstSyllable = 0xAC00, kLastSyllable = 0xD7A3;
// In characters. The counts are halved here, so that the choice follows a change of source.
constexpr std::uint8_t kRecentSyllables = 32;
// Most of Unicode's syllables are not valid EUC-KR. Text in EUC-KR has hardly any such code, so it is Unicode
// when more than one in this many is.
constexpr unsigned kSyllablesPerStray = 4;

}  // namespace

char32_t from_euc_kr(std::uint16_t code) {
  const unsigned row = (code >> 8U) - kFirstByte, cell = (code & 0xFFU) - kFirstByte;
  if (row >= kByteValues || cell >= kByteValues) return 0;
  const char32_t character = kEucKr[row * kByteValues + cell];
  return character == U' ' ? 0 : character;
}

void CharsetChoice::set_language(std::string_view language) {
  korean_ = equal_ignoring_case(language, "kor") || equal_ignoring_case(language, "ko");
}

void CharsetChoice::add(std::uint16_t code) {
  if (code < kFirstSyllable || code > kLastSyllable) return;
  if (from_euc_kr(code) == 0) ++only_unicode_;
  if (++syllables_ < kRecentSyllables) return;
  syllables_ /= 2;
  only_unicode_ /= 2;
}

Charset CharsetChoice::chosen(Charset asked_for) const {
  const bool may_be_euc_kr = asked_for == Charset::automatic ? korean_ : asked_for == Charset::euc_kr;
  return may_be_euc_kr && only_unicode_ * kSyllablesPerStray <= syllables_ ? Charset::euc_kr
                                                                           : Charset::unicode;
}

}  // namespace ancscope
