// What Wireshark's loader looks for.
#include "plugin/dissectors.hpp"
#include "plugin/export_objects.hpp"
#include "plugin/preferences.hpp"
#include "plugin/protocols.hpp"
#include "plugin/session.hpp"
#include "plugin/statistics.hpp"

namespace ancscope::plugin {
namespace {

void register_all() {
  register_protocols();
  register_preferences(protocols().analysis);
  register_session();
  register_dissectors();
  register_statistics();
  register_export();
}

}  // namespace
}  // namespace ancscope::plugin

#pragma GCC visibility push(default)
extern "C" {

extern const char plugin_version[] = ANCSCOPE_VERSION;
extern const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
extern const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

void plugin_register() {
  static const proto_plugin plugin{ancscope::plugin::register_all, ancscope::plugin::hook_dissectors};
  proto_register_plugin(&plugin);
}

std::uint32_t plugin_describe() { return ancscope::plugin::kDissectorPlugin; }
}
#pragma GCC visibility pop
