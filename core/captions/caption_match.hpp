// Whether a CEA-608 channel and a CEA-708 service say the same thing at the same time.
//
// The two break their rows differently, and CEA-608 is often in capitals, so they are compared word by word,
// without case or punctuation. Common words match by chance in any two texts. So a word counts as matched
// only if the word before it or after it matches too.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "core/time.hpp"

namespace ancscope {

class CaptionMatch {
 public:
  enum class Side : std::uint8_t { cea608, cea708 };

  // A row of that side, in the order in which they are read.
  void add(Side side, std::string_view row, Duration appeared);

  // False if either side has too few words to compare.
  bool can_tell() const;
  // Of both sides together.
  std::uint64_t words() const { return sides_[0].count + sides_[1].count; }
  std::uint64_t matched_words() const { return matched_; }
  // The median of how much later a matched word appears in CEA-708.
  std::optional<Duration> delay() const;

 private:
  struct Word {
    Duration time{};
    std::uint32_t print = 0;
    // That of the word before it; 0 for the first.
    std::uint32_t print_before = 0;
    bool matched = false;
  };

  struct Words {
    std::vector<Word> recent;
    std::uint64_t count = 0;
  };

  void add_word(Side side, std::uint32_t print, Duration time);
  void mark(std::vector<Word>& words, std::size_t index);

  std::array<Words, 2> sides_;
  std::uint64_t matched_ = 0;
  // How many matches had each delay, in milliseconds.
  std::map<std::int64_t, std::uint64_t> delays_;
};

}  // namespace ancscope
