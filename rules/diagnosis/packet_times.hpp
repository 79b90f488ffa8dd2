// Findings name packets by number. This reads the journal once more to learn when those packets came, and
// what came before and after each in its stream.
#pragma once

#include <vector>

#include "rules/intake/capture_summary.hpp"

namespace ancscope {

struct TimedPacket {
  PacketNumber frame = 0;
  CaptureTime time;
  std::uint32_t timestamp = 0;
};

class PacketTimes {
 public:
  struct Neighbourhood {
    TimedPacket own;
    // Their `frame` is 0 at the ends of the stream, and for a packet of no stream.
    TimedPacket before;
    TimedPacket after;
  };

  PacketTimes() = default;
  PacketTimes(const CaptureSummary& capture, std::vector<PacketNumber> wanted);

  // It must be one of `wanted`. A packet of no stream, such as one of PTP, gets the time of the stream packet
  // before it.
  const Neighbourhood& at(PacketNumber frame) const;

 private:
  std::vector<PacketNumber> frames_;
  std::vector<Neighbourhood> packets_;
};

}  // namespace ancscope
