// The part of the HTML report that tells what happened in a stream.
#pragma once

#include "reports/report.hpp"

namespace ancscope {

// Empty for a stream with no timeline. Without `in_full`, it has no time axis and few events.
std::string events_html(const Report& report, const StreamResult& stream, bool in_full);

}  // namespace ancscope
