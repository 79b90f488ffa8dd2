// The packets around an incident, with all else that is needed to save them on another thread.
#pragma once

#include "analyzer/watch/alarm.hpp"
#include "analyzer/watch/history.hpp"
#include "rules/settings.hpp"

namespace ancscope {

constexpr Duration kSavedBefore = 10s, kSavedAfter = 5s;

struct Clip {
  // Those that were raised together. There is at least one.
  std::vector<AlarmEvent> alarms;
  Duration from{};
  Duration until{};
  PacketHistory packets;
  // The last SAP announcement of each session from before `from`.
  PacketHistory announcements;
  std::vector<SdpInput> sdp;
  // About how much memory its packets take.
  std::uint64_t size = 0;
};

}  // namespace ancscope
