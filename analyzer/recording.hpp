// Several capture files as one recording, merged by time and fed to the engine.
#pragma once

#include <string>
#include <vector>

#include "rules/engine.hpp"

namespace ancscope {

// Throws InputError for a file that cannot be read at all. One that breaks off is a finding, and is also
// among the returned descriptions.
std::vector<std::string> feed_recording(const std::vector<std::string>& paths, Engine& engine,
                                        bool show_progress);

// What to call a path in messages.
std::string display_name(const std::string& path);

}  // namespace ancscope
