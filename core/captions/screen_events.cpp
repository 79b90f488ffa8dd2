#include "core/captions/screen_events.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace ancscope {
namespace {

// In characters: enough to find a caption by, and to tell it from the next.
constexpr std::uint8_t kOpeningLength = 32;
// In cells. An encoder may correct a word as it loads a caption, but it does not rewrite a whole row.
constexpr unsigned kMostCorrections = 32;
// In characters. No caption is longer than the largest window, of 15 rows of 42.
constexpr unsigned kLongestCaption = 15 * 42;

}  // namespace

void HiddenText::add(char32_t character, unsigned counted) {
  characters_ += counted;
  if (in_opening_ == kOpeningLength || (empty() && (character == U' ' || character == U'\u00A0'))) return;
  append_utf8(opening_, character);
  ++in_opening_;
}

bool HiddenText::is_replaced_at(std::size_t row, std::size_t column) {
  if (characters_ > kLongestCaption) return true;
  if (row >= kRows || column >= kColumns || (cells_[row] >> column & 1) == 0) return false;
  return may_be_complete_ || ++written_over_ > kMostCorrections;
}

void HiddenText::occupy(std::size_t row, std::size_t column) {
  if (row < kRows && column < kColumns) cells_[row] |= std::uint64_t{1} << column;
}

void HiddenText::vacate(std::size_t row, std::size_t column) {
  if (row < kRows && column < kColumns) cells_[row] &= ~(std::uint64_t{1} << column);
}

void HiddenText::scroll() {
  std::shift_left(cells_.begin(), cells_.end(), 1);
  cells_.back() = 0;
}

void ScreenReport::pop(HiddenText& text) const {
  if (events_ != nullptr && !text.empty()) events_->popped(channel_, text);
  text = {};
}

void ScreenReport::discard(HiddenText& text, MissingCommand missing) const {
  if (events_ != nullptr && !text.empty()) events_->discarded(channel_, text, missing);
  text = {};
}

}  // namespace ancscope
