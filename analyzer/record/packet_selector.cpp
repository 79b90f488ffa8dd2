#include "analyzer/record/packet_selector.hpp"

#include "analyzer/record/kernel_filter.hpp"
#include "core/net/ptp.hpp"

namespace ancscope {

PacketSelector::PacketSelector(const std::vector<Wanted>& flows, std::size_t interfaces)
    : flows_(flows), flow_counts_(flows.size()), interface_counts_(interfaces) {
  for (std::size_t i = 0; i < flows.size(); ++i) by_address_.emplace(flows[i].destination.address, i);
}

std::size_t PacketSelector::select(std::size_t interface, LinkType link, Bytes frame) {
  carries_ = parse_frame(link, frame, datagram_);
  const Signalling signalling = signalling_in(carries_, datagram_);
  if (signalling == Signalling::ptp) {
    const auto message = parse_ptp_header(datagram_.payload);
    InterfaceCount& counts = interface_counts_[interface];
    ++(message && message->type == PtpMessage::Type::sync ? counts.syncs : counts.other_ptp);
  }
  if (signalling != Signalling::none) return frame.size();
  if (carries_ == Carries::later_fragment) return fragments_.go_on_in(datagram_) ? frame.size() : 0;
  if (carries_ != Carries::udp) return 0;
  // Whatever is announced to a group is public, and may show a broken announcer.
  const Endpoint& destination = datagram_.flow.destination;
  return destination.port == kSapPort && destination.address.is_multicast() ? frame.size()
                                                                            : select_udp(interface, frame);
}

// Another sender to a stream's destination is kept too: a receiver with no source filter would get it.
std::size_t PacketSelector::select_udp(std::size_t interface, Bytes frame) {
  const Endpoint& destination = datagram_.flow.destination;
  const auto [begin, end] = by_address_.equal_range(destination.address);
  const auto of_rtp = rtp_destination_of_rtcp(datagram_);
  std::size_t kept = 0;
  bool known = false;
  for (auto at = begin; at != end; ++at) {
    const Wanted& flow = flows_[at->second];
    const bool its_rtcp = flow.is_stream() && of_rtp == flow.destination;
    if (!selects(flow.destination, destination) && !its_rtcp) continue;
    known = true;
    if (flow.is_stream()) {
      kept = frame.size();
      fragments_.note_kept(datagram_);
    }
    if (flow.role == Wanted::Role::video_headers)
      kept = std::max(kept, std::min(frame.size(), kVideoHeaderBytes));
    if (!of_rtp) count(at->second, interface);
  }
  for (auto at = begin; at != end && !known; ++at) flow_counts_[at->second].other_port = destination.port;
  return kept;
}

void PacketSelector::count(std::size_t index, std::size_t interface) {
  const Wanted& flow = flows_[index];
  FlowCount& counts = flow_counts_[index];
  const IpAddress& source = datagram_.flow.source.address;
  const bool from_its_source = flow.sources.empty() || std::ranges::count(flow.sources, source) > 0;
  if (!from_its_source) counts.other_source = source;
  // Legs may differ in nothing but their network.
  const bool may_be_twin = std::ranges::count(flow.twins, flow.destination) > 0 && flow.sources.empty();
  if (!from_its_source || (may_be_twin && !flow.is_joined_on(interface))) return;
  ++counts.packets;
  if (!flow.is_joined_on(interface)) counts.elsewhere = interface;
}

}  // namespace ancscope
