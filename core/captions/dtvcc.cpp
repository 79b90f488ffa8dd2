#include "core/captions/dtvcc.hpp"

#include <utility>

#include "core/payloads/cea708.hpp"

namespace ancscope {
namespace {

constexpr std::uint8_t kBackspace = 0x08, kFormFeed = 0x0C, kCarriageReturn = 0x0D, kClearRow = 0x0E,
                       kSelect = 0x80, kClear = 0x88, kDisplay = 0x89, kHide = 0x8A, kToggle = 0x8B,
                       kDelete = 0x8C, kReset = 0x8F, kPenLocation = 0x92, kDefine = 0x98;
constexpr std::size_t kMostColumns = 64;

}  // namespace

void DtvccService::add(Bytes block, Duration time) {
  pending_.insert(pending_.end(), block.begin(), block.end());
  Bytes rest = pending_;
  for (; !rest.empty() && code_size(rest) <= rest.size(); rest = rest.subspan(code_size(rest)))
    run(rest.first(code_size(rest)), time);
  pending_.erase(pending_.begin(), pending_.end() - std::ssize(rest));
}

std::string DtvccService::text() const {
  std::vector<const Window*> visible;
  for (const Window& window : windows_) {
    if (window.visible) visible.push_back(&window);
  }
  std::ranges::stable_sort(visible, {}, &Window::anchor);
  std::string text;
  for (const Window* window : visible) append_rows(text, window->rows);
  return text;
}

// Defining a window again keeps its text.
void DtvccService::define(Bytes code) {
  current_ = code[0] - kDefine;
  Window& window = windows_[current_];
  window.defined = true;
  window.visible = (code[1] & 0x20) != 0;
  const bool in_per_cent = (code[2] & 0x80) != 0;
  window.anchor = (code[2] & 0x7F) * 100 / (in_per_cent ? 100 : 75);
  window.rows.resize((code[4] & 15U) + 1);
  window.row = std::min(window.row, window.rows.size() - 1);
}

void DtvccService::change_windows(Bytes code) {
  for (std::size_t i = 0; i < windows_.size(); ++i) {
    Window& window = windows_[i];
    if (!window.defined || (code[1] >> i & 1) == 0) continue;
    if (code[0] == kClear) std::ranges::fill(window.rows, U"");
    if (code[0] == kDisplay || code[0] == kHide) window.visible = code[0] == kDisplay;
    if (code[0] == kToggle) window.visible = !window.visible;
    if (code[0] == kDelete) window = {};
  }
}

bool DtvccService::write(Bytes code, Window& window) {
  const auto put = [&](char32_t character) {
    std::u32string& row = window.rows[window.row];
    if (row.size() <= window.column) row.resize(window.column + 1);
    row[window.column] = character;
  };
  if (const char32_t character = character_of(code); character != 0) {
    if (window.column < kMostColumns) put(character);
    window.column = std::min(window.column + 1, kMostColumns);
    return true;
  }
  if (code[0] == kBackspace && window.column > 0) {
    --window.column;
    put(0);
    return true;
  }
  if (code[0] == kFormFeed) {
    std::ranges::fill(window.rows, U"");
    window.row = window.column = 0;
  } else if (code[0] == kClearRow) {
    window.rows[window.row].clear();
    window.column = 0;
  }
  return false;
}

void DtvccService::run_in_window(Bytes code, Window& window, Duration time) {
  if (code[0] == kPenLocation) {
    const std::size_t row = std::min<std::size_t>(code[1] & 15U, window.rows.size() - 1);
    on_new_row_ |= window.visible && row != window.row;
    window.row = row;
    window.column = code[2] & 63U;
    return;
  }
  if (code[0] == kCarriageReturn) {
    if (++window.row == window.rows.size()) {
      window.rows.erase(window.rows.begin());
      window.rows.emplace_back();
      --window.row;
    }
    window.column = 0;
    on_new_row_ |= window.visible;
    return;
  }
  const bool typed = write(code, window);
  if (!window.visible) return;
  if (typed && std::exchange(on_new_row_, false)) return cues_.replace(time, text());
  if (typed) return cues_.edit(time, text());
  if (code[0] == kFormFeed || code[0] == kClearRow) cues_.show(time, text());
}

void DtvccService::run(Bytes code, Duration time) {
  const bool defines = code[0] >= kDefine && code[0] < 0xA0;
  const bool changes = code[0] >= kClear && code[0] <= kDelete;
  if (code[0] >= kSelect && code[0] < kClear) {
    current_ = code[0] - kSelect;
  } else if (defines || changes || code[0] == kReset) {
    const std::string before = text();
    if (defines) define(code);
    if (changes) change_windows(code);
    if (code[0] == kReset) windows_ = {};
    if (text() != before) cues_.show(time, text());
  } else if (windows_[current_].defined) {
    // If the capture began after the window was defined, where its text goes is not known.
    run_in_window(code, windows_[current_], time);
  }
}

}  // namespace ancscope
