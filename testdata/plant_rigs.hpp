// Plants of several senders of known truth on one capture rig, drawn from a seed. docs/accuracy.md lists the
// draws.
#pragma once

#include "testdata/rigs.hpp"

namespace ancscope::testdata {

enum class PlantHost : std::uint8_t {
  hardware,
  quiet,
  hiccuping,
  hiccuping_queues,
  virtual_machine,
  polling
};

constexpr bool is_noisy(PlantHost host) { return host >= PlantHost::hiccuping; }

struct PlantSender {
  Conduct conduct = Conduct::near_deadline;
  // Of its legs.
  std::vector<Endpoint> destinations;
  // For one that is always late: by how much, in nanoseconds.
  std::int64_t miss = 0;
};

struct PlantTrial {
  PlantHost host = PlantHost::hardware;
  std::vector<PlantSender> senders;
  // Those, and the devices that send only video or audio.
  std::size_t devices = 0;
  // The capture has PTP, or its clock is on TAI.
  bool has_clock = false;
  bool has_ptp = false;
  // The host stalled, but never while packets of two devices were due. So no independent sender was there to
  // see it.
  bool stalls_unwitnessed = false;
  Setup setup;
  std::string description;
};

PlantTrial draw_plant_trial(std::uint64_t seed);

}  // namespace ancscope::testdata
