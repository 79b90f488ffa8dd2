// A random programme through a simulated device, captured on both sides, with the truth of what was done.
#pragma once

#include <set>

#include "testdata/programme.hpp"

namespace ancscope::testdata {

// The captures prove `least`. The rest, up to `most`, is true but lies near an edge or near lost packets.
struct Bounds {
  std::uint64_t least = 0;
  std::uint64_t most = 0;

  bool holds(std::uint64_t count) const { return count >= least && count <= most; }
};

struct LinesTruth {
  std::set<unsigned> least;
  std::set<unsigned> most;
};

// Counts are of whole messages without their copies, and of whole objects.
struct TypeTruth {
  Bounds matched;
  Bounds missing;
  Bounds added;
  Bounds altered;
  Bounds moved;
  int delay_pictures = 0;
  // Both captures show the same change of it, well within them.
  bool delay_shows = false;
  // It has one value, so that nothing can show its delay.
  bool steady = false;
  // A capture has the copy of a message, but not the original.
  bool has_lone_copy = false;
  LinesTruth lines_before;
  LinesTruth lines_after;
};

struct DeviceTrial {
  Capture before;
  Capture after;
  // The legs of each side.
  std::vector<FlowKey> input;
  std::vector<FlowKey> output;
  TestProgramme programme;
  std::map<std::uint32_t, TypeTruth> types;
  // What the device adds to its timestamps, if it is not locked to PTP.
  std::uint32_t timestamp_offset = 0;
  // It dropped or altered something, whether the captures show that or not.
  bool harms = false;
  // It did no more than delay all alike, renumber and repack.
  bool transparent = true;
  // A capture lost packets, on one leg or on all.
  bool lossy = false;
  // Streams of other senders that are in both captures.
  std::size_t bystanders = 0;
  std::string description;
};

struct DeviceOdds {
  // Without this, what the device does for a while is done where the captures can prove it.
  bool anywhere = false;
  bool transparent = false;
  // The captures also have video, audio, PTP, and other programmes with the same time code.
  bool in_plant = false;
  bool fmx = false;
};

DeviceTrial draw_device(std::uint64_t seed, const DeviceOdds& odds);

}  // namespace ancscope::testdata
