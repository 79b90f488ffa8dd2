// What the replay of one stream comes to: its result, and the rules that it could not apply.
#include <cmath>

#include "core/payloads/vpid.hpp"
#include "core/text.hpp"
#include "rules/checks/content_text.hpp"
#include "rules/checks/replay_stream.hpp"
#include "rules/checks/vpid_mismatch.hpp"

namespace ancscope {
namespace {

// They take the timestamps at their word.
constexpr Rule kRulesOnTimestamps[] = {
    Rule::rtp_timestamp_step, Rule::rtp_timestamp_grid, Rule::anc_keep_alive,   Rule::anc_field,
    Rule::anc_location,       Rule::anc_format_change,  Rule::match_frame_rate, Rule::match_vpid_code};

bool may_be_the_same(const Format& a, const Format& b) {
  const bool rasters_meet = a.candidates.empty() || b.candidates.empty() ||
                            std::ranges::find_first_of(a.candidates, b.candidates) != a.candidates.end();
  return a.rate == b.rate && a.scan == b.scan && rasters_meet;
}

// `packets` says which, such as "3 packets".
void leave_unjudged_for(const std::string& packets, std::initializer_list<Rule> rules,
                        std::string_view reason, StreamResult& result) {
  for (const Rule rule : rules) {
    result.not_judged.push_back(
        {.rule = rule, .reason = fmt::format("for {}, {}", packets, reason), .names_packets = true});
  }
}

}  // namespace

void StreamReplay::blame_rate(double hertz) {
  wrong_rate_ = hertz;
  timing_.rate_is_wrong();
  for (const Rule rule : kRulesOnTimestamps) findings_.mute(rule);
  findings_.add(Rule::rtp_clock_rate, {stream_.life.first.frame}, Mark::in_rtp(kRtpTimestampBits),
                "The timestamps advance at {:.0f} Hz by the capture clock, not 90000.", hertz);
}

std::vector<const Plan*> StreamReplay::plans_in_turn() const {
  std::vector<const Plan*> plans;
  for (const auto& lane : lanes_) {
    for (std::size_t i = 0; lane && i < lane->plans.size(); ++i) plans.push_back(&lane->plans[i]);
  }
  std::ranges::stable_sort(plans, {}, [](const Plan* plan) { return plan->format.from_frame; });
  return plans;
}

void StreamReplay::finish_anc(const std::vector<const Plan*>& plans, Standing standing,
                              StreamResult& result) {
  const Plan unplanned;
  const Plan& main = plans.empty() ? unplanned : **std::ranges::max_element(plans, {}, &Plan::packets);
  const bool rate_is_near = std::abs(wrong_rate_.value_or(kAncClockRate) / kAncClockRate - 1) < 0.02;
  const auto named = [&](const Plan& plan) {
    return (plan.shown && rate_is_near) || !plan.format.rate
               ? plan.format
               : Format{plan.format.from_frame, {}, plan.format.scan};
  };
  result.format = named(main);
  if (main.vpid) result.vpid_code = main.vpid->code();
  for (const Plan* plan : plans) {
    const Format format = named(*plan);
    if (!result.formats.empty()) {
      const Format& last = result.formats.back();
      if (may_be_the_same(last, format) || stream_.within_flow.proven()) continue;
      if (last.rate && format.rate) {
        findings_.add(Rule::anc_format_change, {format.from_frame}, "The format changes from {} to {}.",
                      to_text(last), to_text(format));
      }
    }
    result.formats.push_back(format);
  }
  timing_.finish(main, main_terms_, clock_, settings_.clock, result);
  spread_.finish(result);
  if (video_) video_->finish(timing_, standing, result);
  const auto is_for_it = [&](const VideoChoice& choice) {
    return !choice.stream || selects(*choice.stream, stream_.flow.destination);
  };
  if (!video_ && std::ranges::any_of(settings_.videos, is_for_it))
    result.not_judged.push_back(
        {Rule::video_offset, "the capture has no ST 2110-20 or JPEG XS video where --video says"});

  const auto unjudged = [&](std::span<const Rule> rules, const std::string& reason, bool essential = false) {
    for (const Rule rule : rules) result.not_judged.push_back({rule, reason, essential});
  };
  if (wrong_rate_) {
    unjudged(kRulesOnTimestamps, "the RTP clock does not run at 90 kHz (rtp.clock-rate)");
    return unjudged({{Rule::timing_spread}}, "the RTP clock does not run at 90 kHz (rtp.clock-rate)");
  }
  const std::string no_rate = "the packets do not show the frame rate; give --video-format or --sdp";
  if (!main.format.rate) unjudged(std::span(kRulesOnTimestamps).first(3), no_rate);
  if (!main.certain) unjudged({{Rule::timing_spread}}, no_rate);
  if (!main.has_raster()) unjudged({{Rule::anc_location}}, "the raster is not known; give --video-format");
  if (!hindsight_.stuck_from.empty()) {
    unjudged({{Rule::rtp_clock_rate, Rule::anc_marker}}, "the timestamp stands still (rtp.timestamp-stuck)");
  } else if (!rate_measured_) {
    unjudged({{Rule::rtp_clock_rate}},
             "the stream is too short, or has no capture times, to show the rate of its RTP clock");
  }
  if (10 * doubtful_ > stream_.packets.received) {
    leave_unjudged_for(counted(doubtful_, "packet"), {Rule::anc_order, Rule::anc_location},
                       "other faults or a change of format leave the frame in doubt", result);
  }
  for (const auto& format : stream_.payload.formats) {
    if (const auto frame = format ? format->unfollowed_from() : std::nullopt)
      return unjudged(
          {{Rule::anc_format_change}},
          fmt::format("the format changes too often to follow past packet {}; split the capture", *frame),
          true);
  }
}

void StreamReplay::check_vpids(StreamResult& result) {
  bool carried = false, judged = false;
  for (std::size_t slot = 0; slot < lanes_.size() && lanes_[slot]; ++slot) {
    const FormatTracker& tracker = *stream_.payload.formats[slot];
    const std::vector<FormatEvidence> segments = tracker.segments();
    carried |= std::ranges::any_of(segments, [](const FormatEvidence& each) { return !each.vpids.empty(); });
    if (!wrong_rate_ && !tracker.unfollowed_from())
      judged |= compare_vpids(segments, lanes_[slot]->plans, findings_);
  }
  if (carried && !judged) {
    result.not_judged.push_back({rule_of(vpid_mismatch_fault),
                                 "the timestamps do not show the frame rate, or the VPID does not name one"});
  }
}

// The end of the capture is no fault, so a message counts as unfinished only if the stream went on for a
// while.
void StreamReplay::check_unfinished(const StreamResult& result) {
  for (const ContentEntry& entry : stream_.payload.contents.types) {
    const PayloadFault* fault = entry.tracker ? entry.tracker->unfinished() : nullptr;
    const auto content = std::ranges::find(result.content, entry.type, &Content::type);
    if (fault == nullptr || content == result.content.end() ||
        !stream_.payload.contents.unbroken_since(entry))
      continue;
    const Duration since = stream_.life.last_time - content->last_time;
    if (since > 100ms)
      findings_.add(rule_of(*fault), {content->last_frame}, "The message is still unfinished {} later.",
                    lazy(since));
  }
}

void StreamReplay::blame_offload(StreamResult& result) const {
  result.not_judged.push_back({Rule::net_udp_checksum, "offload has joined datagrams"});
  for (NotJudged& entry : result.not_judged) {
    if (!entry.undecided) continue;
    entry.reason = fmt::format("for {}, offload hides the time of arrival; turn it off (capture.offload)",
                               counted(stream_.packets.joined, "packet"));
  }
}

// The rules that bytes which were not captured, or were too malformed to read, keep from applying.
void StreamReplay::list_unread(StreamResult& result) const {
  const bool anc = stream_.kind == StreamKind::anc;
  const auto unjudged = [&](std::initializer_list<Rule> rules, const std::string& reason) {
    for (const Rule rule : rules) result.not_judged.push_back({rule, reason});
  };
  for (const ContentEntry& entry : stream_.payload.contents.types) {
    if (const auto rule =
            entry.tracker && entry.breaks_at_last != 0 ? entry.tracker->unjudged() : std::nullopt)
      unjudged({rule_of(*rule->fault)}, rule->reason);
  }
  if (const std::uint64_t hidden = stream_.payload.contents.hidden; hidden > 0) {
    const std::string reason =
        stream_.packets.cut_by_ip == stream_.packets.cut && stream_.packets.cut > 0
            ? fmt::format("the IP header cuts {} short (net.ip-header)", counted(hidden, "packet"))
        : stream_.packets.cut_by_tunnel
            ? fmt::format("the tunnel fragments {}; raise its MTU", counted(hidden, "packet"))
            : fmt::format("the capture cuts {} short; capture with a snap length of 1600",
                          counted(hidden, "packet"));
    result.not_judged.push_back({anc ? Rule::anc_checksum : Rule::fmx_length, reason, anc});
    if (anc) unjudged({Rule::anc_word_align, Rule::anc_protected_value}, reason);
  }
  if (stream_.packets.cut > 0) unjudged({Rule::net_udp_checksum}, "the capture cuts packets short");
  if (stream_.packets.unfinished_checksums > 0)
    unjudged({Rule::net_udp_checksum}, "the checksums were captured unfinished (capture.checksum-offload)");
  if (hindsight_.joined_out_of_order)
    result.not_judged.push_back(
        {Rule::rtp_loss, "files were joined out of order; give them separately", true});
  if (stream_.packets.joined > 0) blame_offload(result);
  if (hindsight_.recorder_explains_loss || hindsight_.blackouts_explain_loss)
    leave_unjudged_for("the missing packets", {Rule::rtp_loss},
                       "the capture's own faults hide any loss in the network", result);
  if (10 * unreadable_ > stream_.packets.received) {
    const auto unreadable = [&](std::initializer_list<Rule> rules) {
      leave_unjudged_for(counted(unreadable_, "packet"), rules, "the payload is too malformed to read",
                         result);
    };
    if (anc)
      unreadable({Rule::anc_parity, Rule::anc_checksum, Rule::anc_word_align, Rule::anc_protected_value,
                  Rule::anc_order, Rule::anc_audio_or_edh, Rule::anc_block_number, Rule::anc_unregistered});
    if (!anc) unreadable({Rule::fmx_reserved_type, Rule::fmx_experimental_type});
  }
  if (stream_.packets.miscounted()) {
    const std::string reason = "the sequence number does not count (rtp.sequence)";
    unjudged({Rule::rtp_loss, Rule::rtp_reorder, Rule::rtp_restart}, reason);
    if (anc) unjudged({Rule::anc_extended_sequence}, reason);
  }
}

StreamResult StreamReplay::finish(const PtpEvidence& ptp, const Ending& ending, Standing standing) {
  StreamResult result;
  result.id = stream_.id;
  result.kind = stream_.kind;
  result.flow = stream_.flow;
  result.observation = stream_.observation;
  result.ssrc = stream_.ssrc;
  result.payload_type = stream_.payload_type;
  result.packets = stream_.packets.received;
  result.empty_packets = empty_packets_;
  result.lost = lost_;
  result.largest_udp_length = stream_.packets.largest_udp_length;
  result.first_frame = stream_.life.first.frame;
  result.first_time = stream_.life.first_time;
  result.last_time = stream_.life.last_time;
  result.clock = clock_.summary;
  if (const Descriptions& versions = sdp_.all(); !versions.empty()) {
    result.sdp = versions.back()->place();
    result.clock_rate = versions.back()->clock_rate;
  }
  const auto plans = plans_in_turn();
  if (stream_.kind == StreamKind::anc) {
    finish_anc(plans, standing, result);
    check_vpids(result);
  } else {
    pacing_.finish(clock_, result);
    if (result.clock_rate.value_or(0) == 0 && hertz_) result.clock_rate = hertz_;
  }
  match_.finish(sdp_.all(), plans, ptp, result);
  absence_.finish(ending, result);
  if (const Vacancy& vacancy = stream_.longest_vacancy; vacancy.length > 0ns)
    presence_.note_absence(vacancy.end, vacancy.length, "before");
  if (ending.stopped()) presence_.note_absence(stream_.life.last.frame, ending.silence, "after");
  presence_.finish(result);
  result.frames = std::move(frames_);
  list_events(stream_, ending, result);
  check_expected_text(stream_, ending, settings_.profile, findings_, result);
  check_unfinished(result);
  list_unread(result);
  if (Tally* loss = findings_.find(Rule::rtp_loss)) {
    loss->summary =
        hindsight_.recorder_explains_loss
            ? fmt::format("The capture lacks {} of {} sent, but it missed as many itself.",
                          counted(lost_, "packet"), stream_.packets.sent)
            : fmt::format("{} never arrived, of {} sent.", counted(lost_, "packet"), stream_.packets.sent);
  }
  return result;
}

}  // namespace ancscope
