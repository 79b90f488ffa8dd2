// Wireshark asks for objects packet by packet, and does not say when the last has come. But a subtitle file
// is whole only at the end of the capture. So where Wireshark is going through the packets again, it gets all
// the files at the first. In tshark's single pass, it gets them from a listener that is drawn at the end.
#include "plugin/export_objects.hpp"

#include <utility>

#include "core/text.hpp"
#include "plugin/protocols.hpp"
#include "plugin/session.hpp"

namespace ancscope::plugin {
namespace {

constexpr const char* kGapsFile = "ancscope-incomplete.txt";

struct Export {
  int tap = kUnregistered;
  // Only a dialog starts again, and its list may be gone by the end of the capture.
  bool for_dialog = false;
  bool answered = false;
} exporting;

const char* content_type_of(std::string_view name) {
  constexpr std::pair<std::string_view, const char*> kTypes[] = {{".srt", "Captions or subtitles (SRT)"},
                                                                 {".scc", "CEA-608 byte pairs (SCC)"},
                                                                 {".json", "SCTE 104 messages (JSON)"},
                                                                 {".xml", "S-ADM (XML)"}};
  for (const auto& [ending, type] : kTypes) {
    if (name.ends_with(ending)) return type;
  }
  return "ST 2110-41 object";
}

// Wireshark frees it with eo_free_entry().
export_object_entry_t* new_entry(const char* name, const char* type, std::size_t size) {
  auto* entry = g_new0(export_object_entry_t, 1);
  entry->filename = g_strdup(name);
  entry->content_type = g_strdup(type);
  entry->payload_len = size;
  entry->payload_data = static_cast<std::uint8_t*>(g_malloc(size));
  return entry;
}

// Nothing that this calls in Wireshark throws.
void hand_over_files(const export_object_list_t& list) {
  guarded([&](Analysis& analysis) {
    std::vector<std::string> gaps = analysis.export_gaps();
    for (const auto& [name, file] : analysis.files().files()) {
      export_object_entry_t* entry = new_entry(name.c_str(), content_type_of(name), file.size);
      entry->pkt_num = static_cast<std::uint32_t>(analysis.numbering().shown_as(file.packet));
      entry->hostname = g_strdup(to_text(file.destination).c_str());
      if (analysis.files().read(file, {entry->payload_data, file.size})) {
        list.add_entry(list.gui_data, entry);
      } else {
        eo_free_entry(entry);
        gaps.push_back(name + " could not be read back from its temporary file.");
      }
    }
    if (gaps.empty()) return;
    const std::string text = join(gaps, "\n") + "\nancscope extract can write the whole files.\n";
    export_object_entry_t* entry = new_entry(kGapsFile, "What is missing here (text)", text.size());
    std::ranges::copy(as_bytes(text), entry->payload_data);
    list.add_entry(list.gui_data, entry);
  });
}

// The listener that was registered last is drawn first, so tshark has yet to write the files.
void hand_over_at_the_end(export_object_list_t* list) {
  static export_object_list_t* waiting;
  waiting = list;
  const auto draw = [](void*) {
    resume_for_summary();
    guarded([](Analysis& analysis) { analysis.conclude(); });
    if (waiting != nullptr) hand_over_files(*std::exchange(waiting, nullptr));
  };
  const auto ignore = [](void*, packet_info*, epan_dissect_t*, const void*, tap_flags_t) {
    return TAP_PACKET_REDRAW;
  };
  const char* tap = get_eo_tap_listener_name(get_eo_by_name("ancscope"));
  if (GString* error = register_tap_listener(tap, &exporting, nullptr, 0, nullptr, ignore, draw, nullptr)) {
    report_failure("%s", error->str);
    g_string_free(error, TRUE);
  }
}

// `seen_before` is null on Wireshark's first pass.
tap_packet_status answer_export(void* data, packet_info* /*pinfo*/, epan_dissect_t* /*edt*/,
                                const void* seen_before, tap_flags_t /*flags*/) {
  if (seen_before == nullptr && exporting.for_dialog) return TAP_PACKET_DONT_REDRAW;
  if (std::exchange(exporting.answered, true)) return TAP_PACKET_DONT_REDRAW;
  auto* list = static_cast<export_object_list_t*>(data);
  seen_before != nullptr ? hand_over_files(*list) : hand_over_at_the_end(list);
  return TAP_PACKET_REDRAW;
}

}  // namespace

void register_export() {
  exporting.tap = register_export_object(protocols().analysis, answer_export, [] {
    exporting.for_dialog = true;
    exporting.answered = false;
  });
}

void offer_export(packet_info* pinfo) {
  tap_queue_packet(exporting.tap, pinfo, PINFO_FD_VISITED(pinfo) ? &exporting : nullptr);
}

}  // namespace ancscope::plugin
