// A CEA-608 decoder for one field: pop-on, roll-up and paint-on captions on its two channels, and its two
// text services.
#pragma once

#include <array>
#include <optional>

#include "core/captions/cues.hpp"
#include "core/captions/screen_events.hpp"
#include "core/payloads/cea608.hpp"

namespace ancscope {

class Line21Channel {
 public:
  explicit Line21Channel(CueMaker::Emit emit) : cues_(std::move(emit)) {}

  void report_to(ScreenReport report) { report_ = report; }
  void add(CaptionPair pair, Duration time);
  // A command may be missing here.
  void doubt();
  void finish(Duration time);
  // A pop-on caption is loaded, and has not been shown.
  bool has_unshown() const { return loaded_.characters() > 0; }

 private:
  static constexpr int kRows = 15;
  static constexpr int kColumns = 32;
  using Screen = std::array<std::array<char16_t, kColumns>, kRows>;
  // A capture starts in mid-caption, so at first the mode is not known.
  enum class Mode : std::uint8_t { unknown, pop_on, roll_up, paint_on };

  bool writes_on_screen() const { return mode_ == Mode::roll_up || mode_ == Mode::paint_on; }
  auto& row() { return (writes_on_screen() ? shown_ : hidden_)[static_cast<std::size_t>(row_)]; }
  std::string text() const;

  void command(std::uint8_t code, Duration time);
  void enter(Mode mode, Duration time);
  void move_to(int row, int column);
  void carriage_return(Duration time);
  void put(char32_t character, unsigned counted, Duration time);
  void load(char32_t character, unsigned counted);
  void delete_to_end_of_row();
  void discard_loaded() { report_.discard(loaded_, MissingCommand::end_of_caption); }
  void catch_up();
  // Reports the row that is being typed in view, as of `time` or else of its last character.
  void end_row(std::optional<Duration> time = {});
  void backspace();
  void show_early_text(Duration time);

  CueMaker cues_;
  ScreenReport report_;
  TextCounter counter_;
  Mode mode_ = Mode::unknown;
  // A command that changed the mode may be missing.
  bool mode_in_doubt_ = false;
  // The text in `hidden_` that has not been shown.
  HiddenText loaded_;
  // The cursor is surely where a decoder has it, and this row has not been reported as too long.
  bool judges_row_ = false;
  // When the last character was added to the cue in progress, if the cue has not taken it on yet.
  std::optional<Duration> typed_at_;
  // When the last character was typed in view, if its row has not been reported yet.
  std::optional<Duration> row_typed_at_;
  // The next character on screen starts a cue.
  bool moved_ = false;
  // The cursor has gone back, so a character that replaces another starts a cue.
  bool moved_back_ = false;
  int depth_ = 2;
  int row_ = kRows - 1;
  int column_ = 0;
  // `hidden_` has text from before the mode was known; when that began, and when the screen was then erased.
  bool has_early_text_ = false;
  Duration first_text_{};
  std::optional<Duration> erased_at_;
  Screen shown_{};
  Screen hidden_{};
};

// A text service has no timing of its own, so each row is a cue that lasts until the next.
class Line21Text {
 public:
  explicit Line21Text(CueMaker::Emit emit) : cues_(std::move(emit)) {}

  void report_to(ScreenReport report) { report_ = report; }
  void add(CaptionPair pair, Duration time);
  void finish(Duration time);

 private:
  void end_row(Duration time);

  CueMaker cues_;
  ScreenReport report_;
  Duration typed_at_{};
  std::array<std::u32string, 1> row_;
};

class Line21Field {
 public:
  // For its two caption channels and its two text services. `field` is 0 or 1.
  Line21Field(CueMaker::Emit first, CueMaker::Emit second, CueMaker::Emit first_text = {},
              CueMaker::Emit second_text = {}, int field = 0)
      : router_(field),
        channels_{Line21Channel(std::move(first)), Line21Channel(std::move(second))},
        texts_{Line21Text(std::move(first_text)), Line21Text(std::move(second_text))} {}

  // The two bytes with their parity.
  void add(std::uint8_t first, std::uint8_t second, Duration time);
  void pause() { router_.pause(); }
  void interrupt() { router_.interrupt(); }
  void doubt();
  void report_to(ScreenEvents* events);
  void finish(Duration time);
  bool has_unshown() const { return std::ranges::any_of(channels_, &Line21Channel::has_unshown); }

 private:
  PairRouter router_;
  std::array<Line21Channel, 2> channels_;
  std::array<Line21Text, 2> texts_;
};

}  // namespace ancscope
