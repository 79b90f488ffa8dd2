#include "core/captions/line21.hpp"

#include <utility>

namespace ancscope {

using PairKind = CaptionPair::Kind;

std::string Line21Channel::text() const {
  std::string text;
  append_rows(text, shown_);
  return text;
}

void Line21Channel::put(char32_t character, Duration time) {
  if (erased_at_) show_early_text(time);
  if (mode_ == Mode::unknown && !std::exchange(has_early_text_, true)) first_text_ = time;
  // At the end of a row, each further character replaces the last.
  const char32_t before =
      std::exchange(row()[static_cast<std::size_t>(std::min(column_, kColumns - 1))], character);
  if (writes_on_screen() && before > U' ' && before != character) moved_ |= std::exchange(moved_back_, false);
  column_ = std::min(column_ + 1, kColumns);
  loaded_ |= mode_ == Mode::pop_on && character != U' ';
  if (!writes_on_screen()) return;
  if (!std::exchange(moved_, false)) return cues_.edit(time, text());
  moved_back_ = false;
  cues_.replace(time, text());
}

// No End of Caption came for it, so it was on screen as it was written.
void Line21Channel::show_early_text(Duration time) {
  if (!std::exchange(has_early_text_, false)) return;
  std::string early;
  append_rows(early, std::exchange(hidden_, {}));
  cues_.replace(first_text_, std::move(early));
  cues_.replace(std::exchange(erased_at_, std::nullopt).value_or(time), {});
}

void Line21Channel::backspace() {
  if (column_ > 0) row()[static_cast<std::size_t>(--column_)] = 0;
}

void Line21Channel::move_to(int row, int column) {
  if (mode_ == Mode::roll_up) {
    // The window moves with its base row, and keeps its text.
    row = std::max(row, depth_ - 1);
    Screen moved{};
    for (int i = 0; i < depth_ && i <= row_; ++i)
      moved[static_cast<std::size_t>(row - i)] = shown_[static_cast<std::size_t>(row_ - i)];
    shown_ = moved;
  }
  moved_ |= mode_ == Mode::paint_on;
  moved_back_ = column + 1 < column_;
  row_ = row;
  column_ = column;
}

void Line21Channel::enter(Mode mode, Duration time) {
  const Mode before = std::exchange(mode_, mode);
  if (mode != Mode::pop_on && (erased_at_ || before == Mode::pop_on)) show_early_text(time);
  if (before == Mode::unknown && mode != Mode::pop_on) {
    // What came before the first command was on screen all along.
    has_early_text_ = false;
    shown_ = std::exchange(hidden_, {});
    cues_.replace(first_text_, text());
  } else if (mode == Mode::roll_up && before != Mode::roll_up) {
    shown_ = hidden_ = {};
    loaded_ = false;
    row_ = kRows - 1;
    column_ = 0;
    cues_.replace(time, {});
  }
}

void Line21Channel::carriage_return(Duration time) {
  if (mode_ == Mode::unknown) enter(Mode::roll_up, time);
  if (mode_ != Mode::roll_up) return;
  for (int i = 0; i < kRows; ++i) {
    const auto at = static_cast<std::size_t>(i);
    shown_[at] = i > row_ - depth_ && i < row_ ? shown_[at + 1] : Screen::value_type{};
  }
  column_ = 0;
  // The rows that stay are part of the next cue, which starts with the first new character.
  moved_ = true;
  if (text().empty()) cues_.replace(time, {});
}

void Line21Channel::command(std::uint8_t code, Duration time) {
  switch (code) {
    case CaptionPair::resume_loading: return enter(Mode::pop_on, time);
    case CaptionPair::resume_direct: return enter(Mode::paint_on, time);
    case CaptionPair::roll_up_2:
    case CaptionPair::roll_up_3:
    case CaptionPair::roll_up_4:
      depth_ = code - CaptionPair::roll_up_2 + 2;
      return enter(Mode::roll_up, time);
    case CaptionPair::erase_hidden:
      show_early_text(time);
      hidden_ = {};
      loaded_ = false;
      return;
    case CaptionPair::erase_displayed:
      shown_ = {};
      // Pop-on captions do this just before their End of Caption.
      if (!has_early_text_) return cues_.replace(time, {});
      erased_at_ = erased_at_.value_or(time);
      return;
    case CaptionPair::end_of_caption:
      loaded_ = has_early_text_ = false;
      erased_at_.reset();
      std::swap(shown_, hidden_);
      enter(Mode::pop_on, time);
      return cues_.replace(time, text());
    default: break;
  }
  if (code == CaptionPair::carriage_return) return carriage_return(time);
  if (code == CaptionPair::backspace) backspace();
  if (code == CaptionPair::delete_to_end_of_row) std::fill(row().begin() + column_, row().end(), 0);
  if (!writes_on_screen()) return;
  if (code == CaptionPair::backspace && !moved_) cues_.edit(time, text());
  if (code == CaptionPair::delete_to_end_of_row) cues_.show(time, text());
}

void Line21Channel::add(CaptionPair pair, Duration time) {
  const PairKind kind = pair.kind();
  if (kind == PairKind::command) return command(pair.second, time);
  if (kind == PairKind::preamble) move_to(pair.row() - 1, pair.indent());
  if (kind == PairKind::tab) column_ = std::min(column_ + pair.second - 0x20, kColumns - 1);
  if (kind == PairKind::mid_row) put(U' ', time);
  // An extended character replaces the plain one that was sent for older decoders.
  if (kind == PairKind::extended_character) backspace();
  for (const char32_t character : pair.characters()) {
    if (character != 0) put(character, time);
  }
}

void Line21Channel::finish(Duration time) {
  // No command ever said how to show the text, so it is taken to have been on screen.
  if (mode_ == Mode::unknown) enter(Mode::paint_on, time);
  if (!loaded_) show_early_text(time);
  cues_.replace(time, {});
}

void Line21Text::add(CaptionPair pair, Duration time) {
  constexpr std::size_t kColumns = 32;
  const PairKind kind = pair.kind();
  std::u32string& row = row_[0];
  const int command = kind == PairKind::command ? pair.second : 0;
  if (command == CaptionPair::carriage_return || command == CaptionPair::text_restart) row.clear();
  if (command == CaptionPair::text_restart) cues_.replace(time, {});
  const bool starts = row.empty();
  if ((command == CaptionPair::backspace || kind == PairKind::extended_character) && !row.empty())
    row.pop_back();
  if (kind == PairKind::mid_row && !starts) row += U' ';
  for (const char32_t character : pair.characters()) {
    if (character != 0 && (character != U' ' || !row.empty())) row += character;
  }
  if (row.empty()) return;
  std::string text;
  append_rows(text, row_);
  starts ? cues_.replace(time, std::move(text)) : cues_.edit(time, std::move(text));
  // A row that is never ended goes on in another cue.
  if (row.size() > kColumns) row.clear();
}

void Line21Field::add(std::uint8_t first, std::uint8_t second, Duration time) {
  router_.add(first, second, [&](std::size_t destination, CaptionPair pair) {
    if (destination == PairRouter::kExtendedData) return;
    destination < 2 ? channels_[destination].add(pair, time) : texts_[destination - 2].add(pair, time);
  });
}

void Line21Field::finish(Duration time) {
  for (Line21Channel& channel : channels_) channel.finish(time);
  for (Line21Text& text : texts_) text.finish(time);
}

}  // namespace ancscope
