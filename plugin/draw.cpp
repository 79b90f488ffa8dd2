#include "plugin/draw.hpp"

#include "core/payloads/packet_tree.hpp"
#include "core/text.hpp"
#include "plugin/draw_log.hpp"
#include "plugin/protocols.hpp"
#include "plugin/records.hpp"
#include "plugin/session.hpp"

namespace ancscope::plugin {
namespace {

struct Scratch {
  Tree payload;
  std::vector<Tree> messages;
  std::string info;
  // The events and captions that lead the Info column.
  std::string log;
} scratch;

constexpr int kDeepest = 16;
constexpr ContentType kScte104{StreamKind::anc, 0x4107};

void make_printable(Tree& tree) {
  for (Node& node : tree.nodes) {
    if (node.field->type == FieldType::text || node.field->type == FieldType::group)
      node.text = printable(node.text);
  }
}

// Fills the scratch buffers. No exception may reach epan's C frames.
void describe(const Analysis& analysis, const packet_info* pinfo, const FrameFacts* facts, StreamKind kind,
              const PayloadView& payload, bool for_tree) noexcept try {
  scratch.payload.clear();
  scratch.payload.detail = for_tree ? Detail::all : Detail::headlines;
  scratch.messages.clear();
  scratch.info.clear();
  scratch.log = log_line(analysis, pinfo);
  scratch.payload.quotes_captions = false;
  const bool tells_trigger =
      analysis.log().has(analysis.numbering().place_of(pinfo->num), EventKind::scte104);
  const auto& segmented = analysis.settings().segmented_types;
  describe_stream_payload(kind, payload, {facts != nullptr ? analysis.nominal_rate(*facts) : 0, segmented},
                          scratch.payload);
  if (for_tree) make_printable(scratch.payload);
  std::vector<Headline>& headlines = scratch.payload.headlines;
  for (std::size_t i = 0; facts != nullptr && i < facts->messages.size(); ++i) {
    Tree& tree = scratch.messages.emplace_back();
    tree.detail = for_tree ? Detail::all : Detail::headlines;
    tree.reading = facts->messages[i].reading;
    tree.quotes_captions = false;
    Describer out(tree);
    find_decoder(facts->messages[i].type, segmented)->describe_message(facts->messages[i].bytes, out);
    if (for_tree) make_printable(tree);
    if (tells_trigger && facts->messages[i].type == kScte104) continue;
    headlines.insert(headlines.end(), tree.headlines.begin(), tree.headlines.end());
  }
  scratch.info = printable(summary_of(headlines));
} catch (const std::exception&) {
  scratch.payload.clear();
}

// Within the bytes that were captured, so that epan has no cause to throw.
std::pair<int, int> clip(tvbuff_t* tvb, Extent extent) {
  const std::size_t size = tvb_captured_length(tvb);
  const std::size_t at = std::min(extent.at, size);
  return {static_cast<int>(at), static_cast<int>(std::min(extent.size, size - at))};
}

tvbuff_t* add_data_source(packet_info* pinfo, tvbuff_t* parent, Bytes bytes, std::string_view name) {
  const auto* copy = static_cast<const std::uint8_t*>(wmem_memdup(pinfo->pool, bytes.data(), bytes.size()));
  tvbuff_t* tvb = tvb_new_child_real_data(parent, copy, static_cast<unsigned>(bytes.size()),
                                          static_cast<int>(bytes.size()));
  add_new_data_source(pinfo, tvb, wmem_strndup(pinfo->pool, name.data(), name.size()));
  return tvb;
}

// The stock dissector draws the elements, and is kept from the columns.
proto_item* add_xml(proto_tree* tree, tvbuff_t* parent, packet_info* pinfo, const Node& node) {
  tvbuff_t* tvb = add_data_source(pinfo, parent, as_bytes(node.text), "XML");
  proto_item* item = proto_tree_add_item(tree, protocols().fields[node.field->index], tvb, 0,
                                         static_cast<int>(node.text.size()), ENC_UTF_8);
  const auto writable = col_get_writable(pinfo->cinfo, -1);
  col_set_writable(pinfo->cinfo, -1, false);
  call_and_catch(find_dissector("xml"), tvb, pinfo,
                 proto_item_add_subtree(item, protocols().subtrees[node.field->index]));
  col_set_writable(pinfo->cinfo, -1, writable);
  return item;
}

proto_item* add_node(proto_tree* tree, tvbuff_t* tvb, packet_info* pinfo, const Node& node) {
  const int id = protocols().fields[node.field->index];
  const auto [at, size] = clip(tvb, node.bits.bytes());
  const auto small = static_cast<std::uint32_t>(node.number);
  switch (node.field->type) {
    case FieldType::group:
      return proto_tree_add_none_format(tree, id, tvb, at, size, "%s%s%s", node.field->label,
                                        node.text.empty() ? "" : ": ", node.text.c_str());
    case FieldType::xml: return add_xml(tree, tvb, pinfo, node);
    case FieldType::flag: return proto_tree_add_boolean(tree, id, tvb, at, size, small);
    case FieldType::text: return proto_tree_add_string(tree, id, tvb, at, size, node.text.c_str());
    case FieldType::bytes:
      return proto_tree_add_bytes_with_length(tree, id, tvb, at, size, as_bytes(node.text).data(),
                                              static_cast<int>(node.text.size()));
    default:
      return node.field->bits > 32 ? proto_tree_add_uint64(tree, id, tvb, at, size, node.number)
                                   : proto_tree_add_uint(tree, id, tvb, at, size, small);
  }
}

void add_nodes(proto_tree* root, tvbuff_t* tvb, packet_info* pinfo, const Tree& tree) {
  std::array<proto_tree*, kDeepest + 1> parents{root};
  for (const Node& node : tree.nodes) {
    if (node.depth >= kDeepest) continue;
    const auto depth = static_cast<std::size_t>(node.depth);
    proto_item* item = add_node(parents[depth], tvb, pinfo, node);
    if (node.field->type == FieldType::group)
      parents[depth + 1] = proto_item_add_subtree(item, protocols().subtrees[node.field->index]);
  }
}

void add_frame_link(proto_tree* tree, int field, tvbuff_t* tvb, PacketNumber place) {
  const PacketNumber frame = current_analysis()->numbering().shown_as(place);
  if (frame != 0)
    proto_item_set_generated(proto_tree_add_uint(tree, field, tvb, 0, 0, static_cast<std::uint32_t>(frame)));
}

void add_message(proto_tree* root, tvbuff_t* parent, packet_info* pinfo, const Message& message,
                 const Tree& tree) {
  const Protocols& p = protocols();
  const auto size = static_cast<int>(message.bytes.size());
  const std::string_view name = content_name(message.type);
  tvbuff_t* tvb = add_data_source(pinfo, parent, message.bytes, name);
  proto_item* item = proto_tree_add_none_format(root, p.message, tvb, 0, size, "Reassembled: %.*s, %d bytes",
                                                static_cast<int>(name.size()), name.data(), size);
  proto_tree* subtree = proto_item_add_subtree(item, p.message_subtree);
  for (const PacketNumber frame : message.frames)
    add_frame_link(subtree, p.fragment, tvb, message.frames.size() > 1 ? frame : 0);
  add_nodes(subtree, tvb, pinfo, tree);
}

void add_microseconds(proto_tree* tree, int field, tvbuff_t* tvb, std::optional<Duration> value) {
  if (!value) return;
  const double microseconds = nanoseconds_in(*value) / 1000;
  proto_item_set_generated(
      proto_tree_add_double_format_value(tree, field, tvb, 0, 0, microseconds, "%.3f", microseconds));
}

void add_measures(proto_tree* tree, tvbuff_t* tvb, const Measures& measures) {
  const Protocols& p = protocols();
  add_frame_link(tree, p.previous, tvb, measures.previous);
  if (measures.video_frame)
    proto_item_set_generated(proto_tree_add_int64(tree, p.video_frame, tvb, 0, 0, *measures.video_frame));
  add_microseconds(tree, p.earliest_packet_offset, tvb, measures.earliest_packet_offset);
  if (measures.deadline) {
    const std::int64_t ns = measures.deadline->time_since_epoch().count();
    const nstime_t time{ns / kNanosPerSecond, static_cast<int>(ns % kNanosPerSecond)};
    proto_item_set_generated(proto_tree_add_time(tree, p.deadline, tvb, 0, 0, &time));
  }
  add_microseconds(tree, p.margin, tvb, measures.margin);
  add_microseconds(tree, p.uncertainty, tvb, measures.uncertainty);
  add_microseconds(tree, p.transmission_delay, tvb, measures.transmission_delay);
  add_frame_link(tree, p.video_packet, tvb, measures.video_packet);
  add_microseconds(tree, p.anc_latency, tvb, measures.anc_latency);
  add_microseconds(tree, p.differential_latency, tvb, measures.differential_latency);
  add_microseconds(tree, p.relative_rtp_offset, tvb, measures.relative_rtp_offset);
  if (measures.bucket_level) {
    proto_item_set_generated(proto_tree_add_uint(tree, p.bucket_level, tvb, 0, 0,
                                                 static_cast<std::uint32_t>(*measures.bucket_level)));
  }
}

void add_note(proto_tree* tree, tvbuff_t* tvb, packet_info* pinfo, const Note& note, const Grade& grade) {
  Protocols& p = protocols();
  const RuleInfo& rule = info(note.rule);
  const Waiver* waiver = grade.waiver;
  const Severity severity = grade.severity_after_waiver();
  expert_field& expert = severity == rule.severity ? p.experts[static_cast<std::size_t>(note.rule)]
                                                   : p.regraded[static_cast<std::size_t>(severity)];
  // The catalogue's views are of whole string literals, so they end in a NUL.
  const char* id = rule.id.data();
  const char* text = printable_copy(pinfo, note.text);
  const auto [at, size] = clip(tvb, note.where);
  proto_item* item = proto_tree_add_string_format(tree, p.rule, tvb, at, size, id, "%s: %s", id, text);
  proto_item_set_generated(item);
  proto_tree* subtree = proto_item_add_subtree(item, p.note_subtree);
  expert_add_info_format(pinfo, item, &expert, "%s: %s%s%s", id, text, waiver != nullptr ? " Waived: " : "",
                         waiver != nullptr ? printable_copy(pinfo, waiver->reason) : "");
  const char* advice = (note.caveat.advice.empty() ? rule.advice : note.caveat.advice).data();
  proto_tree_add_string_format(subtree, p.advice, tvb, at, size, advice, "%s: %s", rule.clause.data(),
                               advice);
}

void add_undecided(proto_tree* tree, tvbuff_t* tvb, packet_info* pinfo, Rule rule) {
  const char* id = info(rule).id.data();
  proto_item* item = proto_tree_add_string(tree, protocols().undecided, tvb, 0, 0, id);
  proto_item_set_generated(item);
  expert_add_info_format(pinfo, item, &protocols().undecided_expert,
                         "%s is undecided: the capture's clock cannot tell whether this packet keeps it", id);
  col_append_fstr(pinfo->cinfo, COL_INFO, " [%s?]", id);
}

}  // namespace

void call_and_catch(dissector_handle_t handle, tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree) {
  TRY { call_dissector_only(handle, tvb, pinfo, tree, nullptr); }
  CATCH_NONFATAL_ERRORS { show_exception(tvb, pinfo, tree, EXCEPT_CODE, GET_MESSAGE); }
  ENDTRY;
}

tvbuff_t* draw_payload(const Analysis& analysis, StreamKind kind, tvbuff_t* tvb, packet_info* pinfo,
                       proto_tree* tree) {
  const Protocols& p = protocols();
  const RtpPacket rtp = parse_rtp(bytes_of(tvb), tvb_reported_length(tvb));
  const FrameFacts* facts = analysis.facts(pinfo->num);
  col_set_str(pinfo->cinfo, COL_PROTOCOL, kind_name(kind).data());
  if (!rtp.has_payload) return nullptr;
  const int offset = static_cast<int>(std::min<std::size_t>(rtp.payload_offset, tvb_captured_length(tvb)));
  tvbuff_t* payload = tvb_new_subset_length(tvb, offset, static_cast<int>(rtp.payload.bytes.size()));
  if (tree == nullptr && pinfo->cinfo == nullptr) return payload;

  describe(analysis, pinfo, facts, kind, rtp.payload, tree != nullptr);
  col_add_fstr(pinfo->cinfo, COL_INFO, "%s%sSeq=%u%s%s%s", scratch.log.c_str(),
               scratch.log.empty() ? "" : " | ", rtp.sequence, rtp.marker ? ", Mark" : "",
               scratch.info.empty() ? "" : ", ", scratch.info.c_str());
  if (tree == nullptr) return payload;
  proto_item* item =
      proto_tree_add_item(tree, p.of(kind), tvb, offset, static_cast<int>(rtp.payload.bytes.size()), ENC_NA);
  proto_tree* subtree = proto_item_add_subtree(item, p.payload_subtree);
  add_nodes(subtree, payload, pinfo, scratch.payload);
  for (std::size_t i = 0; facts != nullptr && i < scratch.messages.size(); ++i)
    add_message(subtree, tvb, pinfo, facts->messages[i], scratch.messages[i]);
  if (facts != nullptr) add_frame_link(subtree, p.reassembled_in, payload, facts->reassembled_in);
  return payload;
}

void draw_analysis(const Analysis& analysis, const FrameFacts& facts, tvbuff_t* frame, tvbuff_t* payload,
                   const Endpoint* destination, packet_info* pinfo, proto_tree* tree) {
  const Protocols& p = protocols();
  proto_item* item = proto_tree_add_item(tree, p.analysis, frame, 0, 0, ENC_NA);
  proto_item_set_generated(item);
  proto_tree* subtree = proto_item_add_subtree(item, p.analysis_subtree);
  draw_problems(analysis, frame, pinfo, subtree);
  draw_log(analysis, frame, pinfo, subtree);
  for (const Note& note : facts.notes) {
    const auto grade =
        grade_of(note.rule, note.caveat, destination != nullptr ? std::optional(*destination) : std::nullopt,
                 analysis.settings());
    if (!grade) continue;
    add_note(subtree, payload != nullptr ? payload : frame, pinfo, note, *grade);
    if (grade->severity_after_waiver() != Severity::info)
      col_append_fstr(pinfo->cinfo, COL_INFO, " [%s]", info(note.rule).id.data());
  }
  // Before the end of the capture, much that is undecided will yet be decided.
  if (const auto rule = facts.measures.undecided;
      rule && analysis.concluded() && analysis.settings().severity_of(*rule))
    add_undecided(subtree, frame, pinfo, *rule);
  if (tree == nullptr || !facts.stream) return;
  proto_item_set_generated(proto_tree_add_uint(subtree, p.stream, frame, 0, 0, *facts.stream));
  add_measures(subtree, frame, facts.measures);
  if (!analysis.concluded())
    proto_item_set_generated(proto_tree_add_item(subtree, p.provisional, frame, 0, 0, ENC_NA));
}

}  // namespace ancscope::plugin
