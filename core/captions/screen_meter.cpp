#include "core/captions/screen_meter.hpp"

#include "core/text.hpp"

namespace ancscope {
namespace {

// A row that came less than this before another left is the next caption, shown just before the last is
// hidden.
constexpr Duration kLongestOverlap = 250ms;

}  // namespace

void ScreenMeter::add(const Cue& cue, const RowLeft& row_left) {
  on_screen_ += cue.end - cue.start;
  const bool follows = cue.start <= last_end_;
  std::vector<Row> fresh;
  std::vector<std::pair<std::size_t, std::string_view>> grown;
  for (const std::string_view text : split(cue.text, '\n')) {
    const auto same = std::ranges::find_if(
        rows_, [&](const Row& row) { return follows && !row.stays && text.starts_with(row.text); });
    if (same == rows_.end()) {
      fresh.push_back({std::string(text), cue.start});
    } else {
      same->stays = true;
      grown.emplace_back(same - rows_.begin(), text);
    }
  }
  for (const Row& row : rows_) {
    if (!row.stays) time_reading_of(row);
  }
  for (const auto& [index, text] : grown) rows_[index].text = text;
  let_rows_go(row_left);
  std::ranges::move(fresh, std::back_inserter(rows_));
  last_end_ = cue.end;
}

void ScreenMeter::finish(Duration end, const RowLeft& row_left) {
  for (const Row& row : rows_) {
    if (last_end_ < end) time_reading_of(row);
  }
  let_rows_go(row_left);
}

void ScreenMeter::let_rows_go(const RowLeft& row_left) {
  for (const Row& row : rows_) {
    if (!row.stays) row_left(row.text, row.appeared);
  }
  std::erase_if(rows_, [](const Row& row) { return !row.stays; });
  for (Row& row : rows_) row.stays = false;
}

void ScreenMeter::time_reading_of(const Row& row) {
  if (doubt_at_ && row.appeared <= *doubt_at_) return;
  std::size_t characters = 0;
  for (const Row& other : rows_) {
    const bool is_later = other.appeared > row.appeared && last_end_ - other.appeared >= kLongestOverlap;
    if (other.appeared == row.appeared || is_later) characters += count_characters(other.text);
  }
  const double rate =
      static_cast<double>(characters) / std::chrono::duration<double>(last_end_ - row.appeared).count();
  if (!fastest_ || rate > fastest_->characters_per_second) fastest_ = {rate, row.appeared};
}

}  // namespace ancscope
