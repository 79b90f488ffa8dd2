// Seconds of video do not fit in memory, and only its headers are ever read. So of a busy flow that is no
// stream of ours, this keeps the headers of the packets that begin and end each picture.
#pragma once

#include <map>

#include "rules/engine.hpp"

namespace ancscope {

class Thinner {
 public:
  explicit Thinner(const Settings& settings) : settings_(settings) {}

  // How many of the frame's bytes to keep; 0 for none. `datagram` is as parse_frame() left it.
  std::size_t bytes_to_keep(const CapturedFrame& frame, Carries carries, const Datagram& datagram);
  // To be called every few seconds. A flow is busy by how many packets it has from one call to the next.
  void begin_period();

 private:
  struct Flow {
    std::uint32_t packets = 0;
    bool is_foreign = false;
    // Says whether it is a stream, from its next few packets.
    std::unique_ptr<Engine> probe;
    std::uint32_t timestamp = 0;
    std::uint32_t in_picture = 0;
  };

  void probe(Flow& flow, const CapturedFrame& frame, const FlowKey& key);
  std::size_t thin(Flow& flow, const CapturedFrame& frame, const Datagram& datagram) const;

  const Settings& settings_;
  std::map<FlowKey, Flow> flows_;
  // Frames that are not UDP, and those of more flows than there is room for.
  std::uint32_t others_ = 0;
};

}  // namespace ancscope
