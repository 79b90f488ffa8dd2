// `watch` judges the last ten seconds with a fresh engine, every two seconds. So every moment is judged
// several times, and at least once with seconds of context on each side.
#pragma once

#include "analyzer/watch/history.hpp"
#include "rules/result.hpp"

namespace ancscope {

constexpr Duration kWindowLength = 10s, kWindowStep = 2s;
// The first window is this long, so that it has enough PTP.
constexpr Duration kFirstWindow = 4s;
// What happened this near to the end of a window may yet be explained by a packet that is on its way.
constexpr Duration kSettling = 500ms;

struct WatchWindow {
  Duration start{};
  Duration end{};
  // What the capture's clock read at its end.
  CaptureTime time;
  // The packets that have settled since the window before have numbers above the first of these, up to the
  // second. So each packet is in that range once.
  PacketNumber settled_before = 0;
  PacketNumber settled = 0;
  // The watching ends with it.
  bool is_last = false;

  bool has_the_beginning() const { return start <= 0ns; }
};

struct JudgedWindow : WatchWindow {
  const Result& result;
  const PacketHistory& history;
};

}  // namespace ancscope
