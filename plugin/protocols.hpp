// What the plugin registers with epan: protocols, fields and expert items.
#pragma once

#include <array>
#include <vector>

#include "core/fields.hpp"
#include "core/payloads/happening.hpp"
#include "plugin/epan.hpp"
#include "rules/catalogue/catalogue.hpp"

namespace ancscope::plugin {

struct Protocols {
  int analysis = kUnregistered;
  int anc = kUnregistered;
  int fmx = kUnregistered;
  int of(StreamKind kind) const { return kind == StreamKind::anc ? anc : fmx; }

  // By Field::index: the field, and for a group its subtree.
  std::vector<int> fields;
  std::vector<int> subtrees;

  // The generated fields.
  int rule = kUnregistered;
  int advice = kUnregistered;
  int problem = kUnregistered;
  int problem_headline = kUnregistered;
  int problem_owner = kUnregistered;
  int problem_evidence = kUnregistered;
  int problem_next_step = kUnregistered;
  int event = kUnregistered;
  int event_text = kUnregistered;
  int event_routine = kUnregistered;
  int caption = kUnregistered;
  int caption_channel = kUnregistered;
  int stream = kUnregistered;
  int provisional = kUnregistered;
  int previous = kUnregistered;
  int video_frame = kUnregistered;
  int deadline = kUnregistered;
  int margin = kUnregistered;
  int uncertainty = kUnregistered;
  int undecided = kUnregistered;
  int earliest_packet_offset = kUnregistered;
  int transmission_delay = kUnregistered;
  int anc_latency = kUnregistered;
  int differential_latency = kUnregistered;
  int relative_rtp_offset = kUnregistered;
  int video_packet = kUnregistered;
  int bucket_level = kUnregistered;
  int message = kUnregistered;
  int fragment = kUnregistered;
  int reassembled_in = kUnregistered;

  int analysis_subtree = kUnregistered;
  int payload_subtree = kUnregistered;
  int message_subtree = kUnregistered;
  int note_subtree = kUnregistered;
  int problem_subtree = kUnregistered;
  int event_subtree = kUnregistered;
  int caption_subtree = kUnregistered;

  // An expert item's severity is fixed, so a rule that a profile regrades borrows one of these, by Severity.
  std::array<expert_field, 3> regraded;
  expert_field undecided_expert;
  expert_field problem_expert;
  expert_field routine_expert;
  // By EventKind.
  std::array<expert_field, static_cast<std::size_t>(EventKind::stream) + 1> event_experts;
  // By Rule.
  std::vector<expert_field> experts;
};

Protocols& protocols();
void register_protocols();

}  // namespace ancscope::plugin
