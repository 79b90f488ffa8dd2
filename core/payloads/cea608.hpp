// CEA-608 byte pairs, wherever they ride.
#pragma once

#include <array>
#include <string>

#include "core/payloads/common.hpp"

namespace ancscope {

// Two bytes without their parity bits.
struct CaptionPair {
  enum class Kind : std::uint8_t {
    filler,
    characters,
    extended_data,
    special_character,
    extended_character,
    command,
    tab,
    mid_row,
    preamble,
    other
  };

  // The second byte of a Kind::command.
  enum Command : std::uint8_t {
    resume_loading = 0x20,
    backspace = 0x21,
    delete_to_end_of_row = 0x24,
    roll_up_2 = 0x25,
    roll_up_3 = 0x26,
    roll_up_4 = 0x27,
    resume_direct = 0x29,
    text_restart = 0x2A,
    resume_text = 0x2B,
    erase_displayed = 0x2C,
    carriage_return = 0x2D,
    erase_hidden = 0x2E,
    end_of_caption = 0x2F,
  };

  std::uint8_t first;
  std::uint8_t second;

  constexpr CaptionPair(std::uint8_t a, std::uint8_t b) : first(a & 0x7F), second(b & 0x7F) {}
  constexpr bool operator==(const CaptionPair&) const = default;

  constexpr bool is_control() const { return first >= 0x10 && first < 0x20; }
  // Of a control code: 0 or 1 within its field.
  constexpr int channel() const { return first >> 3 & 1; }
  Kind kind() const;
  // Of a preamble: 1 to 15, and the column from 0.
  int row() const;
  int indent() const { return (second & 0x10) != 0 ? 4 * (second >> 1 & 7) : 0; }
  // What it adds to the screen; 0 for nothing.
  std::array<char32_t, 2> characters() const;
};

// Reports the two bytes at `at`, of field 0 or 1, and returns their text.
std::string describe_pair(Bytes bytes, std::size_t at, int field, Describer& out);

// Checks pairs, and remembers which channels they speak on.
class PairWatcher {
 public:
  void add(Bytes bytes, std::size_t at, int field, Checker& out) {
    if (be16(bytes, at) != 0x8080) add_other(bytes, at, field, out);
  }
  // "CC1", "CC3", "XDS".
  std::vector<std::string> channels() const;

 private:
  void add_other(Bytes bytes, std::size_t at, int field, Checker& out);

  // Bits 0 to 3 for CC1 to CC4, and 4 for XDS.
  unsigned channels_ = 0;
};

// The field, 0 or 1, of an ST 334-1 packet's pair.
constexpr int field_of_cea608_packet(Bytes data) { return (data[0] & 0x80) != 0 ? 0 : 1; }

}  // namespace ancscope
