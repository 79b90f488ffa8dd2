// What only a whole replay of a stream can show about single packets of it. If there is any, the journal is
// replayed again.
#pragma once

#include <vector>

#include "rules/context/host_blame.hpp"

namespace ancscope {

struct Hindsight {
  // How far the host can explain its packets that are late or follow a long silence, and those that overflow
  // the bucket.
  HostRuling lateness;
  HostRuling bunching;
  // The only packets outside their windows are those that an unseen step of the capture clock would explain.
  bool step_would_explain = false;
  // No packet is inside its window by a clock that was measured at another point.
  bool another_clock_would_explain = false;
  // Only packets from before its SDP was first announced go against that.
  bool predates_announcement = false;
  // TSDELAY is true, and every packet is on time with no frame delay.
  bool needs_no_frame_delay = false;
  // The first packets of runs whose first timestamp is a stray one, in order.
  std::vector<PacketNumber> stray_starts;
  // The first packets with each timestamp that then stands still, in order.
  std::vector<PacketNumber> stuck_from;
  // Another leg has the same packets on time.
  bool twin_is_on_time = false;
  // Its recorder missed at least as many packets as all the streams there have lost.
  bool recorder_explains_loss = false;
  // All that it lacks was lost in blackouts of the capture.
  bool blackouts_explain_loss = false;
  // It runs through files that were joined against the order of time.
  bool joined_out_of_order = false;

  bool operator==(const Hindsight&) const = default;
};

}  // namespace ancscope
