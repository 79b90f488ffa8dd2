// Captures of a whole plant, as users bring them: a few streams of ours among the video and audio of other
// senders, each joined at some point in its picture.
#pragma once

#include "testdata/choices.hpp"
#include "testdata/scenario.hpp"

namespace ancscope::testdata {

struct Plant {
  Setup setup;
  // How many packets each stream of ours has.
  std::map<FlowKey, std::uint64_t> streams;
  std::string description;
  // Some pixels or samples are the chooser's own bytes, which may have been made to look like anything.
  bool contrived = false;
};

// Every sender conforms, and the rig is ideal.
Plant draw_plant(const RasterSpec& raster, Choices& choices);
// Adds one to three videos, the first of them in `raster`, and up to two audio flows.
void add_essence(Plant& plant, const RasterSpec& raster, Choices& choices);

}  // namespace ancscope::testdata
