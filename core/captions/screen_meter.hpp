// Measures one channel from its cues: how long it has text on screen, and how fast that must be read.
//
// A row is followed from the cue in which it appears to the one in which it has gone. When it goes, the
// viewer must have read it, and has also been given the rows that came after it. The reading rate is all
// those characters over the time that the row stood. For a pop-on caption that is its length over its
// duration, and for roll-up it is the pace at which the rows come.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/captions/cues.hpp"

namespace ancscope {

struct ReadingRate {
  // Blanks between words count, as they do in caption editors.
  double characters_per_second = 0;
  // When the text appeared.
  Duration start{};
};

class ScreenMeter {
 public:
  // Hears each row once, as it leaves the screen, with the time at which it appeared.
  using RowLeft = std::function<void(std::string_view row, Duration appeared)>;

  void add(const Cue& cue, const RowLeft& row_left);
  // The capture does not show when the text that is on screen at this time came, or when it goes.
  void doubt(Duration time) { doubt_at_ = std::max(doubt_at_.value_or(time), time); }
  // A cue that lasts to `end` is cut short by it, and has no reading rate.
  void finish(Duration end, const RowLeft& row_left);

  Duration on_screen() const { return on_screen_; }
  const std::optional<ReadingRate>& fastest() const { return fastest_; }

 private:
  struct Row {
    std::string text;
    Duration appeared{};
    bool stays = false;
  };

  void let_rows_go(const RowLeft& row_left);
  void time_reading_of(const Row& row);

  std::vector<Row> rows_;
  Duration last_end_{};
  Duration on_screen_{};
  std::optional<Duration> doubt_at_;
  std::optional<ReadingRate> fastest_;
};

}  // namespace ancscope
