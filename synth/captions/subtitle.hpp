// Subtitles as a file gives them. Times are in nanoseconds from the start of the stream.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ancscope::synth {

struct Subtitle {
  // As the file numbers it, for messages.
  std::string name;
  std::int64_t start = 0;
  std::int64_t end = 0;
  std::vector<std::u32string> rows;
};

struct Subtitles {
  // For messages.
  std::string file;
  std::vector<Subtitle> cues;
};

}  // namespace ancscope::synth
