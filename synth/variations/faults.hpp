// The faults by family, and the words that many of them share.
#pragma once

#include "synth/variations/hooks.hpp"

namespace ancscope::synth {

using Faults = std::vector<Variation>;

Faults anc_faults();
Faults caption_faults();
Faults clock_faults();
Faults dup_faults();
Faults fmx_faults();
Faults match_faults();
Faults net_faults();
Faults picture_faults();
Faults ptp_faults();
Faults rtp_faults();
Faults sdp_faults();
Faults teletext_faults();
Faults timecode_faults();
Faults timing_faults();
Faults trigger_faults();

Faults joined(std::initializer_list<Faults> lists);

// For Variation::receiver, where nothing is required.
std::string advice(std::string_view sentences);
// The same for an ANC packet whose size is wrong for its type.
std::string wrong_size(std::string_view advised);

}  // namespace ancscope::synth
