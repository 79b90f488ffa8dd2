#include "synth/captions/caption_format.hpp"

namespace ancscope::synth {
namespace {

// What a 4:3 picture has room for, and so any.
constexpr std::size_t kWindowColumns = 32;
constexpr std::uint8_t kEndOfText = 0x03, kExtendedSet = 0x10, kMusicNote = 0x7F, kDisplayWindows = 0x89,
                       kDeleteWindows = 0x8C, kSetPenAttributes = 0x90, kSetPenLocation = 0x92,
                       kDefineWindow = 0x98;

Buffer dtvcc_bytes(std::initializer_list<std::size_t> values) {
  Buffer bytes;
  for (const std::size_t value : values) put(bytes, value, 1);
  return bytes;
}

// Empty if it is in none of G0, G1 and G2.
Buffer dtvcc_character(char32_t character) {
  constexpr std::u32string_view kG2 = U"…ŠŒ█‘’“”•™šœ℠Ÿ⅛⅜⅝⅞│┐└─┘┌";
  constexpr std::array<std::uint8_t, kG2.size()> kG2Codes{0x25, 0x2A, 0x2C, 0x30, 0x31, 0x32, 0x33, 0x34,
                                                          0x35, 0x39, 0x3A, 0x3C, 0x3D, 0x3F, 0x76, 0x77,
                                                          0x78, 0x79, 0x7A, 0x7B, 0x7C, 0x7D, 0x7E, 0x7F};
  if ((character >= 0x20 && character < 0x7F) || (character >= 0xA0 && character <= 0xFF))
    return dtvcc_bytes({character});
  if (character == U'♪') return {kMusicNote};
  const std::size_t at = kG2.find(character);
  return at == std::u32string_view::npos ? Buffer() : Buffer{kExtendedSet, kG2Codes.at(at)};
}

// Hidden, with its rows and columns locked, and held by the middle of its upper or lower edge at a place
// given in per cent. Window style 2 and pen style 1 are pop-up text on black, in a clear window.
Buffer window_definition(std::size_t window, std::size_t rows, std::size_t columns, bool top) {
  constexpr std::size_t kLocked = 0x18, kRelative = 0x80, kUpperMiddle = 1, kLowerMiddle = 7,
                        kStyles = 2 << 3 | 1;
  return dtvcc_bytes({kDefineWindow + window, kLocked, kRelative | (top ? 5U : 95U), 50,
                      (top ? kUpperMiddle : kLowerMiddle) << 4 | (rows - 1), columns - 1, kStyles});
}

// Dialogue, of the standard size and with no offset.
Buffer pen_attributes(bool italic) { return dtvcc_bytes({kSetPenAttributes, 0x05, italic ? 0x80U : 0U}); }

// Two windows take turns, so that one is written while the other is seen.
CaptionScript window_script(const TextRows& rows, bool top, std::size_t number, std::size_t block_size) {
  const std::size_t window = number % 2, own = window + 1, other = 2 - window;
  CaptionScript script{{{dtvcc_bytes({kDeleteWindows, own})}},
                       {dtvcc_bytes({kDeleteWindows, other, kDisplayWindows, own})},
                       {dtvcc_bytes({kDeleteWindows, own})}};
  const auto add = [&](const Buffer& command) {
    if (script.load.back().front().size() + command.size() > block_size) script.load.emplace_back(1);
    put(script.load.back().front(), command);
  };
  std::size_t columns = 0;
  for (const std::u32string& row : rows) columns = std::max(columns, row.size());
  add(window_definition(window, rows.size(), columns, top));
  bool italic = false;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    add(dtvcc_bytes({kSetPenLocation, i, (columns - rows[i].size()) / 2}));
    for (const char32_t character : rows[i]) {
      if (character != ' ' && std::exchange(italic, is_italic(character)) != is_italic(character))
        add(pen_attributes(italic));
      add(dtvcc_character(upright(character)));
    }
  }
  add({kEndOfText});
  return script;
}

}  // namespace

CaptionFormat cea708_format(int slots_per_second, std::size_t block_size) {
  return {
      .name = "CEA-708",
      .slots_per_second = slots_per_second,
      .has = [](char32_t character) { return !dtvcc_character(character).empty(); },
      .fits = [](std::u32string_view row) { return row.size() <= kWindowColumns; },
      .script = [block_size](const TextRows& rows, bool top,
                             std::size_t number) { return window_script(rows, top, number, block_size); }};
}

}  // namespace ancscope::synth
