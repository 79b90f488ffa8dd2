// The wording of a stream's relation to its video, and of PTP.
#pragma once

#include <string>
#include <vector>

#include "rules/result.hpp"

namespace ancscope {

// Which flow it is and why, and the measures.
std::string video_text(const VideoRelation& video);
// "2 frames behind local time by PTP". The content must have an offset.
std::string time_of_day_text(const Content& content);
// One for each of the first few domains that have SMPTE metadata.
std::vector<std::string> metadata_texts(const Result& result);

}  // namespace ancscope
