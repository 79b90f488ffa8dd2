// Runs a watcher on a capture, without files.
#pragma once

#include "analyzer/watch/alarm_log.hpp"
#include "analyzer/watch/capture_clock.hpp"
#include "synth/tests/generated.hpp"

namespace ancscope::testdata {

struct AlarmsHeard : WatchListener {
  std::vector<AlarmEvent> events;

  void alarm(const AlarmEvent& event) override { events.push_back(event); }

  // The causes of those of one kind, in order of their names.
  std::vector<std::string> causes(AlarmEvent::Kind kind = AlarmEvent::Kind::raised) const {
    std::vector<std::string> all;
    for (const AlarmEvent& event : events) {
      if (event.kind == kind) all.emplace_back(event.alarm.problem.cause);
    }
    std::ranges::sort(all);
    return all;
  }

  std::string text() const {
    std::string lines;
    for (const AlarmEvent& event : events) lines += alarm_text(event, {}) + "\n";
    return lines;
  }
};

inline void check_quiet(const AlarmsHeard& heard) {
  INFO(heard.text());
  CHECK(heard.events.empty());
}

inline Settings settings_for(const Generated& made, const std::string& profile = "") {
  Settings settings = settings_of({{}, "", {}, profile});
  for (const std::string& text : made.sdps)
    settings.sdp.push_back({parse_sdp(fmt::format("{}.sdp", settings.sdp.size()), as_bytes(text))});
  return settings;
}

// It is called before each packet.
using Meddling = std::function<void(const Packet&, Watcher&)>;

inline void watch_with(WatchListener& listener, const Capture& capture, const Settings& settings,
                       const Meddling& meddle = {}) {
  Watcher watcher(settings, {&listener});
  CaptureClock clock(watcher);
  PacketNumber number = 0;
  for (const Packet& packet : capture) {
    if (meddle) meddle(packet, watcher);
    const Buffer bytes = captured_bytes(packet);
    clock.add({{++number, CaptureTime{Duration{packet.time}}, 1ns,
                static_cast<std::uint32_t>(packet.interface), LinkType::ethernet, bytes,
                static_cast<std::uint32_t>(packet.recorder), flags_link_error(packet.flags)},
               {},
               packet.drops_before});
  }
  clock.flush();
  watcher.finish();
}

inline AlarmsHeard watched(const Capture& capture, const Settings& settings, const Meddling& meddle = {}) {
  AlarmsHeard heard;
  watch_with(heard, capture, settings, meddle);
  return heard;
}

}  // namespace ancscope::testdata
