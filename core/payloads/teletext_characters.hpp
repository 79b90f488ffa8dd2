// The character sets of teletext: EN 300 706 clause 15.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace ancscope {

// The upper four bits of a designation code (Table 32). A page header gives only the lower three.
enum class TeletextRegion : std::uint8_t {
  western = 0,
  polish = 1,
  turkish = 2,
  balkan = 3,
  cyrillic = 4,
  greek = 6,
  arabic = 8,
  hebrew = 10
};

constexpr TeletextRegion kTeletextRegions[] = {
    TeletextRegion::western,  TeletextRegion::polish, TeletextRegion::turkish, TeletextRegion::balkan,
    TeletextRegion::cyrillic, TeletextRegion::greek,  TeletextRegion::arabic,  TeletextRegion::hebrew};

constexpr std::string_view to_text(TeletextRegion region) {
  constexpr std::string_view kNames[] = {"western", "polish", "turkish", "balkan", "cyrillic", "",
                                         "greek",   "",       "arabic",  "",       "hebrew"};
  return kNames[static_cast<std::size_t>(region)];
}

// A G0 set with its national option, and the G2 set beside it. Codes are from 20 to 7F.
class TeletextCharacters {
 public:
  // A reserved code gives Latin without a national option.
  explicit TeletextCharacters(unsigned designation);

  static bool is_defined(unsigned designation);

  // Such as "English" or "Ukrainian Cyrillic".
  std::string_view name() const;

  char32_t primary(std::uint8_t code) const;
  // As packet X/26 addresses G0: without the national option, and with diacritical mark 1 to 15 or none.
  std::u32string marked(std::uint8_t code, unsigned mark) const;
  char32_t supplementary(std::uint8_t code) const;

 private:
  char32_t plain(std::uint8_t code) const;

  unsigned region_;
  // A letter of the table of designations.
  char set_;
};

}  // namespace ancscope
