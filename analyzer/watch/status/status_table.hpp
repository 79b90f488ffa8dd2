// A status as lines for a terminal.
#pragma once

#include "analyzer/watch/status/status.hpp"
#include "platform/console.hpp"
#include "reports/paint.hpp"

namespace ancscope {

// They fit in that room, and have no line ends.
std::vector<std::string> status_table_lines(const WatchStatus& status, TerminalSize room, Paint paint);

}  // namespace ancscope
