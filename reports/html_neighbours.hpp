// The packets around the one at fault, in the order of their arrival, for a fault that shows only in a run of
// them.
#pragma once

#include "rules/result.hpp"

namespace ancscope {

// Empty for a rule that is about nothing in the RTP headers of a run of packets.
std::string neighbours_html(const Exhibit& exhibit, const StreamResult& stream);

}  // namespace ancscope
