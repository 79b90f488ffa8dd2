// What all the traffic at a capture point shows of it. An excerpt of a capture carries this along, so that it
// is judged as the whole was.
#pragma once

#include <memory>

#include "core/net/frame.hpp"
#include "core/net/time_source.hpp"
#include "rules/host_facts.hpp"

namespace ancscope {

// Throws CaptureError if that is more interfaces, of all recordings together, than can be told apart.
void insist_on_interface_limit(std::size_t interfaces);

// How far a frame's true time may lie from its timestamp, because the clock moves in steps.
struct Coarseness {
  Duration before{};
  Duration after{};
  // The file's resolution or uneven intervals prove it. Otherwise the times are only round numbers.
  bool proven = true;
};

struct PointFacts {
  // As CapturedFrame has them.
  std::uint32_t recorder = 0;
  std::uint32_t interface = 0;
  // Whose times the rest is about.
  TimeSource time_source = TimeSource::capture;
  std::uint64_t frames = 0;
  // The sum of the silences that could be stalls of the host.
  Duration stalled{};
  Coarseness coarseness;
  // An excerpt must keep these two.
  PacketNumber first_frame = 0;
  PacketNumber last_frame = 0;
  // Null if the point has no two flows to compare.
  std::shared_ptr<const HostFacts> host;
};

}  // namespace ancscope
