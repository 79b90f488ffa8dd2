// Senders of known truth, and capture rigs as they really are, drawn from a seed.
#pragma once

#include "testdata/scenario.hpp"

namespace ancscope::testdata {

enum class Conduct : std::uint8_t {
  // These conform. The ANC ones send 150 µs inside an edge of the window.
  near_deadline,
  near_opening,
  near_keep_alive,
  evenly_paced,
  // These do not.
  late,
  early,
  late_now_and_then,
  skips_frames,
  misses_keep_alives,
  bursts,
  stops,
};

constexpr bool conforms(Conduct conduct) { return conduct < Conduct::late; }

enum class Host : std::uint8_t { hardware, software, hiccuping, virtual_machine };

struct Trial {
  Conduct conduct;
  Host host;
  // Hardware or quiet software timestamps, in steps of 1 µs or less, with PTP or on TAI.
  bool fit = false;
  // What the file says of its timestamps.
  Duration resolution = 1ns;
  Setup setup;
  std::string description;
};

Trial draw_trial(std::uint64_t seed);

}  // namespace ancscope::testdata
