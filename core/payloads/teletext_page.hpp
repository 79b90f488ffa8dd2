// What a teletext page says, as plain text: Level 1.5 of EN 300 706, with the character sets of X/28 and
// M/29.
#pragma once

#include "core/payloads/teletext.hpp"
#include "core/payloads/teletext_characters.hpp"

namespace ancscope {

// The 40 cells of a packet from X/1 to X/24, under its spacing attributes (12.2).
struct TeletextRow {
  struct Cell {
    // A blank for an attribute or a mosaic.
    std::uint8_t code = ' ';
    bool boxed = false;
    bool second_set = false;
    bool damaged = false;
    // By the double-width character before it.
    bool covered = false;
  };

  explicit TeletextRow(Bytes packet);

  // From the first character to the last.
  unsigned characters(bool only_boxed) const;

  std::array<Cell, 40> cells;
  bool has_box = false;
  bool double_height = false;
};

// A page whose header asks for another character set than its packet X/28 or M/29 does. Televisions differ in
// which of the two they follow.
struct CharacterSetDispute {
  TeletextCharacters by_header;
  TeletextCharacters by_packet;
  TeletextCharacters followed;
  // The packet is M/29, which is for the whole magazine.
  bool of_magazine = false;
};

struct PageText {
  // Those that have text, in UTF-8. A character with wrong parity is U+FFFD.
  std::vector<std::string> rows;
  // Text is left out that no viewer sees: it is outside the boxes of a subtitle, or under a row of double
  // height.
  bool hides_text = false;
  // It is a subtitle with text but no box, of which a television shows nothing.
  bool lacks_box = false;
  std::optional<CharacterSetDispute> dispute;
};

// `page` is as PageAssembler makes it. Of packets with one address, the last holds.
PageText text_of_page(Bytes page, TeletextRegion region);

}  // namespace ancscope
