#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "core/text.hpp"
#include "reports/phrases.hpp"
#include "reports/report.hpp"
#include "reports/rule_list.hpp"

namespace ancscope {
namespace {

using Json = nlohmann::ordered_json;

template <class Items, class Convert>
Json array_of(const Items& items, Convert convert) {
  Json array = Json::array();
  for (const auto& item : items) array.push_back(convert(item));
  return array;
}

template <class T, class Convert>
Json or_null(const std::optional<T>& value, Convert convert) {
  return value ? Json(convert(*value)) : Json();
}

std::int64_t ns(Duration duration) { return duration.count(); }

void put_range(Json& object, const std::string& name, const Range& range) {
  object["min_" + name + "_ns"] = range.empty() ? Json() : Json(range.low);
  object["max_" + name + "_ns"] = range.empty() ? Json() : Json(range.high);
}

Json example_json(const Example& example) {
  Json json = Json::object();
  if (example.frame != 0) json["frame"] = example.frame;
  if (!example.file.empty()) json.update({{"file", printable(example.file)}, {"line", example.line}});
  json["message"] = printable(example.message);
  if (!example.clause.empty()) json["clause"] = example.clause;
  if (!example.fix.empty()) json["fix"] = printable(example.fix);
  return json;
}

Json finding_json(const Finding& finding, const FlowKey* flow) {
  Json json = {{"rule", info(finding.rule).id},
               {"severity", to_text(finding.severity)},
               {"clause", finding.clause},
               {"count", finding.count},
               {"message", printable(finding.message)},
               {"advice", info(finding.rule).advice},
               {"fails", finding.fails}};
  if (finding.waived) json["waived"] = printable(*finding.waived);
  if (const std::string filter = filter_text(finding, flow); !filter.empty()) json["filter"] = filter;
  json["examples"] = array_of(finding.examples, example_json);
  return json;
}

Json clock_json(const ClockSummary& clock) {
  Json json = {{"base", to_text(clock.base)},
               {"source", to_text(clock.source)},
               {"trusted", clock.trusted},
               {"offset_ns", clock.base == ClockBase::unlocked ? Json() : Json(ns(clock.offset))},
               {"utc_offset_ns", ns(clock.utc_offset)}};
  if (!clock.ptp) return json;
  const PtpSummary& ptp = *clock.ptp;
  json["ptp"] = {{"grandmaster", or_null(ptp.grandmaster, [](std::uint64_t id) { return eui_text(id, 8); })},
                 {"domain", ptp.domain},
                 {"syncs", ptp.syncs},
                 {"offset_ns", ns(ptp.offset)},
                 {"drift_ppb", ptp.drift_ppb},
                 {"scatter_ns", ns(ptp.scatter)}};
  return json;
}

Json format_json(const Format& format) {
  return {{"frame_rate", or_null(format.rate, exact_text)},
          {"scan", to_text(format.scan)},
          {"name", format.candidates.size() == 1 ? Json(to_text(format)) : Json()},
          {"candidates", array_of(format.candidates, [](const VideoFormat* each) { return to_text(*each); })},
          {"from_frame", format.from_frame},
          {"sources",
           {{"frame_rate", to_text(format.rate_origin)},
            {"scan", to_text(format.scan_origin)},
            {"raster", to_text(format.raster_origin)}}}};
}

Json content_json(const Content& content) {
  const bool anc = content.type.kind == StreamKind::anc;
  Json json = anc ? Json{{"did", content.type.code >> 8}, {"sdid", content.type.code & 0xFF}}
                  : Json{{"type", content.type.code}};
  json.update({{"name", content_name(content.type)}, {"count", content.count}});
  std::set<unsigned> lines;
  for (const Location location : content.locations) lines.insert(location.line());
  if (anc) json["lines"] = lines;
  const auto gap_json = [](const Absence& gap) {
    return Json{{"from_frame", gap.from}, {"to_frame", gap.to}, {"length_ns", ns(gap.length)}};
  };
  json.update({{"first_frame", content.first_frame},
               {"last_frame", content.last_frame},
               {"first_time_ns", ns(content.first_time.time_since_epoch())},
               {"last_time_ns", ns(content.last_time.time_since_epoch())},
               {"gap_count", content.gap_count},
               {"gaps", array_of(content.gaps, gap_json)},
               {"digest", printable(content.digest)}});
  return json;
}

Json timing_json(const Timing& timing) {
  Json json = {{"model", to_text(timing.model)}};
  put_range(json, "margin", timing.margin);
  json.update({{"judged", timing.judged},
               {"uncertainty_ns", ns(timing.uncertainty)},
               {"frame_delay", timing.frame_delay},
               {"troff_ns", or_null(timing.troff, ns)}});
  put_range(json, "transmission_delay", timing.transmission_delay);
  put_range(json, "grid_offset", timing.grid_offset);
  json["spread_ns"] = or_null(timing.spread, ns);
  return json;
}

Json bucket_json(const BucketSummary& bucket) {
  return {{"r_nominal", std::round(bucket.r_nominal * 1000) / 1000},
          {"t_drain_ns", ns(bucket.t_drain)},
          {"c_max", bucket.c_max},
          {"c_peak", bucket.c_peak},
          {"phase_known", bucket.phase_known}};
}

Json redundancy_json(const Redundancy& redundancy) {
  const auto leg_json = [](const Redundancy::Leg& leg) {
    return Json{{"source", to_text(leg.flow.source)},
                {"destination", to_text(leg.flow.destination)},
                {"lost", leg.lost}};
  };
  Json json = {{"paired_by", redundancy.from_sdp ? "sdp" : "identical-rtp"},
               {"legs", array_of(redundancy.legs, leg_json)},
               {"lost_after_merge", redundancy.lost_after_merge},
               {"compared", redundancy.compared},
               {"differing", redundancy.differing}};
  put_range(json, "skew", redundancy.skew);
  json["class"] = redundancy.skew.empty() ? Json() : Json(skew_class(redundancy.skew));
  return json;
}

Json stream_json(const StreamResult& stream) {
  Json json = {{"kind", kind_key(stream.kind)},
               {"source", to_text(stream.flow.source)},
               {"destination", to_text(stream.flow.destination)},
               {"packets", stream.packets},
               {"verdict", to_text(stream.verdict)},
               {"empty_packets", stream.empty_packets},
               {"lost", stream.lost},
               {"first_frame", stream.first_frame},
               {"ssrc", stream.ssrc},
               {"payload_type", stream.payload_type},
               {"sdp", stream.sdp.empty() ? Json() : Json(printable(stream.sdp))}};
  if (stream.kind == StreamKind::anc) {
    json["format"] = format_json(stream.format);
    if (stream.formats.size() > 1) json["formats"] = array_of(stream.formats, format_json);
    json["timing"] = timing_json(stream.timing);
  } else {
    json["clock_rate"] = or_null(stream.clock_rate, std::identity{});
    json["ncm"] = bucket_json(stream.bucket);
  }
  if (stream.redundancy) json["redundancy"] = redundancy_json(*stream.redundancy);
  json["content"] = array_of(stream.content, content_json);
  json["findings"] =
      array_of(stream.findings, [&](const Finding& finding) { return finding_json(finding, &stream.flow); });
  json["not_judged"] = array_of(stream.not_judged, [](const NotJudged& entry) {
    return Json{{"rule", info(entry.rule).id}, {"reason", entry.reason}, {"essential", entry.essential}};
  });
  json["passed"] = array_of(stream.passed, [](Rule rule) { return info(rule).id; });
  return json;
}

Json options_json(const Report& report) {
  const Settings& settings = report.settings;
  return {{"captures", array_of(report.captures, printable)},
          {"sdp", array_of(report.sdp, printable)},
          {"clock", to_text(settings.clock)},
          {"clock_offset_ns", or_null(settings.clock_offset, ns)},
          {"time_source", to_text(settings.time_source)},
          {"video_format", settings.video_format != nullptr ? Json(to_text(*settings.video_format)) : Json()},
          {"model", or_null(settings.model, [](Model model) { return to_text(model); })},
          {"frame_delay", or_null(settings.frame_delay, std::identity{})},
          {"annex_a", settings.segmented_types},
          {"profile", printable(report.profile)},
          {"ignore", array_of(settings.ignored, [](Rule rule) { return info(rule).id; })},
          {"fail_on", to_text(settings.fail_on)}};
}

std::string dump(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"; }

}  // namespace

std::string json_report(const Report& report) {
  const Result& result = report.result;
  const Profile& profile = report.settings.profile;
  const auto section_json = [](const SdpSummary& section) {
    return Json{
        {"place", printable(section.place)},
        {"kind", kind_key(section.kind)},
        {"destination", or_null(section.destination, [](const Endpoint& end) { return to_text(end); })}};
  };
  const auto flow_json = [](const OtherFlow& flow) {
    return Json{{"destination", flow.destination}, {"packets", flow.packets}, {"kind", printable(flow.kind)}};
  };
  std::string text =
      dump({{"schema", 1},
            {"verdict", to_text(result.verdict)},
            {"tool", {{"name", "ancscope"}, {"version", ANCSCOPE_VERSION}}},
            {"options", options_json(report)},
            {"profile", {{"name", printable(profile.name)}, {"definition", Json::parse(profile.source)}}},
            {"capture",
             {{"packets", result.packets},
              {"first_time_ns", ns(result.first_time.time_since_epoch())},
              {"last_time_ns", ns(result.last_time.time_since_epoch())},
              {"clock", clock_json(result.clock)}}},
            {"sdp", array_of(result.sdp, section_json)},
            {"findings", array_of(result.findings,
                                  [](const Finding& finding) { return finding_json(finding, nullptr); })},
            {"streams", Json::array()},
            {"other_flows", array_of(result.other_flows, flow_json)}});
  if (result.streams.empty()) return text;

  // The streams are put in one at a time, since a tree of thousands takes several times the memory of its
  // text.
  const std::size_t list_end = text.rfind("],\n  \"other_flows\"");
  const std::string rest = text.substr(list_end);
  text.resize(list_end);
  for (const StreamResult& stream : result.streams) {
    if (&stream != result.streams.data()) text += ',';
    const std::string lines = dump(stream_json(stream));
    for (const std::string_view line : split(trim(lines), '\n')) text.append("\n    ").append(line);
  }
  text.append("\n  ").append(rest);
  return text;
}

std::string rules_as_json(const std::vector<Rule>& rules) {
  return dump(array_of(rules, [](Rule rule) {
    const RuleInfo& about = info(rule);
    return Json{{"id", about.id},
                {"severity", to_text(about.severity)},
                {"clause", about.clause},
                {"fires_when", about.fires_when},
                {"advice", about.advice}};
  }));
}

}  // namespace ancscope
