// Gives a watcher the packets of capture files or of a pipe, in the capture's own time.
#pragma once

#include "analyzer/commands.hpp"
#include "analyzer/watch/watcher.hpp"

namespace ancscope {

// Returns at the end of the input, or on Ctrl-C. Throws InputError.
void watch_recording(const Arguments& arguments, Watcher& watcher);

}  // namespace ancscope
