#include "analyzer/watch/save/clip_cut.hpp"

#include <map>

#include "analyzer/capture/companions.hpp"

namespace ancscope {
namespace {

constexpr Duration kLeastSavedBefore = 3s;

// What is not UDP has an empty flow. Nothing for PTP and SAP.
std::optional<FlowKey> flow_to_cut(const CapturedFrame& frame) {
  Datagram datagram;
  const Carries carries = parse_frame(frame.link, frame.bytes, datagram);
  if (signalling_in(carries, datagram) != Signalling::none) return {};
  return carries == Carries::udp ? datagram.flow : FlowKey{};
}

std::uint64_t block_size_of(const KeptPacket& packet) {
  constexpr std::uint64_t kAround = 36, kOptions = 56;
  const CapturedFrame& frame = packet.frame;
  const bool has_options = packet.dropped > 0 || frame.damaged || frame.testimony != Testimony{} ||
                           frame.host_silence != CapturedFrame::kUnknownSilence;
  return frame.bytes.size() + kAround + (has_options ? kOptions : 0);
}

// Of all but the clip's own packets.
std::uint64_t preamble_size_of(const Clip& clip) {
  constexpr std::uint64_t kFixed = 2048, kComment = 256;
  std::uint64_t size = kFixed;
  for (const AlarmEvent& event : clip.alarms)
    size += kComment + event.alarm.problem.headline.size() + event.alarm.where.size();
  for (const SdpInput& input : clip.sdp) size += kComment + input.document.text.size();
  for (const KeptPacket& packet : clip.announcements.packets()) size += kComment + block_size_of(packet);
  return size;
}

struct CutCandidate {
  enum class Bearing : std::uint8_t { alarmed, same_sender, other };

  Bearing bearing = Bearing::other;
  std::uint64_t size = 0;
};

CutCandidate::Bearing bearing_of(const FlowKey& flow, const Clip& clip) {
  using Bearing = CutCandidate::Bearing;
  Bearing bearing = Bearing::other;
  for (const AlarmEvent& event : clip.alarms) {
    for (const FlowKey& own : event.alarm.flows) {
      if (selects(own.destination, flow.destination)) return Bearing::alarmed;
      if (own.source.address == flow.source.address) bearing = Bearing::same_sender;
    }
  }
  return bearing;
}

// With the streams that fit, in the order of their bearing. One of the alarms' own must, if there is any.
std::optional<ClipCut> cut_streams(const Clip& clip, Duration from, std::uint64_t room) {
  ClipCut cut{from, std::set<Endpoint>(), preamble_size_of(clip)};
  std::map<Endpoint, CutCandidate> streams;
  for (auto packet = clip.packets.from(from); packet != clip.packets.packets().end(); ++packet) {
    const std::optional<FlowKey> flow = flow_to_cut(packet->frame);
    if (flow && !streams.contains(flow->destination))
      streams[flow->destination].bearing = bearing_of(*flow, clip);
    (flow ? streams[flow->destination].size : cut.size) += block_size_of(*packet);
  }
  std::vector<std::pair<Endpoint, CutCandidate>> ranked(streams.begin(), streams.end());
  std::ranges::stable_sort(ranked, {}, [](const auto& each) { return each.second.bearing; });
  for (const auto& [destination, stream] : ranked) {
    if (cut.size + stream.size <= room) {
      cut.size += stream.size;
      cut.destinations->insert(destination);
    } else if (stream.bearing == CutCandidate::Bearing::alarmed && cut.destinations->empty()) {
      return {};
    }
  }
  if (cut.destinations->size() == ranked.size()) cut.destinations.reset();
  return cut.size <= room ? std::optional(cut) : std::nullopt;
}

}  // namespace

bool ClipCut::keeps(const KeptPacket& packet) const {
  if (packet.at < from) return false;
  const std::optional<FlowKey> flow = destinations ? flow_to_cut(packet.frame) : std::nullopt;
  return !flow || !destinations || destinations->contains(flow->destination);
}

std::optional<ClipCut> cut_to_fit(const Clip& clip, std::uint64_t room) {
  ClipCut whole{clip.from, {}, preamble_size_of(clip)};
  for (const KeptPacket& packet : clip.packets.packets()) whole.size += block_size_of(packet);
  if (whole.size <= room) return whole;
  if (auto cut = cut_streams(clip, clip.from, room)) return cut;
  Duration began = Duration::max();
  for (const AlarmEvent& event : clip.alarms) began = std::min(began, event.alarm.began);
  return cut_streams(clip, std::max(clip.from, began - kLeastSavedBefore), room);
}

}  // namespace ancscope
