// Gives a watcher the packets of network interfaces, as they come.
#pragma once

#include "analyzer/commands.hpp"
#include "analyzer/watch/watcher.hpp"

namespace ancscope {

// They expect each --group, and have no SDP yet. Throws InputError.
Settings make_live_settings(const Arguments& arguments);
// Returns after --duration, or on Ctrl-C or SIGTERM. Throws InputError if it cannot begin.
void watch_interfaces(const Arguments& arguments, Watcher& watcher);

}  // namespace ancscope
