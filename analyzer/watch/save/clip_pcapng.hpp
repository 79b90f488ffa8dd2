// A clip as the bytes of a pcapng file.
#pragma once

#include <functional>

#include "analyzer/watch/save/clip_cut.hpp"

namespace ancscope {

// `mark` is its first comment. `interfaces` are the names of CapturedFrame::interface, as far as known.
void write_clip(const Clip& clip, const ClipCut& cut, const std::string& mark,
                const std::vector<std::string>& interfaces,
                const std::function<void(std::string_view)>& sink);

}  // namespace ancscope
