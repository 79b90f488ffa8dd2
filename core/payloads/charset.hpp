// The character set of 16-bit CEA-708 text. The standard leaves it open: it is Unicode in most countries, and
// mostly EUC-KR in Korea.
#pragma once

#include <cstdint>
#include <string_view>

namespace ancscope {

enum class Charset : std::uint8_t { automatic, unicode, euc_kr };

constexpr Charset kCharsets[] = {Charset::automatic, Charset::unicode, Charset::euc_kr};

constexpr std::string_view to_text(Charset charset) {
  return charset == Charset::automatic ? "auto" : charset == Charset::unicode ? "unicode" : "euc-kr";
}

// 0 if EUC-KR has no such character.
char32_t from_euc_kr(std::uint16_t code);

// Chooses the character set of one service.
class CharsetChoice {
 public:
  // The ISO 639-2 code that the stream declares.
  void set_language(std::string_view language);
  void add(std::uint16_t code);
  // Never Charset::automatic.
  Charset chosen(Charset asked_for) const;

 private:
  bool korean_ = false;
  // Of the recent codes in the range of Unicode's Hangul syllables: all, and those that are not EUC-KR.
  std::uint8_t syllables_ = 0;
  std::uint8_t only_unicode_ = 0;
};

}  // namespace ancscope
