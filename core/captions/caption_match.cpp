#include "core/captions/caption_match.hpp"

#include "core/text.hpp"

namespace ancscope {
namespace {

// The same words further apart than this are taken to be said twice.
constexpr Duration kLongestCaptionDelay = 10s;
// Of each side. It is over half a minute of fast speech, and longer than a row stays on screen.
constexpr std::size_t kRecentWords = 128;
// Of each side. With fewer, the two may differ only in where the ends of the capture cut them.
constexpr std::uint64_t kFewestWordsThatDiffer = 5;

// FNV-1a of its letters and digits, without case in ASCII and Latin-1. Nothing if it has neither.
std::optional<std::uint32_t> print_of_word(std::string_view word) {
  std::optional<std::uint32_t> print;
  std::uint8_t before = 0;
  for (std::size_t at = 0; at < word.size(); ++at) {
    auto byte = static_cast<std::uint8_t>(word[at]);
    // UTF-8 has the signs of Latin-1 after C2, and dashes, quotation marks and music notes after E2.
    if (byte == 0xC2 || byte == 0xE2) {
      at += byte == 0xC2 ? 1 : 2;
      continue;
    }
    const bool is_capital = (byte >= 'A' && byte <= 'Z') || (before == 0xC3 && byte < 0x9F);
    before = byte;
    if (is_capital) byte |= 0x20;
    if (byte >= 0x80 || (byte >= 'a' && byte <= 'z') || (byte >= '0' && byte <= '9'))
      print = (print.value_or(2166136261U) ^ byte) * 16777619U;
  }
  return print;
}

}  // namespace

void CaptionMatch::add(Side side, std::string_view row, Duration appeared) {
  for (const std::string_view word : ancscope::words(row)) {
    if (const auto print = print_of_word(word)) add_word(side, *print, appeared);
  }
}

void CaptionMatch::add_word(Side side, std::uint32_t print, Duration time) {
  const bool is_708 = side == Side::cea708;
  std::vector<Word>& own = sides_[is_708 ? 1 : 0].recent;
  std::vector<Word>& other = sides_[is_708 ? 0 : 1].recent;
  ++sides_[is_708 ? 1 : 0].count;
  if (own.size() == 2 * kRecentWords) own.erase(own.begin(), own.begin() + kRecentWords);
  const Word word{time, print, own.empty() ? 0 : own.back().print};
  own.push_back(word);
  const Word* nearest = nullptr;
  for (const Word& each : other) {
    if (each.print != print || each.print_before != word.print_before || each.matched) continue;
    if (nearest == nullptr || abs(each.time - time) < abs(nearest->time - time)) nearest = &each;
  }
  if (nearest == nullptr || abs(nearest->time - time) > kLongestCaptionDelay) return;
  ++delays_[std::chrono::round<std::chrono::milliseconds>(is_708 ? time - nearest->time
                                                                 : nearest->time - time)
                .count()];
  mark(own, own.size() - 1);
  mark(other, static_cast<std::size_t>(nearest - other.data()));
}

// The word and the one before it.
void CaptionMatch::mark(std::vector<Word>& words, std::size_t index) {
  for (std::size_t at = index == 0 ? 0 : index - 1; at <= index; ++at)
    matched_ += std::exchange(words[at].matched, true) ? 0 : 1;
}

bool CaptionMatch::can_tell() const {
  return std::min(sides_[0].count, sides_[1].count) >= (matched_ == words() ? 1 : kFewestWordsThatDiffer);
}

std::optional<Duration> CaptionMatch::delay() const {
  std::uint64_t all = 0, so_far = 0;
  for (const auto& [delay, count] : delays_) all += count;
  for (const auto& [delay, count] : delays_) {
    so_far += count;
    if (2 * so_far >= all) return delay * 1ms;
  }
  return {};
}

}  // namespace ancscope
