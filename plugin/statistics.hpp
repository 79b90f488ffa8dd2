// The table of problems, streams, content and findings: in the Statistics menu, and as `tshark -z ancscope`.
#pragma once

#include "plugin/epan.hpp"

namespace ancscope::plugin {

void register_statistics();
void tap_frame(packet_info* pinfo);

}  // namespace ancscope::plugin
