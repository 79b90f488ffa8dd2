// The wording for a finding: how grave, how often, where, and how to see it in Wireshark.
#include "core/payloads/cea608_watcher.hpp"
#include "core/payloads/cea708.hpp"
#include "core/text.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

// What a rule's count is of. Only of RTP packets is the stream's total given too.
enum class Counted : std::uint8_t {
  rtp_packets,
  times,
  packets,
  lost_packets,
  keep_alives,
  anc_packets,
  data_items,
  captions
};

Counted what_is_counted(Rule rule) {
  switch (rule) {
    case Rule::rtp_loss:
    case Rule::dup_loss: return Counted::lost_packets;
    case Rule::anc_keep_alive: return Counted::keep_alives;
    case Rule::anc_parity:
    case Rule::anc_checksum:
    case Rule::anc_word_align:
    case Rule::anc_order:
    case Rule::anc_location:
    case Rule::anc_channel:
    case Rule::match_stream_number:
    case Rule::anc_audio_or_edh:
    case Rule::anc_protected_value:
    case Rule::anc_block_number:
    case Rule::anc_unregistered:
    case Rule::match_did_sdid: return Counted::anc_packets;
    case Rule::fmx_reserved_type:
    case Rule::fmx_experimental_type:
    case Rule::match_dit: return Counted::data_items;
    case Rule::rtp_ssrc_change:
    case Rule::rtp_restart:
    case Rule::rtp_stopped:
    case Rule::rtp_clock_rate:
    case Rule::dup_leg_down:
    case Rule::rtp_timestamp_step:
    case Rule::rtp_timestamp_stuck:
    case Rule::rtp_timestamp_grid:
    case Rule::net_multiplexed:
    case Rule::anc_format_change:
    case Rule::fmx_segment:
    case Rule::match_payload_format:
    case Rule::match_frame_rate:
    case Rule::match_vpid_code:
    case Rule::match_grandmaster:
    case Rule::match_reference_clock:
    case Rule::match_tsdelay:
    case Rule::match_dup_group:
    case Rule::match_rtcp:
    case Rule::video_offset:
    case Rule::expect_content: return Counted::times;
    case Rule::capture_drops:
    case Rule::capture_link_errors:
    case Rule::capture_offload:
    case Rule::capture_checksum_offload:
    case Rule::capture_snaplen: return Counted::packets;
    default: break;
  }
  if (rule == rule_of(cea608_unseen_fault) || rule == rule_of(cea708_unseen_fault)) return Counted::captions;
  return info(rule).subject >= Subject::sdp ? Counted::times : Counted::rtp_packets;
}

std::string count_text(const Finding& finding, std::uint64_t packets) {
  switch (what_is_counted(finding.rule)) {
    case Counted::times: return finding.count == 1 ? "once" : counted(finding.count, "time");
    case Counted::packets: return counted(finding.count, "packet");
    case Counted::lost_packets: return counted(finding.count, "lost packet");
    case Counted::keep_alives: return counted(finding.count, "missing keep-alive");
    case Counted::anc_packets: return counted(finding.count, "ANC packet");
    case Counted::data_items: return counted(finding.count, "Data Item");
    case Counted::captions: return counted(finding.count, "caption");
    case Counted::rtp_packets: break;
  }
  return fmt::format("{} of {}", finding.count, counted(packets, "packet"));
}

}  // namespace

std::string_view level_text(const Finding& finding) {
  return finding.waived ? "waived" : to_text(finding.severity);
}

std::string extent_text(const Finding& finding, std::uint64_t packets) {
  const Example& first = finding.examples.front();
  std::string count = count_text(finding, packets);
  if (first.frame == 0 || !first.file.empty()) return count;
  return fmt::format("{}, {}at frame {}", count, finding.examples.size() > 1 ? "first " : "", first.frame);
}

std::string place_text(const Example& example) {
  if (!example.file.empty()) return fmt::format("{}:{}", example.file, example.line);
  return example.frame != 0 ? fmt::format("frame {}", example.frame) : "";
}

std::string filter_text(const Finding& finding, const FlowKey* flow) {
  if (finding.examples.front().frame == 0) return {};
  const std::string_view id = info(finding.rule).id;
  std::string filter = fmt::format("ancscope.rule == \"{}\"", id);
  // A difference between legs shows on whichever comes second.
  if (flow == nullptr || info(finding.rule).family == Family::dup) return filter;
  const IpAddress& address = flow->destination.address;
  filter += fmt::format(" && {}.dst == {}", address.is_v4() ? "ip" : "ipv6", to_text(address));
  // Wireshark does not read the UDP header of a first fragment.
  return finding.rule == Rule::net_fragmented
             ? filter
             : fmt::format("{} && udp.dstport == {}", filter, flow->destination.port);
}

}  // namespace ancscope
