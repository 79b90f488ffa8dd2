// A status as a web page.
#pragma once

#include "analyzer/watch/status/status.hpp"

namespace ancscope {

std::string status_page_html(const WatchStatus& status);

}  // namespace ancscope
