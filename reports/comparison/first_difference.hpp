// The first difference in a type, decoded on both sides.
#pragma once

#include "compare/comparison.hpp"

namespace ancscope {

// Nothing if there is no difference.
std::string first_difference_html(const TypeComparison& type, const TimeZone& zone);

}  // namespace ancscope
