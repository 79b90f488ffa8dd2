// Gives a setup to the engine, without files. The fuzzer uses this too.
#pragma once

#include <map>
#include <stdexcept>

#include "rules/engine.hpp"
#include "rules/inputs.hpp"
#include "synth/files.hpp"
#include "testdata/scenario.hpp"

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
  PacketNumber number = 0;
  for (const Packet& packet : packets) {
    const Buffer bytes = captured_bytes(packet);
    const CaptureTime time{Duration{packet.time} / resolution * resolution};
    engine.feed({++number, time, resolution, static_cast<std::uint32_t>(packet.interface), LinkType::ethernet,
                 bytes, static_cast<std::uint32_t>(packet.recorder), flags_link_error(packet.flags)});
  }
}

}  // namespace ancscope::testdata
