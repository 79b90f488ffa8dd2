#include "plugin/protocols.hpp"

#include <algorithm>
#include <deque>
#include <string>

namespace ancscope::plugin {
namespace {

// epan keeps pointers to all that is registered.
struct Storage {
  std::deque<std::string> names;
  std::deque<std::vector<value_string>> value_names;
  std::deque<hf_register_info> fields;
  std::deque<ei_register_info> experts;
};

Storage& storage() {
  static Storage instance;
  return instance;
}

const char* keep(std::string text) { return storage().names.emplace_back(std::move(text)).c_str(); }

void add_field(int protocol, int& id, std::string_view key, const char* label, ftenum type, int display,
               const void* names = nullptr, const char* blurb = nullptr) {
  id = kUnregistered;
  hf_register_info& field = storage().fields.emplace_back(hf_register_info{
      &id, {label, keep("ancscope." + std::string(key)), type, display, names, 0, blurb, HFILL}});
  proto_register_field_array(protocol, &field, 1);
}

void add_subtree(int& id) {
  id = kUnregistered;
  int* const ids[] = {&id};
  proto_register_subtree_array(ids, 1);
}

void add_number(int protocol, int& id, const Field& field) {
  const ftenum type = field.bits <= 8    ? FT_UINT8
                      : field.bits <= 16 ? FT_UINT16
                      : field.bits <= 24 ? FT_UINT24
                      : field.bits <= 32 ? FT_UINT32
                                         : FT_UINT64;
  const int base = field.type == FieldType::hex ? BASE_HEX : BASE_DEC;
  if (field.names.empty()) return add_field(protocol, id, field.key, field.label, type, base);
  auto& names = storage().value_names.emplace_back();
  for (const auto& [value, name] : field.names) names.push_back({value, name});
  names.push_back({0, nullptr});
  add_field(protocol, id, field.key, field.label, type, base | BASE_SPECIAL_VALS, names.data());
}

void add_decoder_fields(Protocols& p) {
  p.fields.resize(all_fields().size());
  p.subtrees.resize(all_fields().size());
  for (const Field* field : all_fields()) {
    const std::string_view key = field->key;
    const int protocol = key.starts_with("anc.") ? p.anc : key.starts_with("fmx.") ? p.fmx : p.analysis;
    int& id = p.fields[field->index];
    switch (field->type) {
      case FieldType::group:
        add_subtree(p.subtrees[field->index]);
        add_field(protocol, id, key, field->label, FT_NONE, BASE_NONE);
        break;
      case FieldType::xml:
        add_subtree(p.subtrees[field->index]);
        add_field(protocol, id, key, field->label, FT_STRING, BASE_NONE);
        break;
      case FieldType::flag: add_field(protocol, id, key, field->label, FT_BOOLEAN, BASE_NONE); break;
      case FieldType::text: add_field(protocol, id, key, field->label, FT_STRING, BASE_NONE); break;
      case FieldType::bytes: add_field(protocol, id, key, field->label, FT_BYTES, BASE_NONE); break;
      case FieldType::number:
      case FieldType::hex: add_number(protocol, id, *field); break;
    }
  }
}

void add_generated_fields(Protocols& p) {
  const auto add = [&](int& id, const char* key, const char* label, ftenum type, int display,
                       const char* blurb) {
    add_field(p.analysis, id, key, label, type, display, nullptr, blurb);
  };
  add(p.rule, "rule", "Rule", FT_STRING, BASE_NONE, "The id of a rule that this packet breaks");
  add(p.advice, "advice", "What to do", FT_STRING, BASE_NONE, nullptr);
  add(p.problem, "problem", "Problem", FT_STRING, BASE_NONE,
      "The cause of a problem that this packet is part of");
  add(p.problem_headline, "problem.headline", "What is wrong", FT_STRING, BASE_NONE, nullptr);
  add(p.problem_owner, "problem.owner", "Look at", FT_STRING, BASE_NONE,
      "Who can mend it: sender, content, sdp, network, ptp, capture or unknown");
  add(p.problem_evidence, "problem.evidence", "Why", FT_STRING, BASE_NONE, nullptr);
  add(p.problem_next_step, "problem.next_step", "Next", FT_STRING, BASE_NONE, nullptr);
  add(p.event, "event", "Event", FT_STRING, BASE_NONE,
      "The kind of an event on this packet: scte104, vpid, afd, captions, timecode or stream");
  add(p.event_text, "event.text", "What happened", FT_STRING, BASE_NONE, nullptr);
  add(p.event_routine, "event.routine", "Routine", FT_BOOLEAN, BASE_NONE,
      "It is no change: a first value, a heartbeat, or a message that comes again");
  add(p.caption, "caption", "Caption", FT_STRING, BASE_NONE,
      "A whole caption or subtitle that appears with this packet, or a row that ends in it");
  add(p.caption_channel, "caption.channel", "Channel", FT_STRING, BASE_NONE,
      "Such as cc1, service1 or page888");
  add(p.stream, "stream", "Stream index", FT_UINT16, BASE_DEC, nullptr);
  add(p.provisional, "provisional", "Provisional: some rules need the whole capture (tshark -2)", FT_NONE,
      BASE_NONE, nullptr);
  add(p.previous, "previous", "Previous packet of the stream", FT_FRAMENUM, BASE_NONE, nullptr);
  add(p.video_frame, "video_frame", "Video frame number (N)", FT_INT64, BASE_DEC,
      "Frames since the SMPTE epoch, by the RTP timestamp");
  add(p.deadline, "deadline", "Deadline (PTP time)", FT_RELATIVE_TIME, BASE_NONE,
      "Seconds since the SMPTE epoch");
  add(p.margin, "margin_us", "Margin (µs)", FT_DOUBLE, BASE_NONE, "Deadline minus arrival: negative is late");
  add(p.uncertainty, "uncertainty_us", "Uncertainty of arrival (µs)", FT_DOUBLE, BASE_NONE,
      "How far the true margin may be from the one shown");
  add(p.undecided, "undecided", "Undecided", FT_STRING, BASE_NONE,
      "The id of a rule that the capture proves neither kept nor broken by this packet");
  add(p.earliest_packet_offset, "t_epo_us", "T_EPO (µs)", FT_DOUBLE, BASE_NONE,
      "Earliest Packet Time Offset, ST 2110-40 6.2.2");
  add(p.transmission_delay, "delay_us", "Transmission delay (µs)", FT_DOUBLE, BASE_NONE,
      "Arrival minus RTP time");
  add(p.anc_latency, "video.anc_latency_us", "ANC latency (µs)", FT_DOUBLE, BASE_NONE,
      "Arrival of the first packet of a field or frame minus its RTP time");
  add(p.differential_latency, "video.differential_latency_us", "Differential latency (µs)", FT_DOUBLE,
      BASE_NONE, "ANC latency minus video latency");
  add(p.relative_rtp_offset, "video.relative_rtp_offset_us", "Relative RTP offset (µs)", FT_DOUBLE, BASE_NONE,
      "RTP time of the video minus that of this packet");
  add(p.video_packet, "video.first_packet", "Its video begins in frame", FT_FRAMENUM, BASE_NONE, nullptr);
  add(p.message, "message", "Reassembled", FT_NONE, BASE_NONE, nullptr);
  add(p.fragment, "fragment", "Part in frame", FT_FRAMENUM, BASE_NONE, nullptr);
  add(p.reassembled_in, "reassembled_in", "Reassembled in frame", FT_FRAMENUM, BASE_NONE, nullptr);
  add_field(p.fmx, p.bucket_level, "fmx.c_inst", "Bucket level (C_INST)", FT_UINT32, BASE_DEC);
}

void add_experts(Protocols& p) {
  expert_module_t* module = expert_register_protocol(p.analysis);
  const auto add_at = [&](expert_field& id, std::string key, int group, int level, std::string summary) {
    std::ranges::replace(key, '-', '_');
    id = kUnregisteredExpert;
    ei_register_info& expert = storage().experts.emplace_back(ei_register_info{
        &id, {keep("ancscope.expert." + key), group, level, keep(std::move(summary)), EXPFILL}});
    expert_register_field_array(module, &expert, 1);
  };
  const auto add = [&](expert_field& id, std::string key, int group, Severity severity, std::string summary) {
    const int level = severity == Severity::error     ? PI_ERROR
                      : severity == Severity::warning ? PI_WARN
                                                      : PI_NOTE;
    add_at(id, std::move(key), group, level, std::move(summary));
  };
  constexpr std::pair<EventKind, const char*> kEvents[] = {
      {EventKind::scte104, "An SCTE 104 trigger"},
      {EventKind::vpid, "The video format (VPID) changes"},
      {EventKind::afd, "The aspect ratio (AFD) changes"},
      {EventKind::captions, "Captions stop, start or change"},
      {EventKind::timecode, "Time code jumps, stands or moves on"},
      {EventKind::stream, "The stream stops, restarts or changes"}};
  static_assert(std::size(kEvents) == std::tuple_size_v<decltype(p.event_experts)>);
  for (const auto& [kind, summary] : kEvents) {
    add_at(p.event_experts[static_cast<std::size_t>(kind)], fmt::format("event.{}", to_text(kind)),
           PI_SEQUENCE, PI_NOTE, summary);
  }
  add_at(p.routine_expert, "event.routine", PI_SEQUENCE, PI_CHAT,
         "A first value, a heartbeat or a repeated message");
  add(p.problem_expert, "problem", PI_SEQUENCE, Severity::warning, "A problem that breaks no rule");
  p.experts.resize(catalogue().size());
  for (const RuleInfo& rule : catalogue()) {
    // These are about no frame, and appear in the statistics only.
    constexpr Rule kWithoutFrames[] = {
        Rule::capture_truncated,    Rule::capture_drops, Rule::capture_empty, Rule::capture_limit,
        Rule::match_stream_missing, Rule::expect_stream, Rule::sdp_conflict,  Rule::sdp_unread};
    if (std::ranges::count(kWithoutFrames, rule.rule) > 0) continue;
    const bool sequence = rule.family == Family::timing || rule.family == Family::dup ||
                          (rule.family == Family::rtp && rule.severity != Severity::error);
    const int group = rule.is_about_a_checksum ? PI_CHECKSUM : sequence ? PI_SEQUENCE : PI_PROTOCOL;
    add(p.experts[static_cast<std::size_t>(rule.rule)], std::string(rule.id), group, rule.severity,
        fmt::format("{} ({})", rule.id, rule.clause));
  }
  add(p.undecided_expert, "undecided", PI_SEQUENCE, Severity::info,
      "A rule is neither proved kept nor broken");
  for (const Severity severity : {Severity::info, Severity::warning, Severity::error}) {
    add(p.regraded[static_cast<std::size_t>(severity)], fmt::format("regraded.{}", to_text(severity)),
        PI_PROTOCOL, severity, "A rule that the profile regrades or waives");
  }
}

}  // namespace

Protocols& protocols() {
  static Protocols instance;
  return instance;
}

void register_protocols() {
  Protocols& p = protocols();
  // Wireshark exits on a name that is taken, and takes the obvious ones itself.
  p.analysis = proto_register_protocol("ancscope analysis", "ancscope", "ancscope");
  p.anc = proto_register_protocol("SMPTE ST 2110-40 Ancillary Data (ancscope)", "ancscope ST 2110-40",
                                  "ancscope.anc");
  p.fmx = proto_register_protocol("SMPTE ST 2110-41 Fast Metadata (ancscope)", "ancscope ST 2110-41",
                                  "ancscope.fmx");
  add_decoder_fields(p);
  add_generated_fields(p);
  add_experts(p);
  for (int* subtree : {&p.analysis_subtree, &p.payload_subtree, &p.message_subtree, &p.note_subtree,
                       &p.problem_subtree, &p.event_subtree, &p.caption_subtree})
    add_subtree(*subtree);
}

}  // namespace ancscope::plugin
