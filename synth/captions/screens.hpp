// What is on the screen from one change to the next. Cues that overlap share it.
#pragma once

#include "synth/captions/cue_remarks.hpp"
#include "synth/captions/subtitle.hpp"

namespace ancscope::synth {

struct CaptionScreen {
  // With the name of the cue whose start or end brings it.
  Subtitle shown;
  bool by_end = false;
};

// `cues` are fitted to a format. An overlap of at most `slight` nanoseconds is taken for none.
std::vector<CaptionScreen> screens_of(std::vector<Subtitle> cues, std::int64_t slight, CueRemarks& remarks);

// The screen of that second, from 1, in a stream that has no subtitles.
CaptionScreen counting_screen(std::int64_t second);

}  // namespace ancscope::synth
