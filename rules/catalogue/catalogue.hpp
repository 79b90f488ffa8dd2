// Every rule, described once. `ancscope rules`, expert info, reports and docs/rules.md come from here.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/payloads/decoder.hpp"

namespace ancscope {

enum class Severity : std::uint8_t { info, warning, error };

std::string_view to_text(Severity severity);

enum class Rule : std::uint16_t {
  net_udp_size,
  net_fragmented,
  net_multicast_block,
  net_multiplexed,
  net_udp_checksum,
  net_multicast_mac,
  net_ip_header,
  rtp_header,
  rtp_payload_type,
  rtp_sequence,
  rtp_loss,
  rtp_duplicate,
  rtp_reorder,
  rtp_ssrc_change,
  rtp_restart,
  rtp_stopped,
  rtp_clock_rate,
  rtp_timestamp_step,
  rtp_timestamp_stuck,
  rtp_timestamp_grid,
  rtp_clock_offset,
  rtp_offset,
  anc_length,
  anc_field,
  anc_reserved,
  anc_word_align,
  anc_parity,
  anc_checksum,
  anc_extended_sequence,
  anc_marker,
  anc_keep_alive,
  anc_order,
  anc_location,
  anc_channel,
  anc_format_change,
  anc_audio_or_edh,
  anc_protected_value,
  anc_block_number,
  anc_unregistered,
  timing_late,
  timing_early,
  timing_spread,
  fmx_marker,
  fmx_length,
  fmx_keep_alive,
  fmx_ncm,
  fmx_reserved_type,
  fmx_experimental_type,
  fmx_segment,
  sdp_syntax,
  sdp_media_type,
  sdp_payload_type,
  sdp_clock_rate,
  sdp_ssn,
  sdp_tm,
  sdp_exactframerate,
  sdp_troff,
  sdp_fid,
  sdp_did_sdid,
  sdp_vpid_code,
  sdp_dit,
  sdp_dit_missing,
  sdp_ts_refclk,
  sdp_mediaclk,
  sdp_dup,
  sdp_tsmode,
  sdp_source_filter,
  sdp_unreachable,
  sdp_transport_params,
  sdp_transport,
  sdp_tsdelay,
  sdp_conflict,
  sdp_unread,
  sdp_style,
  match_stream_missing,
  match_payload_format,
  match_payload_type,
  match_source,
  match_frame_rate,
  match_did_sdid,
  match_vpid_code,
  match_grandmaster,
  match_dit,
  match_reference_clock,
  match_tsdelay,
  match_dup_group,
  match_rtcp,
  match_stream_number,
  dup_mismatch,
  dup_loss,
  dup_leg_down,
  video_offset,
  ptp_grandmaster_change,
  ptp_two_leaders,
  ptp_outage,
  ptp_interval,
  ptp_clock_class,
  ptp_timescale,
  ptp_follow_up,
  ptp_metadata,
  expect_stream,
  expect_content,
  capture_truncated,
  capture_snaplen,
  capture_time,
  capture_drops,
  capture_stall,
  capture_link_errors,
  capture_offload,
  capture_checksum_offload,
  capture_empty,
  capture_limit,
  // The rules that payload decoders define follow, in the order of their ids.
  first_payload_rule,
};

// Such a rule is off unless a profile names it in full. Its `fires_when` says why.
constexpr bool is_opt_in(Rule rule) { return rule == Rule::sdp_tsdelay || rule == Rule::ptp_outage; }

// What a check has learnt of the cause of a finding, beyond its rule.
enum class Clue : std::uint8_t {
  none,
  // Another leg has the same packets on time.
  twin_is_on_time,
  // What the profile expects is caption text, and not a type of packet. It is not shown for a time or at all;
  // or the channel never has any.
  text_is_missing,
  channel_is_absent,
};

// What a rule is about.
enum class Subject : std::uint8_t { anc, fmx, both, sdp, capture, payload };

// The first part of a rule's id. The rules that payload decoders define are all of one family.
enum class Family : std::uint8_t {
  net,
  rtp,
  anc,
  timing,
  fmx,
  sdp,
  match,
  dup,
  video,
  ptp,
  expect,
  capture,
  payload
};

constexpr Family family_named_in(std::string_view id) {
  constexpr std::string_view kNames[] = {"net",   "rtp", "anc",   "timing", "fmx",    "sdp",
                                         "match", "dup", "video", "ptp",    "expect", "capture"};
  return static_cast<Family>(std::ranges::find(kNames, id.substr(0, id.find('.'))) - std::begin(kNames));
}

struct RuleInfo {
  Rule rule;
  std::string_view id;
  Severity severity;
  Subject subject;
  std::string_view clause;
  std::string_view fires_when;
  // The likely cause, and what to do.
  std::string_view advice;
  // These follow from the id, so that no other code need read it.
  Family family = family_named_in(id);
  bool is_about_a_checksum = id.ends_with("checksum");
};

std::span<const RuleInfo> catalogue();
const RuleInfo& info(Rule rule);
Rule rule_of(const PayloadFault& fault);
std::vector<Rule> rules_of(Family family);
// The rules that an id, or a pattern such as "timing.*", names.
std::vector<Rule> find_rules(std::string_view pattern);
// "unknown rule 'x'. Did you mean 'y'?"
std::string unknown_rule(std::string_view id);

}  // namespace ancscope
