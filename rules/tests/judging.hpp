// Runs the engine on a setup, without files.
#pragma once

#include <map>
#include <stdexcept>

#include "rules/engine.hpp"
#include "rules/inputs.hpp"
#include "testdata/support/testing.hpp"

namespace ancscope::testdata {

inline Settings settings_of(const Setup& setup) {
  static const std::map<std::string, ClockMode> clocks = {{"tai", ClockMode::tai},
                                                          {"utc", ClockMode::utc},
                                                          {"measured", ClockMode::measured},
                                                          {"unlocked", ClockMode::unlocked}};
  static const std::map<std::string, Model> models = {{"ctm", Model::ctm}, {"lltm", Model::lltm}};
  Settings settings;
  if (!setup.sdp.empty()) settings.sdp.push_back({parse_sdp("stream.sdp", as_bytes(setup.sdp))});
  if (!setup.profile.empty()) settings.use(parse_profile("profile.json", setup.profile));
  for (const auto& [name, value] : setup.options) {
    if (name == "clock") {
      settings.clock = clocks.at(value);
    } else if (name == "clock_offset") {
      settings.clock_offset = parse_clock_offset(value);
    } else if (name == "video_format") {
      settings.video_format = &parse_video_format(value);
    } else if (name == "video") {
      settings.videos.push_back(parse_video_choice(value));
    } else if (name == "model") {
      settings.model = models.at(value);
    } else if (name == "frame_delay") {
      settings.frame_delay = parse_frame_delay(value);
    } else if (name == "annex_a") {
      settings.segmented_types.push_back(parse_item_type(value));
    } else {
      throw std::invalid_argument("no option " + name);
    }
  }
  return settings;
}

inline void feed(Engine& engine, const Capture& packets, Duration resolution = 1ns) {
  FrameNumber number = 0;
  for (const Packet& packet : packets) {
    const Buffer bytes = captured_bytes(packet);
    const CaptureTime time{Duration{packet.time} / resolution * resolution};
    engine.feed({++number, time, resolution, static_cast<std::uint32_t>(packet.interface), LinkType::ethernet,
                 bytes, static_cast<std::uint32_t>(packet.recorder), flags_link_error(packet.flags)});
  }
}

inline Result judge(const Setup& setup, Duration resolution = 1ns) {
  const Settings settings = settings_of(setup);
  Engine engine(settings);
  feed(engine, setup.packets, resolution);
  return engine.finish();
}

inline std::vector<Finding> all_findings(const Result& result) {
  std::vector<Finding> findings = result.findings;
  for (const StreamResult& stream : result.streams)
    findings.insert(findings.end(), stream.findings.begin(), stream.findings.end());
  return findings;
}

// "rule x count" for each finding from `least` up, in order of id.
inline std::string fired(const Result& result, Severity least = Severity::info) {
  std::map<std::string_view, std::uint64_t> counts;
  for (const Finding& finding : all_findings(result)) {
    if (finding.severity >= least) counts[info(finding.rule).id] += finding.count;
  }
  std::string text;
  for (const auto& [id, count] : counts)
    text += (text.empty() ? "" : ", ") + std::string(id) + " x " + std::to_string(count);
  return text;
}

// Why a rule was not judged, or nothing.
inline std::string reason_for(const StreamResult& stream, Rule rule) {
  const auto found = std::ranges::find(stream.not_judged, rule, &NotJudged::rule);
  return found != stream.not_judged.end() ? found->reason : "";
}

}  // namespace ancscope::testdata
