// From what a screen shows over time to timed subtitles.
#pragma once

#include <algorithm>
#include <functional>
#include <string>

#include "core/text.hpp"
#include "core/time.hpp"

namespace ancscope {

struct Cue {
  Duration start{};
  Duration end{};
  // UTF-8, with a line feed between rows.
  std::string text;
};

class CueMaker {
 public:
  using Emit = std::function<void(const Cue&)>;

  explicit CueMaker(Emit emit) : emit_(std::move(emit)) {}

  // Text that is typed in does not start a cue with each letter: the cue in progress takes it on.
  void edit(Duration time, std::string text) {
    if (text.empty() || cue_.text.empty()) return replace(time, std::move(text));
    cue_.text = std::move(text);
  }

  // Ends the cue in progress, and starts another if there is text.
  void replace(Duration time, std::string text) {
    cue_.end = time;
    // What was never on screen for a millisecond has no time that a subtitle file could give.
    if (emit_ && !cue_.text.empty() && cue_.end - cue_.start >= 1ms) emit_(cue_);
    cue_ = {std::max(time, cue_.start), {}, std::move(text)};
  }

  // The same, but the cue goes on if the text is the same.
  void show(Duration time, std::string text) {
    if (text != cue_.text) replace(time, std::move(text));
  }

  bool has_text() const { return !cue_.text.empty(); }
  // Of the cue in progress.
  const std::string& text() const { return cue_.text; }

 private:
  Emit emit_;
  Cue cue_;
};

// Rows without the blanks around them, and without the empty ones.
template <class Rows>
void append_rows(std::string& text, const Rows& rows) {
  for (const auto& row : rows) {
    const auto is_blank = [](char32_t character) { return character <= U' '; };
    // Most rows are empty, and this finds that out fastest.
    if (row == std::decay_t<decltype(row)>{}) continue;
    auto first = std::find_if_not(row.begin(), row.end(), is_blank);
    if (first == row.end()) continue;
    const auto last = std::find_if_not(row.rbegin(), row.rend(), is_blank).base();
    if (!text.empty()) text += '\n';
    for (; first != last; ++first) {
      if (*first < 0x80) {
        text += *first == 0 ? ' ' : static_cast<char>(*first);
      } else {
        append_utf8(text, *first);
      }
    }
  }
}

}  // namespace ancscope
