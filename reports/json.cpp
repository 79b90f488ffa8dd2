#include <cmath>
#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "reports/json_parts.hpp"
#include "reports/phrases.hpp"
#include "reports/report.hpp"
#include "reports/statement.hpp"

namespace ancscope {
namespace {

class JsonReport : private JsonParts {
 public:
  void write(const Report& report, const Sink& sink) {
    const Result& result = report.result;
    object([&] {
      member("schema", 1);
      member("verdict", to_text(result.verdict));
      write_tool();
      key("options").object([&] { write_options(report); });
      key("profile").object([&] {
        member("name", printable(report.settings.profile.name));
        key("definition").literal(report.settings.profile.indented_source);
      });
      key("capture").object([&] {
        member("packets", result.packets);
        nanoseconds("first_time", result.first_time.time_since_epoch());
        nanoseconds("last_time", result.last_time.time_since_epoch());
        key("clock").object([&] { write_clock(result.clock); });
        key("ptp_domains").objects(result.ptp, [&](const PtpDomainState& state) { write_ptp(state); });
        member("unused_time_source",
               only_if(result.unused_stamps != TimeSource::capture, to_text(result.unused_stamps)));
        member("advice", only_if(!result.advice.empty(), result.advice));
      });
      key("sdp").objects(result.sdp, [&](const SdpSummary& section) {
        member("place", printable(section.place));
        member("kind", kind_key(section.kind));
        member("destination", text_or_null(section.destination));
      });
      key("problems").objects(result.problems, [&](const Problem& problem) {
        write_problem_of(result, problem);
      });
      write_findings(result.findings, nullptr);
      key("streams").objects(result.streams, [&](const StreamResult& stream) {
        write_stream(stream);
        write_clauses(report, stream, key("clauses"));
        sink(take());
      });
      key("other_flows").objects(result.other_flows, [&](const OtherFlow& flow) {
        member("destination", flow.destination);
        member("packets", flow.packets);
        member("kind", printable(flow.kind));
        member("content", only_if(!flow.content.empty(), flow.content));
        member("format", only_if(!flow.format.empty(), flow.format));
        key("sources").array(flow.sources, [&](const std::string& source) { value(source); });
      });
    });
    sink(finish());
  }

 private:
  void write_options(const Report& report) {
    const Settings& settings = report.settings;
    const auto path = [&](const std::string& text) { value(printable(text)); };
    key("captures").array(report.captures, [&](const std::string& capture) { path(display_name(capture)); });
    key("sdp").array(report.sdp, path);
    key("files").objects(report.hashes, [&](const FileHash& file) {
      member("name", printable(display_name(file.path)));
      member("size", file.size);
      member("sha256", only_if(!file.sha256.empty(), file.sha256));
    });
    member("from", settings.part.from ? std::optional(settings.part.from->text) : std::nullopt);
    member("to", settings.part.to ? std::optional(settings.part.to->text) : std::nullopt);
    member("time_zone", printable(settings.time_zone.name()));
    member("clock", to_text(settings.clock));
    nanoseconds("clock_offset", settings.clock_offset);
    member("time_source", to_text(settings.time_source));
    member("video_format",
           settings.video_format != nullptr ? std::optional(to_text(*settings.video_format)) : std::nullopt);
    key("video").array(settings.videos, [&](const VideoChoice& choice) { value(to_text(choice)); });
    member("model", text_or_null(settings.model));
    member("frame_delay", settings.frame_delay);
    key("annex_a").array(settings.segmented_types, [&](std::uint32_t type) { value(type); });
    member("teletext_region", to_text(settings.teletext_region));
    member("charset", to_text(settings.charset));
    member("profile", printable(report.profile));
    rule_ids("ignore", settings.ignored);
    member("fail_on", to_text(settings.fail_on));
  }

  void write_ptp(const PtpDomainState& state) {
    member("domain", state.domain);
    member("grandmaster", only_if(state.grandmaster.has_value(), eui_text(state.grandmaster.value_or(0), 8)));
    member("clock_class", state.clock_class);
    nanoseconds("sync_interval", state.sync_interval);
    nanoseconds("announce_interval", state.announce_interval);
    if (!state.metadata) return;
    const SmpteMetadata& metadata = *state.metadata;
    key("metadata").object([&] {
      member("carried_in", metadata.in_announce ? "announce" : "management");
      member("frame_rate",
             only_if(metadata.frame_rate.has_value(), exact_text(metadata.frame_rate.value_or(Rate{}))));
      member("lock", to_text(metadata.lock));
      member("drop_frame", metadata.drop_frame);
      member("colour_framing", metadata.colour_framing);
      member("daylight_saving", metadata.daylight_saving);
      member("local_offset_s", metadata.local_offset);
      member("jump_s", metadata.jump);
      member("next_jump_s", metadata.next_jump);
      member("next_jam_s", metadata.next_jam);
      member("previous_jam_s", metadata.previous_jam);
      member("previous_jam_offset_s", metadata.previous_jam_offset);
    });
  }

  void statistic(std::string_view name, const Statistic& values) {
    if (values.count == 0) return key(name).literal("null");
    key(name).object([&] {
      member("min", values.range.low);
      member("mean", values.mean().count());
      member("max", values.range.high);
    });
  }

  void write_video(const VideoRelation& video) {
    write_route(video.flow);
    member("format", video.format);
    member("tied_by", to_text(video.tied_by));
    member("ambiguous", video.ambiguous);
    member("pairs", video.relative_rtp_offset.count);
    statistic("anc_latency_ns", video.anc_latency);
    statistic("video_latency_ns", video.video_latency);
    statistic("differential_latency_ns", video.differential_latency);
    statistic("relative_rtp_offset_ns", video.relative_rtp_offset);
  }

  void write_example(const Example& example) {
    if (example.frame != 0) member("frame", example.frame);
    if (!example.file.empty()) {
      member("file", printable(example.file));
      member("line", example.line);
    }
    member("message", printable(example.message));
    if (!example.clause.empty()) member("clause", example.clause);
    if (!example.fix.empty()) member("fix", printable(example.fix));
  }

  void write_findings(const std::vector<Finding>& findings, const FlowKey* flow) {
    key("findings").objects(findings, [&](const Finding& finding) {
      member("rule", info(finding.rule).id);
      member("severity", to_text(finding.severity));
      member("clause", finding.clause);
      member("count", finding.count);
      member("message", printable(finding.message));
      member("advice", finding.advice);
      member("fails", finding.fails);
      if (!finding.ptp_event.empty()) member("ptp_event", finding.ptp_event);
      if (finding.waived) member("waived", printable(*finding.waived));
      if (const std::string filter = filter_text(finding, flow); !filter.empty()) member("filter", filter);
      key("examples").objects(finding.examples, [&](const Example& example) { write_example(example); });
    });
  }

  void write_format(const Format& format) {
    member("frame_rate", only_if(format.rate.has_value(), exact_text(format.rate.value_or(Rate{}))));
    member("scan", to_text(format.scan));
    member("name", only_if(format.candidates.size() == 1, to_text(format)));
    key("candidates").array(format.candidates, [&](const VideoFormat* each) { value(to_text(*each)); });
    member("from_frame", format.from_frame);
    key("sources").object([&] {
      member("frame_rate", to_text(format.rate_origin));
      member("scan", to_text(format.scan_origin));
      member("raster", to_text(format.raster_origin));
    });
  }

  void write_content(const Content& content) {
    const bool anc = content.type.kind == StreamKind::anc;
    member(anc ? "did" : "type", anc ? content.type.code >> 8 : content.type.code);
    if (anc) member("sdid", content.type.code & 0xFF);
    member("name", content_name(content.type));
    member("count", content.count);
    std::set<unsigned> lines;
    for (const Location location : content.locations) lines.insert(location.line());
    if (anc) key("lines").array(lines, [&](unsigned line) { value(line); });
    member("first_frame", content.first_frame);
    member("last_frame", content.last_frame);
    nanoseconds("first_time", content.first_time.time_since_epoch());
    nanoseconds("last_time", content.last_time.time_since_epoch());
    member("gap_count", content.gap_count);
    key("gaps").objects(content.gaps, [&](const Absence& gap) {
      member("from_frame", gap.from);
      member("to_frame", gap.to);
      nanoseconds("length", gap.length);
    });
    member("digest", printable(content.digest));
    if (anc && (content.type.code == kTimecodeType || content.type.code == kHighRateTimecodeType)) {
      member("offset_from_ptp_frames", content.first_offset_from_ptp);
      member("last_offset_from_ptp_frames", content.last_offset_from_ptp);
    }
    if (carries_text(content.type))
      key("channels").objects(content.channels, [&](const ChannelActivity& channel) {
        write_channel(channel);
      });
    if (!content.agreements.empty())
      key("agreements").objects(content.agreements, [&](const CaptionAgreement& agreement) {
        member("cea608", to_text(agreement.cea608));
        member("cea708", to_text(agreement.cea708));
        member("words", agreement.words);
        member("matched_words", agreement.matched_words);
        nanoseconds("delay", agreement.delay);
      });
    if (content.programme.empty() && content.rating.empty()) return;
    key("xds").object([&] {
      member("programme", only_if(!content.programme.empty(), printable(content.programme)));
      member("rating", only_if(!content.rating.empty(), content.rating));
    });
  }

  void write_problem_of(const Result& result, const Problem& problem) {
    std::set<Endpoint> destinations;
    for (const std::size_t stream : problem.streams)
      destinations.insert(result.streams[stream].flow.destination);
    write_problem(problem, {destinations.begin(), destinations.end()});
  }

  void write_times(const TextTimes& times) {
    const bool has_text = times.characters > 0;
    member("characters", times.characters);
    member("first_text_frame", only_if(has_text, times.first_frame));
    member("last_text_frame", only_if(has_text, times.last_frame));
    nanoseconds("first_text_time", only_if(has_text, times.first_time.time_since_epoch()));
    nanoseconds("last_text_time", only_if(has_text, times.last_time.time_since_epoch()));
    nanoseconds("longest_silence", times.longest.length);
    member("longest_silence_after_frame", only_if(times.longest.after != 0, times.longest.after));
  }

  void write_channel(const ChannelActivity& channel) {
    member("name", to_text(channel.channel));
    write_times(channel);
    if (channel.channel.kind == Channel::Kind::page) member("subtitle", channel.captions);
    key("shown").object([&] {
      write_times(channel.shown);
      member("presumed_characters", channel.presumed_characters);
      member("unseen_captions", channel.unseen_captions);
      if (channel.screen) write_screen(*channel.screen);
    });
  }

  void write_screen(const ScreenMeasures& screen) {
    const auto rounded = [](double number, double parts) { return std::round(number * parts) / parts; };
    const bool is_timed = screen.fastest_reading.has_value();
    member("share_on_screen", rounded(screen.share_on_screen, 1000));
    key("modes").array(screen.modes, [&](CaptionMode mode) { value(to_text(mode)); });
    member("fastest_characters_per_second",
           only_if(is_timed, rounded(screen.fastest_reading.value_or(0), 10)));
    nanoseconds("fastest_time", only_if(is_timed, screen.fastest_at.time_since_epoch()));
  }

  void write_event(const Event& event) {
    member("kind", to_text(event.kind));
    member("frame", event.frame);
    nanoseconds("time", event.time.time_since_epoch());
    member("timecode", text_or_null(event.timecode));
    member("text", printable(event.text));
    member("routine", event.routine);
    if (event.kind != EventKind::scte104) return;
    member("splice_timecode", text_or_null(event.splice_timecode));
    nanoseconds("splice_time", only_if(event.splice_time.has_value(),
                                       event.splice_time.value_or(event.time).time_since_epoch()));
    nanoseconds("duration", event.duration);
  }

  void write_timing(const Timing& timing) {
    member("model", to_text(timing.model));
    range("margin", timing.margin);
    member("judged", timing.judged);
    member("undecided", timing.undecided);
    if (timing.late_by_at_most) nanoseconds("late_by_at_most", timing.late_by_at_most);
    nanoseconds("uncertainty", timing.uncertainty);
    member("frame_delay", timing.frame_delay);
    nanoseconds("troff", timing.troff);
    range("transmission_delay", timing.transmission_delay);
    range("grid_offset", timing.grid_offset);
    nanoseconds("spread", timing.spread);
  }

  void write_bucket(const BucketSummary& bucket) {
    member("r_nominal", std::round(bucket.r_nominal * 1000) / 1000);
    nanoseconds("t_drain", bucket.t_drain);
    member("c_max", bucket.c_max);
    member("c_peak", bucket.c_peak);
    member("phase_known", bucket.phase_known);
  }

  void write_redundancy(const Redundancy& redundancy) {
    member("paired_by", redundancy.from_sdp ? "sdp" : "identical-rtp");
    key("legs").objects(redundancy.legs, [&](const Redundancy::Leg& leg) {
      write_route(leg.flow);
      member("lost", leg.lost);
    });
    member("lost_after_merge", redundancy.lost_after_merge);
    member("compared", redundancy.compared);
    member("differing", redundancy.differing);
    range("skew", redundancy.skew);
    member("class", only_if(!redundancy.skew.empty(), skew_class(redundancy.skew)));
  }

  void write_stream(const StreamResult& stream) {
    member("kind", kind_key(stream.kind));
    write_route(stream.flow);
    if (stream.needs_vlan) member("vlan", stream.flow.vlan & 0xFFF);
    member("packets", stream.packets);
    member("verdict", to_text(stream.verdict));
    member("empty_packets", stream.empty_packets);
    member("lost", stream.lost);
    member("first_frame", stream.first_frame);
    member("ssrc", stream.ssrc);
    member("payload_type", stream.payload_type);
    member("sdp", only_if(!stream.sdp.empty(), printable(stream.sdp)));
    if (stream.needs_clock) key("clock").object([&] { write_clock(stream.clock); });
    if (stream.kind == StreamKind::anc) {
      key("format").object([&] { write_format(stream.format); });
      if (stream.formats.size() > 1)
        key("formats").objects(stream.formats, [&](const Format& format) { write_format(format); });
      key("timing").object([&] { write_timing(stream.timing); });
    } else {
      member("clock_rate", stream.clock_rate);
      key("ncm").object([&] { write_bucket(stream.bucket); });
    }
    if (stream.video) key("video").object([&] { write_video(*stream.video); });
    if (stream.redundancy) key("redundancy").object([&] { write_redundancy(*stream.redundancy); });
    key("content").objects(stream.content, [&](const Content& content) { write_content(content); });
    key("events").objects(stream.events, [&](const Event& event) { write_event(event); });
    member("events_omitted", stream.events_omitted);
    write_findings(stream.findings, &stream.flow);
    key("not_judged").objects(stream.not_judged, [&](const NotJudged& entry) {
      member("rule", info(entry.rule).id);
      member("reason", printable(entry.reason));
      member("essential", entry.essential);
    });
    rule_ids("passed", stream.passed);
  }
};

}  // namespace

void write_json_report(const Report& report, const Sink& sink) { JsonReport().write(report, sink); }

}  // namespace ancscope
