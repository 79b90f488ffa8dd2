// Recipes that carry an SRT file.
#pragma once

#include <fmt/format.h>

#include "synth/captions/caption_source.hpp"
#include "synth/captions/srt_reader.hpp"

namespace ancscope::testdata {

struct TimedText {
  // In milliseconds.
  std::int64_t start = 0;
  std::int64_t end = 0;
  std::string text;
};

inline std::string srt_of(const std::vector<TimedText>& cues) {
  const auto time = [](std::int64_t ms) {
    return fmt::format("{:02}:{:02}:{:02},{:03}", ms / 3'600'000, ms / 60'000 % 60, ms / 1000 % 60,
                       ms % 1000);
  };
  std::string file;
  for (std::size_t i = 0; i < cues.size(); ++i)
    file += fmt::format("{}\n{} --> {}\n{}\n\n", i + 1, time(cues[i].start), time(cues[i].end), cues[i].text);
  return file;
}

inline synth::Recipe subtitled(std::string_view format, const std::vector<TimedText>& cues) {
  synth::Recipe recipe{.raster = &synth::raster_spec(format),
                       .subtitles = synth::read_srt("a.srt", as_bytes(srt_of(cues)))};
  recipe.duration = synth::duration_of_subtitles(recipe);
  return recipe;
}

}  // namespace ancscope::testdata
