// The two sides of a pair, one above the other, so that the same content lines up.
#pragma once

#include "compare/comparison.hpp"

namespace ancscope {

// The patterns that the figures of a page share. A page has this once.
std::string outcome_patterns_html();
// The pair is aligned.
std::string time_axes_html(const StreamPair& pair, const TimeZone& zone);

}  // namespace ancscope
