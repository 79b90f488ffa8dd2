// Line fitting: how the capture clock ran against a sender's clock, from packets that say when they were
// sent.
//
// A host or a queue can only delay a packet, and never hasten it. So the packets that were delayed least show
// the clocks best, and the line is laid on top of the samples like a ruler, and not through their middle. How
// far a sample falls short of the line is the delay of that packet.
#pragma once

#include <span>

#include "core/net/frame.hpp"

namespace ancscope {

struct ClockSample {
  PacketNumber frame = 0;
  CaptureTime time;
  // When it was sent, by the sender's clock, less `time`. A delay makes this smaller.
  Duration offset{};
};

struct ClockLine {
  CaptureTime first;
  // At `first`, and how much it grows for each unit of capture time.
  Duration offset{};
  double slope = 0;

  Duration offset_at(CaptureTime time) const {
    return offset + nearest_duration(slope * nanoseconds_in(time - first));
  }
  Duration delay_of(const ClockSample& sample) const { return offset_at(sample.time) - sample.offset; }
};

// Each of these needs at least one sample.

// The lowest line of that slope that no sample is above.
ClockLine line_above(std::span<const ClockSample> samples, double slope);
// The slope that brings such a line nearest to the samples. A step of the clock spoils it.
double closest_slope(std::span<const ClockSample> samples);
// A less exact slope, which neither a step nor a slow packet moves.
double rough_slope(std::span<const ClockSample> samples);

// The nanoseconds between two samples. If one of the two clocks stepped, the other tells it.
double interval_between(const ClockSample& earlier, const ClockSample& later);

}  // namespace ancscope
