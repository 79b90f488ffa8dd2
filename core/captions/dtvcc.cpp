#include "core/captions/dtvcc.hpp"

#include <bit>
#include <utility>

namespace ancscope {
namespace {

constexpr std::uint8_t kBackspace = 0x08, kFormFeed = 0x0C, kCarriageReturn = 0x0D, kClearRow = 0x0E,
                       kSelect = 0x80, kClear = 0x88, kDisplay = 0x89, kHide = 0x8A, kToggle = 0x8B,
                       kDelete = 0x8C, kDelay = 0x8D, kCancelDelay = 0x8E, kReset = 0x8F, kPenLocation = 0x92,
                       kDefine = 0x98;
// A window that wraps its words has all its text in one row here, and the largest holds this much.
constexpr std::size_t kMostColumns = std::size_t{15} * 42;
// In characters. Text with no window and no command between is taken as one caption for each four full rows.
constexpr unsigned kLongestDropped = 4 * 32;
// Nothing marks the end of a paint-on row, so a pause this long stands for it.
constexpr Duration kLongestPaintingPause = 1s;

constexpr bool defines_window(std::uint8_t code) { return code >= kDefine && code < 0xA0; }
constexpr bool changes_windows(std::uint8_t code) { return code >= kClear && code <= kDelete; }

// Whether a command takes the pen out of window `current`, or takes that window's text out of view.
bool leaves_window(Bytes code, std::size_t current) {
  if (code[0] >= kSelect && code[0] < kClear) return code[0] != kSelect + current;
  if (defines_window(code[0])) return code[0] != kDefine + current || (code[1] & 0x20) == 0;
  if (changes_windows(code[0])) return code[0] != kDisplay && (code[1] >> current & 1) != 0;
  return code[0] == kReset || code[0] == kFormFeed || code[0] == kClearRow;
}

}  // namespace

void DtvccService::add(Bytes block, Duration time, Charset charset) {
  advance_to(time);
  charset_ = charset;
  codes_.add(block, [&](Bytes code) { queue(code, time); });
  report_displayed();
}

void DtvccService::advance_to(Duration time) {
  const bool was_delayed = !delayed_.empty();
  catch_up(time);
  if (was_delayed) report_displayed();
}

// Only once time passes, since a window that is displayed and then hidden in one block is never seen.
void DtvccService::report_displayed() {
  for (Window& window : windows_) {
    if (window.visible && !window.unshown.empty()) report_.pop(window.unshown);
  }
}

void DtvccService::doubt() {
  definition_in_doubt_ = true;
  if (!dropped_.empty()) dropped_.doubt();
  for (Window& window : windows_) {
    window.in_doubt = true;
    if (!window.unshown.empty()) window.unshown.doubt();
  }
}

void DtvccService::interrupt() {
  codes_.reset();
  for (std::size_t i = 0; i < windows_.size(); ++i) unseen_ |= windows_[i].defined ? 0 : 1U << i;
  knows_current_ &= windows_[current_].defined;
}

void DtvccService::finish(Duration time) {
  // What a Delay still holds is played out.
  while (!delayed_.empty()) {
    catch_up(delay_ends_);
    time = std::max(time, delay_ends_ + 40ms);
  }
  if (!unplaced_.empty()) assume_window({}, true);
  end_row();
  cues_.replace(time, {});
}

// CTA-708-E 8.9: DelayCancel and Reset act as they arrive, and a full buffer ends the delay too.
void DtvccService::queue(Bytes code, Duration time) {
  constexpr std::size_t kInputBuffer = 128;
  if (code[0] == kReset) {
    delayed_.clear();
    delayed_bytes_ = 0;
  }
  if (code[0] == kReset || code[0] == kCancelDelay) delay_ends_ = std::min(delay_ends_, time);
  delayed_.push_back({{code.begin(), code.end()}, time});
  delayed_bytes_ += code.size();
  catch_up(time);
  while (delayed_bytes_ > kInputBuffer) {
    delay_ends_ = time;
    catch_up(time);
  }
}

void DtvccService::catch_up(Duration time) {
  for (; !delayed_.empty() && delay_ends_ <= time; delayed_.pop_front()) {
    const auto& [code, arrival] = delayed_.front();
    const Duration due = std::max(arrival, delay_ends_);
    delayed_bytes_ -= code.size();
    if (code[0] == kDelay) delay_ends_ = due + code[1] * 100ms;
    place(code, due);
    if (code[0] == kDelay) report_displayed();
  }
  if (row_typed_at_ && !windows_[current_].rolls && time - *row_typed_at_ > kLongestPaintingPause) end_row();
}

// Text for a window that was defined unseen waits for a sign of whether that window was on screen.
void DtvccService::place(Bytes code, Duration time) {
  constexpr std::size_t kMostUnplaced = 256;
  const unsigned candidates = knows_current_ ? unseen_ & 1U << current_ : unseen_;
  if (unplaced_.empty() && (windows_[current_].defined || candidates == 0 || character_of(code) == 0))
    return run(code, time);
  const unsigned shown = code[0] == kDisplay || code[0] == kToggle ? code[1] & candidates : 0;
  if (shown != 0) {
    assume_window(std::countr_zero(shown), false);
  } else if (defines_window(code[0])) {
    // Roll-up captions define their window again and again.
    const auto number = static_cast<std::size_t>(code[0] - kDefine);
    const bool same = (code[1] & 0x20) != 0 && (candidates >> number & 1) != 0;
    assume_window(same ? std::optional(number) : std::nullopt, true);
  } else if (unplaced_.size() == kMostUnplaced) {
    assume_window({}, true);
  } else {
    unplaced_.push_back({{code.begin(), code.end()}, time});
    if (const char32_t character = character_of(code); character != 0)
      report_.presumed(counter_.add(character));
    // Once no such window is left, no later command can tell more of it.
    if (code[0] == kReset || (code[0] == kDelete && (candidates & ~unsigned{code[1]}) == 0))
      assume_window({}, true);
    return;
  }
  run(code, time);
}

void DtvccService::assume_window(std::optional<std::size_t> number, bool visible) {
  const std::vector<TimedCode> codes = std::exchange(unplaced_, {});
  if (!number && knows_current_) number = current_;
  if (!number) {
    // The likeliest is one that is cleared, hidden or deleted later.
    const auto names_one = [&](const TimedCode& each) {
      return changes_windows(each.code[0]) && (each.code[1] & unseen_) != 0;
    };
    const auto naming = std::ranges::find_if(codes, names_one);
    guessed_ = static_cast<std::size_t>(
        std::countr_zero(naming != codes.end() ? naming->code[1] & unseen_ : unseen_));
    number = guessed_;
  }
  current_ = number.value_or(0);
  knows_current_ = true;
  unseen_ &= ~(1U << current_);
  windows_[current_] = {true, visible, 100};
  windows_[current_].rows.resize(visible ? 4 : 15);
  windows_[current_].presumed = windows_[current_].in_doubt = true;
  runs_unplaced_ = true;
  for (const auto& [code, time] : codes) run(code, time);
  runs_unplaced_ = false;
}

void DtvccService::end_row(std::optional<Duration> time) {
  const auto typed_at = std::exchange(row_typed_at_, std::nullopt);
  const Window& window = windows_[current_];
  if (!typed_at || window.row >= window.rows.size()) return;
  std::string text;
  append_rows(text, std::span(window.rows).subspan(window.row, 1));
  report_.readable(time.value_or(*typed_at), text);
}

unsigned DtvccService::visible_windows() const {
  unsigned windows = 0;
  for (std::size_t i = 0; i < windows_.size(); ++i) windows |= windows_[i].visible ? 1U << i : 0;
  return windows;
}

std::string DtvccService::text(unsigned windows) const {
  std::vector<const Window*> visible;
  for (std::size_t i = 0; i < windows_.size(); ++i) {
    if (windows_[i].visible && (windows >> i & 1) != 0) visible.push_back(&windows_[i]);
  }
  std::ranges::stable_sort(visible, {}, &Window::anchor);
  std::string text;
  for (const Window* window : visible) append_rows(text, window->rows);
  return text;
}

// Defining a window again keeps its text.
void DtvccService::define(Bytes code) {
  current_ = code[0] - kDefine;
  // Its true number would have been deleted or defined again.
  if (const auto guess = std::exchange(guessed_, std::nullopt); guess && *guess != current_)
    windows_[*guess] = {};
  knows_current_ = true;
  unseen_ &= ~(1U << current_);
  Window& window = windows_[current_];
  window.defined = true;
  window.visible = (code[1] & 0x20) != 0;
  const bool in_per_cent = (code[2] & 0x80) != 0;
  window.anchor = (code[2] & 0x7F) * 100 / (in_per_cent ? 100 : 75);
  window.presumed = window.in_doubt = definition_in_doubt_ = false;
  // CTA-708-E 8.4.12: window styles 4 to 6 are those of roll-up captions.
  const unsigned style = code[6] >> 3 & 7U;
  window.rolls |= style >= 4 && style <= 6;
  window.unshown.may_be_complete();
  const std::size_t rows = (code[4] & 15U) + 1;
  // In a window that shrinks, the row of the pen stays.
  if (window.row >= rows)
    window.rows.erase(window.rows.begin(),
                      window.rows.begin() + static_cast<std::ptrdiff_t>(window.row + 1 - rows));
  window.rows.resize(rows);
  window.row = std::min(window.row, window.rows.size() - 1);
}

void DtvccService::change_windows(Bytes code) {
  for (std::size_t i = 0; i < windows_.size(); ++i) {
    Window& window = windows_[i];
    if (!window.defined || (code[1] >> i & 1) == 0) continue;
    if (code[0] == kClear || code[0] == kDelete) erase(window);
    if (code[0] == kDisplay || code[0] == kHide) {
      window.visible = code[0] == kDisplay;
      window.presumed = window.in_doubt = false;
    }
    if (code[0] == kToggle) window.visible = !window.visible;
    if (code[0] == kDelete) window = {};
  }
  if (code[0] != kDelete) return;
  unseen_ &= ~unsigned{code[1]};
  definition_in_doubt_ &= code[1] != 0xFF;
}

void DtvccService::erase(Window& window) {
  std::ranges::fill(window.rows, U"");
  report_.discard(window.unshown, MissingCommand::display_windows);
}

// Before it is written at the pen.
void DtvccService::report_character(char32_t character, Window& window) {
  const unsigned counted = runs_unplaced_ ? 0 : counter_.add(character);
  if (window.visible) {
    if (window.presumed) return report_.presumed(counted);
    window.painted += window.rolls ? 0 : counted;
    return report_.typed(counted, window.rolls ? CaptionMode::roll_up : CaptionMode::paint_on);
  }
  HiddenText& unshown = window.unshown;
  if (unshown.is_replaced_at(window.row, window.column))
    report_.discard(unshown, MissingCommand::display_windows);
  unshown.add(character, counted);
  if (character != U' ') unshown.occupy(window.row, window.column);
  if (window.in_doubt) unshown.doubt();
}

void DtvccService::drop(char32_t character) {
  dropped_text_ |= character > U' ';
  if (dropped_.characters() >= kLongestDropped) report_.discard(dropped_, MissingCommand::define_window);
  dropped_.add(character, runs_unplaced_ ? 0 : counter_.add(character));
  if (definition_in_doubt_) dropped_.doubt();
}

bool DtvccService::write(Bytes code, Window& window) {
  const auto put = [&](char32_t character) {
    std::u32string& row = window.rows[window.row];
    if (row.size() <= window.column) row.resize(window.column + 1);
    const char32_t before = std::exchange(row[window.column], character);
    if (window.visible && character != 0 && before > U' ' && before != character)
      on_new_row_ |= std::exchange(moved_back_, false);
  };
  if (const char32_t character = character_of(code, charset_); character != 0) {
    if (window.column == kMostColumns) {
      end_row();
      carriage_return(window);
    }
    report_character(character, window);
    put(character);
    ++window.column;
    return true;
  }
  if (code[0] == kBackspace && window.column > 0) {
    --window.column;
    put(0);
    window.unshown.vacate(window.row, window.column);
    return true;
  }
  if (code[0] == kFormFeed) {
    erase(window);
    window.row = window.column = 0;
  } else if (code[0] == kClearRow) {
    window.rows[window.row].clear();
    window.column = 0;
  }
  return false;
}

void DtvccService::carriage_return(Window& window) {
  if (++window.row == window.rows.size()) {
    window.rows.erase(window.rows.begin());
    window.rows.emplace_back();
    --window.row;
    window.unshown.scroll();
    window.rolls |= window.visible;
    report_.rolled(std::exchange(window.painted, 0));
  }
  window.column = 0;
  on_new_row_ |= window.visible;
}

void DtvccService::run_in_window(Bytes code, Window& window, Duration time) {
  if (code[0] == kPenLocation) {
    const std::size_t row = std::min<std::size_t>(code[1] & 15U, window.rows.size() - 1);
    on_new_row_ |= window.visible && row != window.row;
    moved_back_ = row == window.row && (code[2] & 63U) + 1 < window.column;
    if (row != window.row || moved_back_) end_row();
    window.row = row;
    window.column = code[2] & 63U;
    return;
  }
  if (code[0] == kCarriageReturn) {
    end_row(time);
    return carriage_return(window);
  }
  const bool typed = write(code, window);
  if (!window.visible) return;
  if (typed) row_typed_at_ = time;
  if (typed && std::exchange(on_new_row_, false)) return cues_.replace(time, text());
  if (typed) return cues_.edit(time, text());
  if (code[0] == kFormFeed || code[0] == kClearRow) cues_.show(time, text());
}

void DtvccService::run(Bytes code, Duration time) {
  const bool defines = defines_window(code[0]);
  const bool changes = changes_windows(code[0]);
  if (!dropped_.empty() && (defines || changes || code[0] == kReset || code[0] == kFormFeed))
    report_.discard(dropped_, MissingCommand::define_window);
  if (row_typed_at_ && leaves_window(code, current_)) end_row();
  if (code[0] >= kSelect && code[0] < kClear) {
    current_ = code[0] - kSelect;
    windows_[current_].unshown.may_be_complete();
    knows_current_ = true;
  } else if (defines || changes || code[0] == kReset) {
    const std::string before = text();
    const unsigned were_visible = visible_windows();
    if (defines) define(code);
    if (changes) change_windows(code);
    if (code[0] == kReset) {
      for (Window& window : windows_) erase(window);
      windows_ = {};
      definition_in_doubt_ = false;
      unseen_ = 0;
    }
    if (text() != before) cues_.show(time, text());
    if (const unsigned appear = visible_windows() & ~were_visible; appear != 0)
      report_.readable(time, text(appear));
  } else if (windows_[current_].defined) {
    run_in_window(code, windows_[current_], time);
  } else if (const char32_t character = character_of(code, charset_); character != 0) {
    drop(character);
  }
}

}  // namespace ancscope
