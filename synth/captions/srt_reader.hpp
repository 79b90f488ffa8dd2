// Reads SubRip files as people save them. docs/generate-captions.md lists what they may hold.
#pragma once

#include "core/bytes.hpp"
#include "synth/captions/subtitle.hpp"

namespace ancscope::synth {

// `file` is for messages. There is at least one cue. Throws InputError.
Subtitles read_srt(const std::string& file, Bytes bytes);

}  // namespace ancscope::synth
