// File > Export Objects, and `tshark --export-objects ancscope,DIR`: the files that `extract` writes.
#pragma once

#include "plugin/epan.hpp"

namespace ancscope::plugin {

void register_export();
// For every packet.
void offer_export(packet_info* pinfo);

}  // namespace ancscope::plugin
