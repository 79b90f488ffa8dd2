// One packet in the HTML report, field by field, with the bits that are wrong and what they should be.
#pragma once

#include "reports/report.hpp"

namespace ancscope {

// Empty if the finding is about no bits that the exhibit holds.
std::string packet_html(const Report& report, const Exhibit& exhibit);

}  // namespace ancscope
