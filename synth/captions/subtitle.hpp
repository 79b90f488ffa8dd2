// Subtitles as a file gives them. Times are in nanoseconds from the start of the stream.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ancscope::synth {

// Each character of a row is a code point, with this bit beside it if it is in italics.
constexpr char32_t kItalic = 1U << 24;
constexpr char32_t upright(char32_t character) { return character & (kItalic - 1); }
constexpr bool is_italic(char32_t character) { return character >= kItalic; }

// No row is empty, and one upright blank stands between its words.
using TextRows = std::vector<std::u32string>;

struct Subtitle {
  // For messages: "cue 12" as the file numbers it, or else "the cue at line 40".
  std::string name;
  std::int64_t start = 0;
  std::int64_t end = 0;
  TextRows rows;
  // At the top of the picture, and not at its foot.
  bool top = false;
};

struct Subtitles {
  // For messages.
  std::string file;
  // In order of their starts.
  std::vector<Subtitle> cues;
  // Sentences on what the reader had to assume or pass over.
  std::vector<std::string> remarks;
};

}  // namespace ancscope::synth
