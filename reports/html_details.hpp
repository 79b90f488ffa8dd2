// The lower part of the HTML report: every finding, measurement and plot.
#pragma once

#include "reports/report.hpp"

namespace ancscope {

std::string details_html(const Report& report);
// For each of Result::streams, the id of its section there, or nothing if it has none.
std::vector<std::string> stream_anchors(const Result& result);

}  // namespace ancscope
