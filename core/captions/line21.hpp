// A CEA-608 decoder for one field: pop-on, roll-up and paint-on captions on its two channels.
#pragma once

#include <array>
#include <optional>

#include "core/captions/cues.hpp"
#include "core/payloads/cea608.hpp"

namespace ancscope {

class Line21Channel {
 public:
  explicit Line21Channel(CueMaker::Emit emit) : cues_(std::move(emit)) {}

  void add(CaptionPair pair, Duration time);
  void finish(Duration time) { cues_.replace(time, {}); }

 private:
  static constexpr int kRows = 15;
  static constexpr int kColumns = 32;
  using Screen = std::array<std::array<char32_t, kColumns>, kRows>;
  // A capture starts in mid-caption, so at first the mode is not known.
  enum class Mode : std::uint8_t { unknown, pop_on, roll_up, paint_on };

  bool writes_on_screen() const { return mode_ == Mode::roll_up || mode_ == Mode::paint_on; }
  auto& row() { return (writes_on_screen() ? shown_ : hidden_)[static_cast<std::size_t>(row_)]; }
  std::string text() const;

  void command(std::uint8_t code, Duration time);
  void enter(Mode mode, Duration time);
  void move_to(int row, int column);
  void carriage_return(Duration time);
  void put(char32_t character, Duration time);
  void backspace();

  CueMaker cues_;
  Mode mode_ = Mode::unknown;
  // The channel is carrying its text service, which is not captions.
  bool in_text_mode_ = false;
  // The next character on screen starts a cue.
  bool moved_ = false;
  int depth_ = 2;
  int row_ = kRows - 1;
  int column_ = 0;
  Duration first_text_{};
  Screen shown_{};
  Screen hidden_{};
};

class Line21Field {
 public:
  Line21Field(CueMaker::Emit first, CueMaker::Emit second)
      : channels_{Line21Channel(std::move(first)), Line21Channel(std::move(second))} {}

  // The two bytes with their parity.
  void add(std::uint8_t first, std::uint8_t second, Duration time);
  void finish(Duration time);

 private:
  std::array<Line21Channel, 2> channels_;
  std::size_t current_ = 0;
  bool in_extended_data_ = false;
  std::optional<CaptionPair> last_control_;
};

}  // namespace ancscope
