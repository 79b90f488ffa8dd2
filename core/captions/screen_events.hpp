// What a caption decoder tells of its screen beside the cues: which text reaches the viewer, and which never
// does.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "core/payloads/channel.hpp"
#include "core/time.hpp"

namespace ancscope {

enum class CaptionMode : std::uint8_t { pop_on, roll_up, paint_on };

inline constexpr std::array kCaptionModes = {CaptionMode::pop_on, CaptionMode::roll_up,
                                             CaptionMode::paint_on};

constexpr std::string_view to_text(CaptionMode mode) {
  return mode == CaptionMode::pop_on ? "pop-on" : mode == CaptionMode::roll_up ? "roll-up" : "paint-on";
}

// The command that would have put discarded text on the screen.
enum class MissingCommand : std::uint8_t { end_of_caption, define_window, display_windows };

// A caption that waits out of sight: in the hidden memory of CEA-608, or in a hidden CEA-708 window.
class HiddenText {
 public:
  // `counted` is what TextCounter made of the character.
  void add(char32_t character, unsigned counted);
  // A command that may begin another caption has come.
  void may_be_complete() { may_be_complete_ = !empty(); }
  // The command that shows it may be missing from the capture alone.
  void doubt() { in_doubt_ = true; }

  // To be asked before a cell is written. True if that begins another caption on top of this one.
  bool is_replaced_at(std::size_t row, std::size_t column);
  void occupy(std::size_t row, std::size_t column);
  void vacate(std::size_t row, std::size_t column);
  void scroll();

  bool empty() const { return opening_.empty(); }
  unsigned characters() const { return characters_; }
  // Its first few words, in UTF-8.
  const std::string& opening() const { return opening_; }
  bool in_doubt() const { return in_doubt_; }

 private:
  // The largest CEA-708 window that its commands can ask for.
  static constexpr std::size_t kRows = 16;
  static constexpr std::size_t kColumns = 64;

  unsigned characters_ = 0;
  unsigned written_over_ = 0;
  std::uint8_t in_opening_ = 0;
  bool may_be_complete_ = false;
  bool in_doubt_ = false;
  std::string opening_;
  // A bit for each cell that holds its text. Other cells may still hold a caption that was shown before.
  std::array<std::uint64_t, kRows> cells_{};
};

// Characters are counted as TextCounter counts them, and each is reported once. By default nobody listens.
class ScreenEvents {
 public:
  virtual ~ScreenEvents() = default;

  // A viewer can read something new and whole: a caption or subtitle that appears at once, or a row that was
  // typed in view and has ended. It may be known only some time after `time`. A line feed is between rows.
  virtual void readable(Channel /*channel*/, Duration /*time*/, std::string_view /*text*/) {}
  // A pop-on caption appears.
  virtual void popped(Channel /*channel*/, const HiddenText& /*text*/) {}
  // Characters are written straight on the screen.
  virtual void typed(Channel /*channel*/, unsigned /*characters*/, CaptionMode /*mode*/) {}
  // So many that seemed to be paint-on were the first rows of roll-up.
  virtual void rolled(Channel /*channel*/, unsigned /*characters*/) {}
  // The capture lacks the commands that would say whether these are on the screen.
  virtual void presumed(Channel /*channel*/, unsigned /*characters*/) {}
  virtual void discarded(Channel /*channel*/, const HiddenText& /*text*/, MissingCommand /*missing*/) {}
  // A CEA-608 row, from 1 to 15, has text beyond its last column.
  virtual void overflowed(Channel /*channel*/, int /*row*/) {}
};

// The events of one channel.
class ScreenReport {
 public:
  ScreenReport() = default;
  ScreenReport(ScreenEvents* events, Channel channel) : events_(events), channel_(channel) {}

  // These two leave `text` empty.
  void pop(HiddenText& text) const;
  void discard(HiddenText& text, MissingCommand missing) const;

  void readable(Duration time, std::string_view text) const {
    if (events_ != nullptr && !text.empty()) events_->readable(channel_, time, text);
  }
  void typed(unsigned characters, CaptionMode mode) const {
    if (events_ != nullptr && characters > 0) events_->typed(channel_, characters, mode);
  }
  void rolled(unsigned characters) const {
    if (events_ != nullptr && characters > 0) events_->rolled(channel_, characters);
  }
  void presumed(unsigned characters) const {
    if (events_ != nullptr && characters > 0) events_->presumed(channel_, characters);
  }
  void overflowed(int row) const {
    if (events_ != nullptr) events_->overflowed(channel_, row);
  }

 private:
  ScreenEvents* events_ = nullptr;
  Channel channel_;
};

}  // namespace ancscope
