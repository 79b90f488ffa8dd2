// The ways in which a packet reaches the plugin.
#pragma once

namespace ancscope::plugin {

void register_dissectors();
void hook_dissectors();

}  // namespace ancscope::plugin
