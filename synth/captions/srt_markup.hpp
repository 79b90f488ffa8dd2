// The text of an SRT cue: its characters, tags and entities.
#pragma once

#include "synth/captions/subtitle.hpp"

namespace ancscope::synth {

// Sets the rows and the place of a cue. Each line is in UTF-8, or else in Windows-1252.
void read_cue_text(const std::vector<std::string_view>& lines, Subtitle& cue);

}  // namespace ancscope::synth
