// Wireshark's headers, and all that differs between its releases from 4.0 to 4.6.
#pragma once

// Some of Wireshark's headers have no C linkage guard. GLib, which has C++ of its own, must come before them.
#include <glib.h>
#include <ws_version.h>

#include <epan/packet.h>

extern "C" {
#include <epan/conversation.h>
#include <epan/epan.h>
#include <epan/exceptions.h>
#include <epan/expert.h>
#include <epan/export_object.h>
#include <epan/prefs.h>
#include <epan/proto_data.h>
#include <epan/show_exception.h>
#include <epan/stat_tap_ui.h>
#include <epan/tap.h>
#include <wiretap/wtap.h>
#include <wsutil/report_message.h>
}

#include <cstdint>
#include <type_traits>

#if WIRESHARK_VERSION_MAJOR < 4
#error "The plugin needs Wireshark 4.0 or later"
#endif

namespace ancscope::plugin {

// gboolean up to 4.2, and bool from 4.4.
using HeuristicResult = std::invoke_result_t<heur_dissector_t, tvbuff_t*, packet_info*, proto_tree*, void*>;

// What an unregistered field or subtree holds: -1 up to 4.4, and 0 from 4.6, which also accepts -1.
constexpr int kUnregistered = -1;
constexpr expert_field kUnregisteredExpert = EI_INIT;

// WS_PLUGIN_DESC_DISSECTOR, which 4.0 and 4.2 lack.
constexpr std::uint32_t kDissectorPlugin = 1;

// Null if there is none. From 4.4 an interface is known by its section too.
template <class Info>
const char* interface_description(const Info* pinfo, std::uint32_t interface) {
  if constexpr (requires { epan_get_interface_description(pinfo->epan, interface); }) {
    return epan_get_interface_description(pinfo->epan, interface);
  } else {
    const bool known = (pinfo->rec->presence_flags & WTAP_HAS_SECTION_NUMBER) != 0;
    return epan_get_interface_description(pinfo->epan, interface, known ? pinfo->rec->section_number : 0);
  }
}

// The callback of a `tshark -z` statistic returns nothing up to 4.4, and whether it succeeded from 4.6.
template <void (*Start)()>
auto start_statistic(const char* /*argument*/, void* /*data*/) {
  Start();
  if constexpr (!std::is_void_v<std::invoke_result_t<decltype(stat_tap_ui::tap_init_cb), const char*, void*>>)
    return true;
}

}  // namespace ancscope::plugin
