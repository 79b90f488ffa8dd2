#include "core/captions/line21.hpp"

#include <utility>

namespace ancscope {

using PairKind = CaptionPair::Kind;

std::string Line21Channel::text() const {
  std::string text;
  append_rows(text, shown_);
  return text;
}

// The text of a cue is made once for a run of characters, and not for each.
void Line21Channel::catch_up() {
  if (const auto time = std::exchange(typed_at_, std::nullopt)) cues_.edit(*time, text());
}

void Line21Channel::end_row(std::optional<Duration> time) {
  const auto typed_at = std::exchange(row_typed_at_, std::nullopt);
  if (!typed_at) return;
  std::string text;
  append_rows(text, std::span(shown_).subspan(static_cast<std::size_t>(row_), 1));
  report_.readable(time.value_or(*typed_at), text);
}

void Line21Channel::doubt() {
  mode_in_doubt_ = true;
  judges_row_ = false;
  if (!loaded_.empty()) loaded_.doubt();
}

void Line21Channel::load(char32_t character, unsigned counted) {
  const auto row = static_cast<std::size_t>(row_), column = static_cast<std::size_t>(column_);
  if (loaded_.is_replaced_at(row, column)) discard_loaded();
  const bool is_early = mode_ == Mode::unknown;
  if (is_early) report_.presumed(counted);
  loaded_.add(character, is_early ? 0 : counted);
  if (character != U' ' && column_ < kColumns) loaded_.occupy(row, column);
  if (is_early || mode_in_doubt_) loaded_.doubt();
}

void Line21Channel::put(char32_t character, unsigned counted, Duration time) {
  if (erased_at_) show_early_text(time);
  if (mode_ == Mode::unknown && !std::exchange(has_early_text_, true)) first_text_ = time;
  if (!writes_on_screen()) load(character, counted);
  // At the end of a row, each further character replaces the last.
  if (column_ == kColumns && character != U' ' && std::exchange(judges_row_, false))
    report_.overflowed(row_ + 1);
  char16_t& cell = row()[static_cast<std::size_t>(std::min(column_, kColumns - 1))];
  const bool replaces = writes_on_screen() && cell > u' ' && cell != character;
  if (replaces) moved_ |= std::exchange(moved_back_, false);
  if (moved_) catch_up();
  cell = static_cast<char16_t>(character);
  column_ = std::min(column_ + 1, kColumns);
  if (!writes_on_screen()) return;
  if (character != U' ') row_typed_at_ = time;
  report_.typed(counted, mode_ == Mode::roll_up ? CaptionMode::roll_up : CaptionMode::paint_on);
  if (std::exchange(moved_, false)) {
    moved_back_ = false;
    return cues_.replace(time, text());
  }
  typed_at_ = time;
  // These may start or end a cue.
  if (replaces || !cues_.has_text()) catch_up();
}

// No End of Caption came for it, so it was on screen as it was written.
void Line21Channel::show_early_text(Duration time) {
  if (!std::exchange(has_early_text_, false)) return;
  std::string early;
  append_rows(early, std::exchange(hidden_, {}));
  loaded_ = {};
  report_.readable(first_text_, early);
  cues_.replace(first_text_, std::move(early));
  cues_.replace(std::exchange(erased_at_, std::nullopt).value_or(time), {});
}

void Line21Channel::backspace() {
  if (column_ == 0) return;
  const auto column = static_cast<std::size_t>(--column_);
  row()[column] = 0;
  if (!writes_on_screen()) loaded_.vacate(static_cast<std::size_t>(row_), column);
}

void Line21Channel::delete_to_end_of_row() {
  const auto number = static_cast<std::size_t>(row_);
  for (auto column = static_cast<std::size_t>(column_); column < row().size(); ++column) {
    row()[column] = 0;
    if (writes_on_screen()) continue;
    if (loaded_.is_replaced_at(number, column)) discard_loaded();
    loaded_.vacate(number, column);
  }
}

void Line21Channel::move_to(int row, int column) {
  // In roll-up, the row goes with the cursor.
  if (column + 1 < column_ || (row != row_ && mode_ != Mode::roll_up)) end_row();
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
  judges_row_ = true;
}

void Line21Channel::enter(Mode mode, Duration time) {
  if (mode != mode_) end_row();
  const Mode before = std::exchange(mode_, mode);
  mode_in_doubt_ = false;
  if (mode == Mode::pop_on) loaded_.may_be_complete();
  if (mode != Mode::pop_on && (erased_at_ || before == Mode::pop_on)) show_early_text(time);
  if (before == Mode::unknown && mode != Mode::pop_on) {
    // What came before the first command was on screen all along.
    has_early_text_ = false;
    shown_ = std::exchange(hidden_, {});
    loaded_ = {};
    cues_.replace(first_text_, text());
    report_.readable(first_text_, cues_.text());
  } else if (mode == Mode::roll_up && before != Mode::roll_up) {
    shown_ = hidden_ = {};
    discard_loaded();
    row_ = kRows - 1;
    column_ = 0;
    cues_.replace(time, {});
  }
}

void Line21Channel::carriage_return(Duration time) {
  if (mode_ == Mode::unknown) enter(Mode::roll_up, time);
  if (mode_ != Mode::roll_up) return;
  end_row(time);
  for (int i = 0; i < kRows; ++i) {
    const auto at = static_cast<std::size_t>(i);
    shown_[at] = i > row_ - depth_ && i < row_ ? shown_[at + 1] : Screen::value_type{};
  }
  column_ = 0;
  judges_row_ = true;
  // The rows that stay are part of the next cue, which starts with the first new character.
  moved_ = true;
  if (text().empty()) cues_.replace(time, {});
}

void Line21Channel::command(std::uint8_t code, Duration time) {
  // Decoders differ on where the other commands leave the cursor.
  judges_row_ &= code == CaptionPair::backspace || code == CaptionPair::delete_to_end_of_row ||
                 code == CaptionPair::resume_loading || code == CaptionPair::resume_direct ||
                 (code == CaptionPair::erase_displayed && !writes_on_screen());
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
      return discard_loaded();
    case CaptionPair::erase_displayed:
      end_row();
      shown_ = {};
      // Pop-on captions do this just before their End of Caption.
      if (!has_early_text_) return cues_.replace(time, {});
      erased_at_ = erased_at_.value_or(time);
      return;
    case CaptionPair::end_of_caption:
      end_row();
      report_.pop(loaded_);
      has_early_text_ = false;
      erased_at_.reset();
      std::swap(shown_, hidden_);
      enter(Mode::pop_on, time);
      cues_.replace(time, text());
      return report_.readable(time, cues_.text());
    default: break;
  }
  if (code == CaptionPair::carriage_return) return carriage_return(time);
  if (code == CaptionPair::backspace) backspace();
  if (code == CaptionPair::delete_to_end_of_row) delete_to_end_of_row();
  if (!writes_on_screen()) return;
  if (code == CaptionPair::backspace && !moved_) cues_.edit(time, text());
  if (code == CaptionPair::delete_to_end_of_row) cues_.show(time, text());
}

void Line21Channel::add(CaptionPair pair, Duration time) {
  const PairKind kind = pair.kind();
  if (pair.is_control()) catch_up();
  if (kind == PairKind::command) return command(pair.second, time);
  if (kind == PairKind::preamble) move_to(pair.row() - 1, pair.indent());
  if (kind == PairKind::tab) column_ = std::min(column_ + pair.second - 0x20, kColumns - 1);
  if (kind == PairKind::mid_row) put(U' ', 0, time);
  // An extended character replaces the plain one that was sent for older decoders.
  const bool is_extended = kind == PairKind::extended_character;
  if (is_extended) backspace();
  for (const char32_t character : pair.characters()) {
    if (character != 0) put(character, is_extended ? counter_.take_blanks() : counter_.add(character), time);
  }
}

void Line21Channel::finish(Duration time) {
  catch_up();
  end_row();
  // No command ever said how to show the text, so it is taken to have been on screen.
  if (mode_ == Mode::unknown) enter(Mode::paint_on, time);
  if (!has_unshown()) show_early_text(time);
  cues_.replace(time, {});
}

void Line21Text::add(CaptionPair pair, Duration time) {
  constexpr std::size_t kColumns = 32;
  const PairKind kind = pair.kind();
  std::u32string& row = row_[0];
  const int command = kind == PairKind::command ? pair.second : 0;
  if (command == CaptionPair::carriage_return || command == CaptionPair::text_restart) end_row(time);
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
  typed_at_ = time;
  // A row that is never ended goes on in another cue.
  if (row.size() > kColumns) end_row(time);
}

void Line21Text::end_row(Duration time) {
  if (!row_[0].empty()) report_.readable(time, cues_.text());
  row_[0].clear();
}

void Line21Text::finish(Duration time) {
  end_row(typed_at_);
  cues_.replace(time, {});
}

void Line21Field::add(std::uint8_t first, std::uint8_t second, Duration time) {
  router_.add(first, second, [&](std::size_t destination, CaptionPair pair) {
    if (destination == PairRouter::kExtendedData) return;
    destination < 2 ? channels_[destination].add(pair, time) : texts_[destination - 2].add(pair, time);
  });
}

void Line21Field::doubt() {
  for (Line21Channel& channel : channels_) channel.doubt();
}

void Line21Field::report_to(ScreenEvents* events) {
  for (std::size_t i = 0; i < channels_.size(); ++i) channels_[i].report_to({events, router_.channel(i)});
  for (std::size_t i = 0; i < texts_.size(); ++i) texts_[i].report_to({events, router_.channel(2 + i)});
}

void Line21Field::finish(Duration time) {
  for (Line21Channel& channel : channels_) channel.finish(time);
  for (Line21Text& text : texts_) text.finish(time);
}

}  // namespace ancscope
