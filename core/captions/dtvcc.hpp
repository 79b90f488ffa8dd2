// A CEA-708 decoder for one service: its eight windows, as plain text.
#pragma once

#include <array>
#include <deque>
#include <vector>

#include "core/captions/cues.hpp"
#include "core/captions/screen_events.hpp"
#include "core/payloads/cea708.hpp"

namespace ancscope {

class DtvccService {
 public:
  explicit DtvccService(CueMaker::Emit emit, ScreenReport report = {})
      : cues_(std::move(emit)), report_(report) {}

  // The data of one service block.
  void add(Bytes block, Duration time, Charset charset = Charset::unicode);
  // Runs the codes that a Delay has held until this time.
  void advance_to(Duration time);
  // A command may be missing here.
  void doubt();
  // Data was lost, or the capture begins here. So a window may have been defined unseen.
  void interrupt();
  void finish(Duration time);

  // A hidden window has text that has not been shown.
  bool has_unshown() const {
    return std::ranges::any_of(windows_, [](const Window& window) { return !window.unshown.empty(); });
  }
  // Text came for a window that surely did not exist, so no decoder shows it.
  bool dropped_text() const { return dropped_text_; }

 private:
  struct Window {
    bool defined = false;
    bool visible = false;
    // Down the screen, in per cent.
    int anchor = 0;
    std::size_t row = 0;
    std::size_t column = 0;
    std::vector<std::u32string> rows;
    HiddenText unshown;
    // It was defined before the capture, or in a loss, so `visible` is a guess.
    bool presumed = false;
    // A command that showed it may be missing.
    bool in_doubt = false;
    // It is of a roll-up style, or has scrolled. Until then, this counts the characters written in view.
    bool rolls = false;
    unsigned painted = 0;
  };

  struct TimedCode {
    std::vector<std::uint8_t> code;
    Duration time;
  };

  // These hold codes back, in turn: for the Delay command, and until it is plain which window they are for.
  void queue(Bytes code, Duration time);
  void catch_up(Duration time);
  void place(Bytes code, Duration time);
  void assume_window(std::optional<std::size_t> number, bool visible);

  void run(Bytes code, Duration time);
  void run_in_window(Bytes code, Window& window, Duration time);
  void carriage_return(Window& window);
  void define(Bytes code);
  void change_windows(Bytes code);
  // True if the cue in progress may take on the change.
  bool write(Bytes code, Window& window);
  void report_character(char32_t character, Window& window);
  void report_displayed();
  void drop(char32_t character);
  void erase(Window& window);
  // Reports the row that is being typed in view, as of `time` or else of its last character.
  void end_row(std::optional<Duration> time = {});
  // A bit for each window.
  unsigned visible_windows() const;
  std::string text(unsigned windows = 0xFF) const;

  CueMaker cues_;
  ScreenReport report_;
  TextCounter counter_;
  Charset charset_ = Charset::unicode;
  std::array<Window, 8> windows_;
  std::size_t current_ = 0;
  // When the last character was typed in view, if its row has not been reported yet. That is the pen's row in
  // the current window.
  std::optional<Duration> row_typed_at_;
  // The next character written on screen starts a cue.
  bool on_new_row_ = false;
  // So does the next that replaces another.
  bool moved_back_ = false;
  bool dropped_text_ = false;
  // The text since the last window command that had no window to go to, and whether the command that defined
  // one may be missing.
  HiddenText dropped_;
  bool definition_in_doubt_ = false;
  CodeSplitter codes_;

  std::deque<TimedCode> delayed_;
  std::size_t delayed_bytes_ = 0;
  Duration delay_ends_{};

  // A bit for each window that may have been defined unseen.
  unsigned unseen_ = 0;
  bool knows_current_ = true;
  // Their characters have been reported as presumed, and are not counted again when they are run.
  std::vector<TimedCode> unplaced_;
  bool runs_unplaced_ = false;
  // A window whose number is a guess.
  std::optional<std::size_t> guessed_;
};

}  // namespace ancscope
