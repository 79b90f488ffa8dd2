#include "analyzer/watch/thinner.hpp"

#include "analyzer/capture/companions.hpp"

namespace ancscope {
namespace {

// In a period. No ANC stream of ordinary packets has as many, and one that does is recognised and kept whole.
constexpr std::uint32_t kBusyFlow = 1000;
constexpr std::uint32_t kPacketsProbed = 64;
// Of a UDP payload: the RTP header with an extension, and the headers of video.
constexpr std::size_t kKeptOfPayload = 96;
constexpr std::uint32_t kKeptAtPictureStart = 2;

}  // namespace

std::size_t Thinner::bytes_to_keep(const CapturedFrame& frame, Carries carries, const Datagram& datagram) {
  const std::size_t whole = frame.bytes.size();
  if (carries == Carries::layer2_ptp) return whole;
  const bool has_room =
      carries == Carries::udp && (flows_.size() < kMostListedFlows || flows_.contains(datagram.flow));
  if (!has_room) return ++others_ <= kBusyFlow ? whole : 0;
  Flow& flow = flows_[datagram.flow];
  ++flow.packets;
  if (flow.is_foreign) return thin(flow, frame, datagram);
  if (flow.packets > kBusyFlow && flow.packets <= kBusyFlow + kPacketsProbed &&
      signalling_in(carries, datagram) == Signalling::none)
    probe(flow, frame, datagram.flow);
  return whole;
}

void Thinner::probe(Flow& flow, const CapturedFrame& frame, const FlowKey& key) {
  if (!flow.probe) flow.probe = std::make_unique<Engine>(settings_, Engine::Observers{.will_finish = false});
  flow.probe->feed(frame);
  if (flow.packets < kBusyFlow + kPacketsProbed) return;
  flow.is_foreign = !flow.probe->kind_of(key);
  flow.probe.reset();
}

std::size_t Thinner::thin(Flow& flow, const CapturedFrame& frame, const Datagram& datagram) const {
  const Bytes rtp = datagram.payload;
  if (rtp.size() < kRtpHeaderSize || !has_rtp_version(rtp)) return 0;
  flow.in_picture = std::exchange(flow.timestamp, be32(rtp, 4)) == be32(rtp, 4) ? flow.in_picture + 1 : 0;
  const bool marker = rtp[1] >> 7 != 0;
  if (marker) flow.in_picture = UINT32_MAX;
  if (!marker && flow.in_picture >= kKeptAtPictureStart) return 0;
  // A switch's timestamp may be at the end of the frame.
  if (settings_.time_source != TimeSource::capture) return frame.bytes.size();
  return std::min(frame.bytes.size(), offset_in(frame.bytes, rtp) + kKeptOfPayload);
}

void Thinner::begin_period() {
  others_ = 0;
  std::erase_if(flows_, [](const auto& entry) {
    return entry.second.packets <= kBusyFlow || !entry.second.is_foreign;
  });
  for (auto& [key, flow] : flows_) flow.packets = 0;
}

}  // namespace ancscope
