// Chooses what the HTML report shows of a problem: a packet, a picture, captions or lines of SDP.
#pragma once

#include "reports/report.hpp"

namespace ancscope {

// `number` is the problem's place in Result::problems. Empty if its words say all there is.
std::string evidence_html(const Report& report, std::size_t number);

}  // namespace ancscope
