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
  constexpr Kind kind() const;
  // Of a preamble: 1 to 15, and the column from 0.
  int row() const;
  int indent() const { return (second & 0x10) != 0 ? 4 * (second >> 1 & 7) : 0; }
  // What it adds to the screen; 0 for nothing.
  std::array<char32_t, 2> characters() const;
};

constexpr CaptionPair::Kind CaptionPair::kind() const {
  if (first == 0 && second < 0x20) return Kind::filler;
  if (first == 0 || first >= 0x20) return Kind::characters;
  if (first < 0x10) return Kind::extended_data;
  const int code = first & 0x17;
  if (second >= 0x40) return Kind::preamble;
  if (second < 0x20) return Kind::other;
  if (code == 0x11) return second < 0x30 ? Kind::mid_row : Kind::special_character;
  if (code == 0x12 || code == 0x13) return Kind::extended_character;
  if ((code == 0x14 || code == 0x15) && second < 0x30) return Kind::command;
  return code == 0x17 && second >= 0x21 && second <= 0x23 ? Kind::tab : Kind::other;
}

// Of a byte from 20 to 7F.
char32_t basic_character(std::uint8_t code);

// Reports the two bytes at `at`, of field 0 or 1, and returns their text.
std::string describe_pair(Bytes bytes, std::size_t at, int field, Describer& out);

// Gives each pair of one field to its channel. All that counts or shows CEA-608 text goes through this.
class PairRouter {
 public:
  // Within the field: its two caption channels, then its two text services, then this.
  static constexpr std::size_t kExtendedData = 4;

  // `field` is 0 or 1.
  explicit PairRouter(int field) : field_(field), unplaced_(field == 1) {}

  // The two bytes with their parity. Calls `emit(destination, pair)`, at once or for an earlier pair.
  template <class Emit>
  void add(std::uint8_t first, std::uint8_t second, Emit&& emit) {
    const auto pair = sift(first, second);
    if (!pair) return;
    const bool is_text = pair->kind() == CaptionPair::Kind::characters;
    if (unplaced_ && is_text && held_.size() < kLongestXds) return held_.push_back(*pair);
    if (unplaced_ && (is_text || pair->is_control())) {
      for (const CaptionPair held : held_) emit(current(), held);
    }
    unplaced_ = false;
    held_.clear();
    emit(route(*pair), *pair);
  }

  // The next control code is not the double of the last.
  void pause() { last_control_.reset(); }
  // Pairs are missing here.
  void interrupt() {
    last_control_.reset();
    unplaced_ = field_ == 1 && !in_extended_data_;
  }

  // It has characters that may be captions or the end of an XDS packet.
  bool undecided() const { return !held_.empty(); }
  Channel channel(std::size_t destination) const {
    return {destination < 2 ? Channel::Kind::caption : Channel::Kind::text,
            static_cast<unsigned>(2 * field_ + 1) + static_cast<unsigned>(destination % 2)};
  }

 private:
  // In pairs.
  static constexpr std::size_t kLongestXds = 16;

  std::optional<CaptionPair> sift(std::uint8_t first, std::uint8_t second);
  std::size_t route(CaptionPair pair);
  std::size_t current() const { return channel_ + (in_text_mode_[channel_] ? 2 : 0); }

  int field_;
  // On field 2, characters with no code before them are held until the next code shows whose they are.
  bool unplaced_;
  std::vector<CaptionPair> held_;
  std::size_t channel_ = 0;
  std::array<bool, 2> in_text_mode_{};
  bool in_extended_data_ = false;
  std::optional<CaptionPair> last_control_;
};

// The field, 0 or 1, of an ST 334-1 packet's pair.
constexpr int field_of_cea608_packet(Bytes data) { return (data[0] & 0x80) != 0 ? 0 : 1; }

}  // namespace ancscope
