#include "reports/phrases.hpp"

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "core/payloads/cea608_watcher.hpp"
#include "core/payloads/cea708.hpp"
#include "core/text.hpp"
#include "reports/shell_word.hpp"
#include "reports/video_and_ptp_phrases.hpp"

namespace ancscope {
namespace {

std::string range_text(const Range& range) {
  const std::string low = to_text(Duration{range.low});
  const std::string high = to_text(Duration{range.high});
  return low == high ? low : low + " to " + high;
}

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

std::string origin_text(Origin origin) {
  switch (origin) {
    case Origin::option: return "--video-format";
    case Origin::sdp: return "the SDP";
    case Origin::video_sdp: return "the video's SDP";
    case Origin::vpid: return "VPID packets";
    case Origin::vpid_code: return "VPID_Code";
    case Origin::timestamps: return "the timestamps";
    case Origin::field_bits: return "the F bits";
    case Origin::video: return "the video";
    case Origin::hanc: return "the place of HANC packets";
    case Origin::locations: return "lines and offsets";
    default: return {};
  }
}

std::string origins_text(const Format& format) {
  std::vector<std::string> parts;
  for (const auto& [name, origin] : {std::pair{"rate", format.rate_origin},
                                     {"scan", format.scan_origin},
                                     {"raster", format.raster_origin}}) {
    if (origin == Origin::none) continue;
    parts.push_back(origin == Origin::assumed ? fmt::format("{} assumed", name)
                                              : fmt::format("{} from {}", name, origin_text(origin)));
  }
  return join(parts, ", ") + (format.candidates.size() > 1 ? "; judged by the most lenient raster" : "");
}

void add_timing(const Timing& timing, std::vector<Fact>& facts) {
  std::vector<std::string> parts;
  if (!timing.margin.empty()) {
    parts.push_back(fmt::format("{} margin {}{}", to_text(timing.model), range_text(timing.margin),
                                timing.judged == 0 ? " (not judged)" : ""));
    if (timing.undecided > 0) parts.push_back(counted(timing.undecided, "packet") + " undecided");
    if (timing.frame_delay != 0)
      parts.push_back("allowed " + counted(static_cast<std::uint64_t>(timing.frame_delay), "frame") +
                      " of delay");
  }
  if (!timing.transmission_delay.empty()) {
    parts.push_back("transmission delay " + range_text(timing.transmission_delay));
  } else if (timing.spread) {
    parts.push_back(
        fmt::format("arrival varies by {} against the stream's own timestamps", to_text(*timing.spread)));
  }
  if (!timing.grid_offset.empty())
    parts.push_back("offset from the frame grid " + range_text(timing.grid_offset));
  if (!parts.empty()) facts.push_back({"timing", join(parts, "; ")});
}

std::string redundancy_text(const Redundancy& redundancy) {
  std::vector<std::string> legs;
  for (const auto& leg : redundancy.legs)
    legs.push_back(fmt::format("{} lost {}", to_text(leg.flow.destination), leg.lost));
  std::string text = fmt::format("{}; {} lost after merging", join(legs, ", "), redundancy.lost_after_merge);
  if (redundancy.skew.empty()) return text;
  return fmt::format("{}; skew {}, class {}", text, range_text(redundancy.skew), skew_class(redundancy.skew));
}

// The first few things that keep streams from a verdict, each with how to get it.
std::string lacking_text(const Result& result) {
  constexpr std::size_t kMostReasons = 2;
  std::string text;
  std::set<std::string_view> reasons;
  for (const StreamResult& stream : result.streams) {
    for (const NotJudged& entry : stream.not_judged) {
      if (entry.essential && reasons.size() < kMostReasons && reasons.insert(entry.reason).second)
        text += fmt::format(" {}: {}.", info(entry.rule).id, entry.reason);
    }
  }
  return text;
}

struct SameReason {
  std::string reason;
  std::set<Rule> rules;
};

std::vector<SameReason> group_by_reason(const std::vector<NotJudged>& entries) {
  std::vector<SameReason> groups;
  for (const NotJudged& entry : entries) {
    const auto same = std::ranges::find(groups, entry.reason, &SameReason::reason);
    (same != groups.end() ? *same : groups.emplace_back(SameReason{entry.reason})).rules.insert(entry.rule);
  }
  return groups;
}

// Names each rule. Without SDP the whole match family goes unjudged, and is then named as one.
std::string rules_text(const std::set<Rule>& rules, const StreamResult& stream) {
  const auto is_match = [](Rule rule) { return info(rule).family == Family::match; };
  const auto is_left_out = [&](const NotJudged& entry) {
    return is_match(entry.rule) && !rules.contains(entry.rule);
  };
  if (rules.size() > 1 && std::ranges::all_of(rules, is_match) &&
      std::ranges::none_of(stream.passed, is_match) && std::ranges::none_of(stream.not_judged, is_left_out))
    return "match.*";
  std::vector<std::string> ids;
  ids.reserve(rules.size());
  for (const Rule rule : rules) ids.emplace_back(info(rule).id);
  return join(ids, ", ");
}

}  // namespace

std::string captures_text(const std::vector<std::string>& captures) {
  return captures.size() == 1 ? display_name(captures.front()) : counted(captures.size(), "file");
}

std::string part_text(const Settings& settings) {
  const CapturePart& part = settings.part;
  if (part.is_whole()) return {};
  const auto is_in_zone = [](const std::optional<GivenTime>& moment) {
    return moment && moment->kind != GivenTime::Kind::since_start && !moment->utc_offset;
  };
  const bool names_zone = is_in_zone(part.from) || is_in_zone(part.to);
  return fmt::format(", the part {}{}", part.text(),
                     names_zone ? " (" + settings.time_zone.name() + ")" : "");
}

std::string capture_summary(const Report& report) {
  const Result& result = report.result;
  return fmt::format("{}{}: {} in {}", captures_text(report.captures), part_text(report.settings),
                     counted(result.packets, "packet"), to_text(result.last_time - result.first_time));
}

std::string command_text(const Report& report) {
  const Settings& settings = report.settings;
  std::vector<std::string> words = {"ancscope", report.result.has_capture ? "check" : "sdp"};
  const auto add = [&](bool given, const char* option, std::string_view value) {
    if (!given) return;
    if (option != nullptr) words.emplace_back(option);
    words.push_back(shell_word(value));
  };
  for (const std::string& capture : report.captures) add(true, nullptr, capture);
  for (const std::string& path : report.sdp) add(true, report.result.has_capture ? "--sdp" : nullptr, path);
  if (settings.part.from) add(true, "--from", settings.part.from->text);
  if (settings.part.to) add(true, "--to", settings.part.to->text);
  add(!settings.time_zone.is_utc(), "--time-zone", settings.time_zone.name());
  add(settings.clock != ClockMode::automatic, "--clock", to_text(settings.clock));
  add(settings.clock_offset.has_value(), "--clock-offset", seconds_text(settings.clock_offset.value_or(0s)));
  add(settings.time_source != TimeSource::capture, "--time-source", to_text(settings.time_source));
  if (settings.video_format != nullptr) add(true, "--video-format", to_text(*settings.video_format));
  for (const VideoChoice& choice : settings.videos) add(true, "--video", to_text(choice));
  add(settings.model.has_value(), "--model", settings.model == Model::lltm ? "lltm" : "ctm");
  add(settings.frame_delay.has_value(), "--frame-delay", std::to_string(settings.frame_delay.value_or(0)));
  for (const std::uint32_t type : settings.segmented_types)
    add(true, "--annex-a", to_text(ContentType{StreamKind::fmx, type}));
  add(settings.teletext_region != TeletextRegion::western, "--teletext-region",
      to_text(settings.teletext_region));
  add(settings.charset != Charset::automatic, "--charset", to_text(settings.charset));
  add(report.profile != "default", "--profile", report.profile);
  for (const Rule rule : settings.ignored) add(true, "--ignore", info(rule).id);
  add(settings.fail_on != Severity::error, "--fail-on", to_text(settings.fail_on));
  return join(words, " ");
}

std::string qualifier_text(const StreamResult& stream) {
  std::string text;
  if (stream.needs_vlan)
    text = stream.flow.vlan == 0 ? " untagged" : fmt::format(" on VLAN {}", stream.flow.vlan & 0xFFF);
  if (stream.observation != 0) text += fmt::format(" (observation {})", stream.observation + 1);
  return text;
}

std::string route_text(const StreamResult& stream) {
  return to_text(stream.flow.source.address) + " -> " + to_text(stream.flow.destination) +
         qualifier_text(stream);
}

std::string format_text(const StreamResult& stream) {
  if (stream.kind == StreamKind::anc) return to_text(stream.format);
  return stream.clock_rate ? fmt::format("{:g} kHz", static_cast<double>(*stream.clock_rate) / 1000)
                           : "unknown clock rate";
}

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

std::string clock_text(const ClockSummary& clock) {
  std::string text = clock.base == ClockBase::tai   ? "TAI"
                     : clock.base == ClockBase::utc ? fmt::format("UTC (TAI - {})", to_text(clock.utc_offset))
                     : clock.base == ClockBase::offset
                         ? fmt::format("{} {} PTP time", to_text(abs(clock.offset)),
                                       clock.offset > 0s ? "behind" : "ahead of")
                         : "not locked to the streams";
  if (clock.source == ClockSource::option) text += ", as given";
  if (clock.source == ClockSource::ptp) text += ", measured from PTP";
  if (clock.source == ClockSource::rtp_timestamps && clock.base != ClockBase::unlocked)
    text += clock.presumed ? ", presumed from the RTP timestamps" : ", going by the RTP timestamps";
  if (!clock.refutation.empty()) text = "near TAI, but not presumed to be on it: " + clock.refutation;
  if (clock.stamper != Stamper::unknown) text += fmt::format("; {} timestamps", to_text(clock.stamper));
  if (!clock.ptp) return text;
  const PtpSummary& ptp = *clock.ptp;
  return fmt::format(
      "{}. PTP domain {}{}: offset {}, drift {:.3f} ppm, scatter {} over {}, path delay {}", text, ptp.domain,
      ptp.grandmaster ? ", grandmaster " + eui_text(*ptp.grandmaster, 8) : "", to_text(ptp.offset),
      static_cast<double>(ptp.drift_ppb) / 1000, to_text(ptp.scatter), counted(ptp.syncs, "Sync"),
      ptp.path_delay ? to_text(*ptp.path_delay) : "not measured and taken as 0");
}

std::string stamps_text(const Result& result) {
  if (result.unused_stamps == TimeSource::capture) return {};
  return fmt::format("The frames hold a switch's own timestamps; --time-source {} uses them.",
                     to_text(result.unused_stamps));
}

std::string kind_text(const OtherFlow& flow) {
  return flow.content.empty()
             ? flow.kind
             : flow.kind + ", " + flow.content + (flow.format.empty() ? "" : " " + flow.format);
}

std::string lines_text(const Content& content) {
  std::set<unsigned> exact;
  for (const Location location : content.locations) {
    if (location.exact_line()) exact.insert(location.line());
  }
  if (exact.empty()) return content.locations.empty() ? "" : "no given line";
  std::string text;
  for (const unsigned line : exact) text += (text.empty() ? "" : ", ") + std::to_string(line);
  return (exact.size() > 1 ? "lines " : "line ") + text;
}

std::string gaps_text(const Content& content) {
  if (content.gaps.empty()) return {};
  const Absence& first = content.gaps.front();
  return fmt::format("{}{} of {} after frame {}", counted(content.gap_count, "gap"),
                     content.gap_count > 1 ? ", the first" : "", to_text(first.length), first.from);
}

std::string tally_text(const Result& result) {
  const auto failing = static_cast<std::uint64_t>(std::ranges::count_if(result.findings, &Finding::fails));
  if (!result.has_capture) {
    if (failing > 0) return fmt::format("The SDP breaks {}.", counted(failing, "rule"));
    return result.sdp.empty() ? "The SDP describes no ST 2110-40 or ST 2110-41 stream."
                              : counted(result.sdp.size(), "media section") + " checked.";
  }
  std::vector<std::string> parts;
  for (const auto& [verdict, word] : {std::pair{Verdict::fail, "failed"},
                                      {Verdict::incomplete, "could not be judged in full"},
                                      {Verdict::pass, "passed"}}) {
    const auto count =
        static_cast<std::uint64_t>(std::ranges::count(result.streams, verdict, &StreamResult::verdict));
    if (count > 0) parts.push_back(fmt::format("{} {}", counted(count, "stream"), word));
  }
  if (parts.empty()) parts.emplace_back("No ST 2110-40 or ST 2110-41 stream was found");
  if (failing > 0)
    parts.push_back(fmt::format("the SDP or the capture as a whole breaks {}", counted(failing, "rule")));
  return join(parts, "; ") + ".";
}

std::string grounds_text(const Result& result) {
  constexpr std::size_t kMostGrounds = 4;
  std::vector<std::string> grounds;
  for (const StreamResult& stream : result.streams) {
    const ClockSummary& clock = stream.clock;
    const bool anc = stream.kind == StreamKind::anc;
    const bool timed = anc ? stream.timing.judged > 0 : clock.trusted;
    if (stream.verdict == Verdict::incomplete || (!timed && (!anc || result.verdict == Verdict::fail)))
      continue;
    const char* ground =
        !timed           ? "Deadlines were not judged."
        : clock.presumed ? "Timing rests on the presumption that the capture clock is on TAI."
        : clock.source == ClockSource::option ? "Timing rests on the clock as it was given."
        : clock.source != ClockSource::ptp    ? "Timing rests on the clock of a later file or interface."
        : clock.ptp && clock.ptp->path_delay
            ? "Timing rests on the PTP in the capture."
            : "Timing rests on the PTP in the capture, with its path delay taken as 0.";
    if (std::ranges::count(grounds, ground) == 0) grounds.emplace_back(ground);
    if (!clock.missing_domain) continue;
    const std::string missing = fmt::format(
        "An SDP names PTP domain {}, and the capture has only other domains.", *clock.missing_domain);
    if (std::ranges::count(grounds, missing) == 0 && grounds.size() < kMostGrounds)
      grounds.push_back(missing);
  }
  return join(grounds, " ");
}

std::string conclusion_text(const Result& result) {
  if (!result.has_capture) return tally_text(result);
  const std::string grounds = grounds_text(result);
  return tally_text(result) + (result.advice.empty() ? "" : " " + result.advice) +
         (grounds.empty() ? "" : " " + grounds) +
         (result.verdict == Verdict::incomplete ? lacking_text(result) : "");
}

std::string incomplete_text(const StreamResult& stream) {
  std::vector<NotJudged> essential;
  std::ranges::copy_if(stream.not_judged, std::back_inserter(essential), &NotJudged::essential);
  std::vector<std::string> sentences;
  for (const SameReason& group : group_by_reason(essential))
    sentences.push_back(fmt::format("{}: {}.", rules_text(group.rules, stream), group.reason));
  return join(sentences, " ");
}

std::string legacy_hint(const Result& result) {
  const auto fails_on_ssn = [](const Finding& finding) {
    return finding.rule == Rule::sdp_ssn && finding.fails;
  };
  if (std::ranges::none_of(result.sdp, &SdpSummary::predates_ssn) ||
      std::ranges::none_of(result.findings, fails_on_ssn))
    return {};
  return "An SDP has no SSN, so its sender may be older than ST 2110-40:2023. --profile legacy only warns of "
         "what that edition added.";
}

std::vector<Fact> facts_of(const StreamResult& stream) {
  std::vector<Fact> facts;
  if (stream.needs_clock) facts.push_back({"clock", clock_text(stream.clock)});
  if (stream.kind == StreamKind::anc) {
    if (stream.format.rate) facts.push_back({"format", origins_text(stream.format)});
    add_timing(stream.timing, facts);
    if (stream.video) facts.push_back({"video", video_text(*stream.video)});
    for (const Content& content : stream.content) {
      if (content.first_offset_from_ptp) facts.push_back({"timecode", time_of_day_text(content)});
    }
  } else {
    const BucketSummary& bucket = stream.bucket;
    facts.push_back(
        {"bucket", fmt::format("peak {} of C_MAX {}; R_NOMINAL {:.2f} packets/s, T_DRAIN {}, at {} phase",
                               bucket.c_peak, bucket.c_max, bucket.r_nominal, to_text(bucket.t_drain),
                               bucket.phase_known ? "its true" : "the most lenient")});
    if (stream.empty_packets > 0)
      facts.push_back({"empty", counted(stream.empty_packets, "keep-alive packet"), Fact::Kind::count});
  }
  if (stream.redundancy) facts.push_back({"2022-7", redundancy_text(*stream.redundancy)});
  return facts;
}

std::vector<Fact> unjudged_of(const StreamResult& stream) {
  std::vector<Fact> facts;
  for (const SameReason& group : group_by_reason(stream.not_judged))
    facts.push_back({rules_text(group.rules, stream), group.reason});
  return facts;
}

std::vector<std::string> wrap(std::string_view text, std::size_t width) {
  std::vector<std::string> lines(1);
  for (const std::string_view word : words(text)) {
    if (!lines.back().empty() && lines.back().size() + 1 + word.size() > width) lines.emplace_back();
    lines.back().append(lines.back().empty() ? "" : " ").append(word);
  }
  return lines;
}

}  // namespace ancscope
