// Decides what is kept of each frame, and counts what arrives and what nearly does.
#pragma once

#include <map>

#include "analyzer/capture/companions.hpp"
#include "analyzer/record/recording_plan.hpp"

namespace ancscope {

struct FlowCount {
  std::uint64_t packets = 0;
  // Of those, on an interface where it was not asked for.
  std::optional<std::size_t> elsewhere;
  // Of other packets to its address.
  std::optional<std::uint16_t> other_port;
  std::optional<IpAddress> other_source;
};

struct InterfaceCount {
  std::uint64_t syncs = 0;
  std::uint64_t other_ptp = 0;
};

class PacketSelector {
 public:
  PacketSelector(const std::vector<Wanted>& flows, std::size_t interfaces);

  // How many of the frame's bytes to keep; 0 for none.
  std::size_t select(std::size_t interface, LinkType link, Bytes frame);
  // Of the frame that select() was last given. All frames that are not UDP count as one flow.
  FlowKey last_flow() const { return carries_ == Carries::udp ? datagram_.flow : FlowKey{}; }

  const std::vector<Wanted>& flows() const { return flows_; }
  const FlowCount& of_flow(std::size_t index) const { return flow_counts_[index]; }
  const InterfaceCount& of_interface(std::size_t index) const { return interface_counts_[index]; }

 private:
  std::size_t select_udp(std::size_t interface, Bytes frame);
  void count(std::size_t index, std::size_t interface);

  const std::vector<Wanted>& flows_;
  std::multimap<IpAddress, std::size_t> by_address_;
  std::vector<FlowCount> flow_counts_;
  std::vector<InterfaceCount> interface_counts_;
  KeptFragments fragments_;
  Carries carries_ = Carries::other;
  Datagram datagram_;
};

}  // namespace ancscope
