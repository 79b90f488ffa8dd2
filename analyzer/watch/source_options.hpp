// Which options of `watch` go with interfaces, and which with a capture.
#pragma once

#include "analyzer/commands.hpp"

namespace ancscope {

// Throws InputError unless there is one kind of source, and no option of the other.
void check_source_options(const Arguments& arguments);

}  // namespace ancscope
