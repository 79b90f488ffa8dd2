// Wireshark preferences, as the options of `ancscope check`.
#pragma once

#include <string>

#include "rules/settings.hpp"

namespace ancscope::plugin {

void register_preferences(int protocol);

// A preference that cannot be used is left out, and named in `problems`.
Settings settings_from_preferences(std::string& problems);

}  // namespace ancscope::plugin
