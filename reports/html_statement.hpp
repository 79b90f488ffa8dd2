// The conformance statement, as a section of the HTML report that can be printed alone.
#pragma once

#include "reports/report.hpp"

namespace ancscope {

// A <section id="statement"> with its own styles, or nothing if there is no stream.
std::string statement_html(const Report& report);

}  // namespace ancscope
