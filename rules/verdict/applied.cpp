#include "rules/verdict/applied.hpp"

#include <algorithm>

namespace ancscope {
namespace {

bool was_applied_to_sdp(Rule rule, const Result& result, const Settings& settings) {
  const auto describes = [&](StreamKind kind) {
    return std::ranges::count(result.sdp, kind, &SdpSummary::kind) > 0;
  };
  switch (rule) {
    case Rule::sdp_tm:
    case Rule::sdp_exactframerate:
    case Rule::sdp_troff:
    case Rule::sdp_fid:
    case Rule::sdp_did_sdid:
    case Rule::sdp_vpid_code: return describes(StreamKind::anc);
    case Rule::sdp_dit:
    case Rule::sdp_dit_missing: return describes(StreamKind::fmx);
    // Files are compared only where they describe a stream of the capture.
    case Rule::sdp_conflict:
      return std::ranges::any_of(result.streams, [](const StreamResult& s) { return !s.sdp.empty(); });
    case Rule::sdp_transport_params:
      return std::ranges::any_of(result.sdp, &SdpSummary::has_transport_params);
    case Rule::sdp_unread: return std::ranges::any_of(settings.sdp, &SdpInput::from_folder);
    default: return info(rule).subject == Subject::sdp && !result.sdp.empty();
  }
}

bool was_applied_to_capture(Rule rule, const Result& result, const Settings& settings) {
  switch (rule) {
    case Rule::capture_truncated:
    case Rule::capture_empty:
    case Rule::capture_limit: return true;
    // These are looked for only where they could affect a stream.
    case Rule::capture_snaplen:
    case Rule::capture_drops:
    case Rule::capture_link_errors:
    case Rule::capture_offload:
    case Rule::capture_checksum_offload: return !result.streams.empty();
    // It takes two senders to show one.
    case Rule::capture_stall:
      return !result.streams.empty() && std::ranges::any_of(result.points, [](const PointFacts& point) {
        return point.host && point.host->steadiest.samples > 0;
      });
    // Packets without a timestamp read as 0.
    case Rule::capture_time: return !result.streams.empty() && result.last_time != CaptureTime{};
    case Rule::match_stream_missing:
      return (!settings.sdp.empty() || result.has_stored_sdp) && !result.sdp.empty();
    case Rule::expect_stream: return !settings.profile.expectations.empty();
    default: return false;
  }
}

std::vector<Rule> rules_for_which(bool (*was_applied)(Rule, const Result&, const Settings&),
                                  const Result& result, const Settings& settings) {
  std::vector<Rule> rules;
  for (const RuleInfo& rule : catalogue()) {
    if (was_applied(rule.rule, result, settings)) rules.push_back(rule.rule);
  }
  return rules;
}

}  // namespace

std::vector<Rule> rules_applied_to_sdp(const Result& result, const Settings& settings) {
  return rules_for_which(was_applied_to_sdp, result, settings);
}

std::vector<Rule> rules_applied_to_capture(const Result& result, const Settings& settings) {
  return rules_for_which(was_applied_to_capture, result, settings);
}

bool lacks_evidence(Rule rule, const StreamResult& stream, bool capture_has_announce) {
  switch (rule) {
    // Only Announce names the grandmaster, and says whether its time is PTP's and traceable.
    case Rule::match_grandmaster:
    case Rule::match_reference_clock: return !capture_has_announce;
    // These compare one packet with another.
    case Rule::rtp_sequence:
    case Rule::rtp_loss:
    case Rule::rtp_duplicate:
    case Rule::rtp_reorder:
    case Rule::rtp_ssrc_change:
    case Rule::rtp_restart:
    case Rule::rtp_timestamp_step:
    case Rule::rtp_timestamp_stuck:
    case Rule::anc_extended_sequence:
    case Rule::anc_marker:
    case Rule::anc_keep_alive:
    case Rule::anc_format_change:
    case Rule::timing_spread:
    case Rule::fmx_keep_alive:
    case Rule::match_frame_rate: return stream.packets < 2;
    // These read the ANC packets or Data Items, and no payload could be read that far.
    case Rule::anc_word_align:
    case Rule::anc_parity:
    case Rule::anc_checksum:
    case Rule::anc_order:
    case Rule::anc_location:
    case Rule::anc_channel:
    case Rule::anc_audio_or_edh:
    case Rule::anc_protected_value:
    case Rule::anc_block_number:
    case Rule::anc_unregistered:
    case Rule::fmx_reserved_type:
    case Rule::fmx_experimental_type:
    case Rule::match_did_sdid:
    case Rule::match_vpid_code:
    case Rule::match_stream_number:
    case Rule::match_dit: return stream.content.empty() && stream.empty_packets == 0;
    default: return false;
  }
}

}  // namespace ancscope
