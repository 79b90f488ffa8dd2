// Sends packets at their times. The caller's thread makes them ahead and does all the talking, and a second
// thread does nothing but wait and send.
#pragma once

#include <functional>

#include "analyzer/generate/send/lateness.hpp"
#include "analyzer/generate/send/outlet.hpp"
#include "analyzer/generate/send/schedule.hpp"

namespace ancscope {

struct Departure {
  // PTP time.
  std::int64_t time = 0;
  const Outlet* outlet = nullptr;
  synth::Buffer payload;
  bool is_rtp = true;
  // How late it may leave, if it has a window.
  std::optional<Duration> slack;
};

struct Mishap {
  enum class Kind : std::uint8_t { clock_step, held_up, left_window, not_sent };

  Kind kind = Kind::clock_step;
  // Of the step, or the delay.
  Duration size{};
  // Of the packet that was next.
  const Outlet* outlet = nullptr;
  // The errno.
  int error = 0;
};

struct PlayTally {
  // Of each packet that was sent, when the call that sent it had returned.
  Lateness lateness;
  std::uint64_t left_window = 0;
  std::uint64_t not_sent = 0;
  std::uint64_t clock_steps = 0;
  std::uint64_t hold_ups = 0;
  bool real_time_priority = false;
};

// All are called on the caller's thread.
struct PlayHooks {
  // In order of time, and nothing at the end.
  std::function<std::optional<Departure>()> next;
  // In a flood of them, some are left out.
  std::function<void(const Mishap&)> notice;
  // Asked many times a second.
  std::function<bool()> goes_on;
};

// If the first packet is already due, the whole stream moves, as SendSchedule describes.
PlayTally play_in_real_time(const HostClock& clock, const synth::RasterSpec& raster, const PlayHooks& hooks);

}  // namespace ancscope
