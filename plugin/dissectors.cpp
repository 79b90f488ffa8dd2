// A stream is normally claimed from UDP by a heuristic: an RTP payload dissector would get no RTP header in
// 4.0, and would never see the empty payload of an ST 2110-41 keep-alive. But a conversation or a well-known
// port wins over heuristics, so a postdissector sees every frame, and draws what nobody has.
#include "plugin/dissectors.hpp"

#include "plugin/draw.hpp"
#include "plugin/export_objects.hpp"
#include "plugin/protocols.hpp"
#include "plugin/records.hpp"
#include "plugin/session.hpp"
#include "plugin/statistics.hpp"

namespace ancscope::plugin {
namespace {

struct Handles {
  dissector_handle_t rtp = nullptr;
  dissector_table_t payload_types = nullptr;
  int rtp_protocol = kUnregistered;
  dissector_handle_t conversation = nullptr;
  // By StreamKind.
  std::array<dissector_handle_t, 2> layer{};
} handles;

// What has been drawn for the frame being dissected.
struct Drawn {
  StreamKind kind;
  Endpoint destination;
  tvbuff_t* payload;
};

Drawn* drawn_of(packet_info* pinfo) {
  return static_cast<Drawn*>(p_get_proto_data(pinfo->pool, pinfo, protocols().analysis, 0));
}

std::optional<StreamKind> kind_of(const std::optional<Located>& located, tvbuff_t* udp) {
  Analysis* analysis = current_analysis();
  if (!located || analysis == nullptr) return {};
  const auto kind = analysis->engine().kind_of(located->flow);
  if (!kind || proto_is_protocol_enabled(find_protocol_by_id(protocols().of(*kind))) == 0) return {};
  if (is_rtcp(slice(bytes_of(udp), 0, 4), tvb_reported_length(udp))) return {};
  return kind;
}

// The stock dissector draws the RTP layer.
void draw_rtp(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree) {
  // By default Wireshark takes types 99 and 101 for telephony, and would call our payload malformed.
  const unsigned type = tvb_captured_length(tvb) >= 2 ? tvb_get_ntohs(tvb, 0) & 0x7FU : 0;
  dissector_handle_t other = dissector_get_uint_handle(handles.payload_types, type);
  if (other != nullptr) dissector_change_uint("rtp.pt", type, nullptr);
  call_and_catch(handles.rtp, tvb, pinfo, tree);
  if (other != nullptr) dissector_change_uint("rtp.pt", type, other);
}

int dissect_layer(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, void* data) {
  auto* drawn = static_cast<Drawn*>(data);
  drawn->payload = draw_payload(*current_analysis(), drawn->kind, tvb, pinfo, tree);
  return static_cast<int>(tvb_captured_length(tvb));
}

void draw_stream_packet(StreamKind kind, const FlowKey& flow, bool with_rtp, tvbuff_t* tvb,
                        packet_info* pinfo, proto_tree* tree) {
  auto* drawn = wmem_new(pinfo->pool, Drawn);
  *drawn = {kind, flow.destination, nullptr};
  p_add_proto_data(pinfo->pool, pinfo, protocols().analysis, 0, drawn);
  if (with_rtp) draw_rtp(tvb, pinfo, tree);
  call_dissector_only(handles.layer[static_cast<std::size_t>(kind)], tvb, pinfo, tree, drawn);
}

int dissect_udp(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, std::optional<StreamKind> assumed) {
  const auto located = feed_frame(pinfo, tvb, assumed);
  const auto kind = kind_of(located, tvb);
  if (!kind || !located) return 0;
  draw_stream_packet(*kind, located->flow, true, tvb, pinfo, tree);
  return static_cast<int>(tvb_captured_length(tvb));
}

int dissect_conversation(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, void* /*data*/) {
  return dissect_udp(tvb, pinfo, tree, {});
}

HeuristicResult dissect_heuristic(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, void* /*data*/) {
  return static_cast<HeuristicResult>(dissect_udp(tvb, pinfo, tree, {}) != 0);
}

template <StreamKind kKind>
int dissect_as_port(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, void* /*data*/) {
  return dissect_udp(tvb, pinfo, tree, kKind);
}

void draw_unclaimed(const std::optional<Located>& located, packet_info* pinfo, proto_tree* tree) {
  if (!located || located->frame == nullptr) return;
  tvbuff_t* udp = tvb_new_subset_length(located->frame, located->offset, located->sent_size);
  const auto kind = kind_of(located, udp);
  if (!kind) return;
  const bool has_rtp = wmem_list_find(pinfo->layers, GINT_TO_POINTER(handles.rtp_protocol)) != nullptr;
  // Another protocol took the packet for its port. The flow's next packets are spared that.
  if (!has_rtp && pinfo->ptype == PT_UDP && !PINFO_FD_VISITED(pinfo))
    conversation_set_dissector(find_or_create_conversation(pinfo), handles.conversation);
  draw_stream_packet(*kind, located->flow, !has_rtp, udp, pinfo, tree);
}

// As an RTP payload dissector, it goes back to the frame for the RTP header.
int dissect_rtp_payload(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree,
                        std::optional<StreamKind> assumed) {
  // This is the stock dissector drawing its layer for us.
  if (drawn_of(pinfo) != nullptr) return 0;
  draw_unclaimed(feed_frame(pinfo, nullptr, assumed), pinfo, tree);
  return drawn_of(pinfo) != nullptr ? static_cast<int>(tvb_captured_length(tvb)) : 0;
}

int dissect_announced(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, void* /*data*/) {
  return dissect_rtp_payload(tvb, pinfo, tree, {});
}

template <StreamKind kKind>
int dissect_as_payload_type(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, void* /*data*/) {
  return dissect_rtp_payload(tvb, pinfo, tree, kKind);
}

int dissect_after(tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree, void* /*data*/) {
  if (drawn_of(pinfo) == nullptr) draw_unclaimed(feed_frame(pinfo, nullptr, {}), pinfo, tree);
  const Analysis* analysis = current_analysis();
  tap_frame(pinfo);
  offer_export(pinfo);
  const FrameFacts* facts = analysis != nullptr ? analysis->facts(pinfo->num) : nullptr;
  if (facts == nullptr) return 0;
  const Drawn* drawn = drawn_of(pinfo);
  draw_analysis(*analysis, *facts, tvb, drawn != nullptr ? drawn->payload : nullptr,
                drawn != nullptr ? &drawn->destination : nullptr, pinfo, tree);
  return static_cast<int>(tvb_captured_length(tvb));
}

template <StreamKind kKind>
void hook_decode_as() {
  const int protocol = protocols().of(kKind);
  handles.layer[static_cast<std::size_t>(kKind)] = create_dissector_handle(dissect_layer, protocol);
  dissector_add_for_decode_as("udp.port", create_dissector_handle(dissect_as_port<kKind>, protocol));
  dissector_add_for_decode_as("rtp.pt", create_dissector_handle(dissect_as_payload_type<kKind>, protocol));
}

}  // namespace

void register_dissectors() {
  register_postdissector(register_dissector("ancscope", dissect_after, protocols().analysis));
}

void hook_dissectors() {
  handles.rtp = find_dissector("rtp");
  handles.payload_types = find_dissector_table("rtp.pt");
  handles.rtp_protocol = proto_get_id_by_filter_name("rtp");
  handles.conversation = create_dissector_handle(dissect_conversation, protocols().analysis);
  heur_dissector_add("udp", dissect_heuristic, "ST 2110-40 and ST 2110-41 over UDP", "ancscope_udp",
                     protocols().analysis, HEURISTIC_ENABLE);
  for (const char* encoding : {"smpte291", "ST2110-41"}) {
    dissector_add_string("rtp_dyn_payload_type", encoding,
                         create_dissector_handle(dissect_announced, protocols().analysis));
  }
  hook_decode_as<StreamKind::anc>();
  hook_decode_as<StreamKind::fmx>();
}

}  // namespace ancscope::plugin
