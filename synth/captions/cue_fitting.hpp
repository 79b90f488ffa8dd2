// Makes cues fit the characters, columns and rows of a format.
#pragma once

#include "synth/captions/caption_format.hpp"
#include "synth/captions/cue_remarks.hpp"

namespace ancscope::synth {

// In order of their starts. A cue with too many rows becomes several, which share its time and its name.
std::vector<Subtitle> fitted_cues(std::span<const Subtitle> cues, const CaptionFormat& format,
                                  CueRemarks& remarks);

}  // namespace ancscope::synth
