#include "rules/intake/other_flows.hpp"

#include "core/net/tunnel.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

bool is_mostly_rtp(const Flow& flow) { return 2 * flow.rtp_packets > flow.packets; }

std::string kind_of(const Flow& flow, const KnownSdp& sdp) {
  const std::uint16_t port = flow.key.destination.port;
  if (is_ptp_port(port)) return "PTP";
  if (port == kSapPort) return "SAP";
  if (2 * flow.rtcp_packets > flow.packets) return "RTCP";
  // One DNS query in four has the two bits of RTP version 2.
  if (!is_mostly_rtp(flow) || (!flow.guess.essence() && !protocol_of(flow.key).empty())) return "UDP";
  const std::string encoding = sdp.encoding_at(flow.key.destination);
  return encoding.empty() ? "RTP" : "RTP " + encoding;
}

std::string_view tunnel_of(const Flow& flow) {
  return is_mostly_rtp(flow) || flow.guess.essence() ? "" : tunnel_of_udp_port(flow.key.destination.port);
}

std::string unopened(std::string_view tunnel) { return fmt::format("{} tunnel, not opened", tunnel); }

std::optional<Picture> picture_in(const Flow& flow, bool segmented = false) {
  return flow.video ? flow.video->picture(segmented) : std::nullopt;
}

std::optional<Essence> essence_in(const Flow& flow) {
  return picture_in(flow) ? Essence::video : flow.guess.essence();
}

std::string content_of(const Flow& flow) {
  if (picture_in(flow) && flow.video->coding() == VideoReader::Coding::jpeg_xs) return "JPEG XS video";
  if (const auto essence = essence_in(flow)) return std::string(to_text(*essence));
  return tunnel_of(flow).empty() ? std::string(protocol_of(flow.key)) : unopened(tunnel_of(flow));
}

void add_source(OtherFlow& listed, const IpAddress& source) {
  const std::string text = to_text(source);
  if (listed.sources.size() < OtherFlow::kMostSources && std::ranges::count(listed.sources, text) == 0)
    listed.sources.push_back(text);
}

std::string_view advice_for(Essence essence) {
  switch (essence) {
    case Essence::transport_stream:
      return "There is MPEG-TS, whose ancillary data (ST 2038) is not ST 2110; use a transport stream "
             "analyzer.";
    case Essence::sdi: return "There is ST 2022-6, which keeps its ancillary data inside the SDI.";
    case Essence::cut_short:
      return "Packets are cut too short to tell what they carry; capture with a snap length of 1600.";
    default:
      return "There is video or audio. Metadata usually goes to a group of its own: find that in the "
             "sender's "
             "SDP, and join or mirror it too.";
  }
}

}  // namespace

std::vector<OtherFlow> list_other_flows(const CaptureSummary& capture, const std::set<Endpoint>& segmented) {
  std::map<std::pair<Endpoint, std::string>, OtherFlow> listed;
  const auto add = [&](const FlowKey& key, const std::string& kind, std::uint64_t packets,
                       const std::string& content, const std::optional<Picture>& picture = {},
                       bool closed_tunnel = false) {
    if (packets == 0) return;
    OtherFlow& flow = listed[{key.destination, kind}];
    if (flow.packets == 0) flow = {to_text(key.destination), 0, kind, content};
    flow.closed_tunnel = closed_tunnel && (flow.packets == 0 || flow.closed_tunnel);
    // One name is given only if it is that of every sender.
    if (flow.content != content) flow.content.clear();
    if (picture && flow.format.empty()) flow.format = to_text(*picture);
    flow.packets += packets;
    add_source(flow, key.source.address);
  };
  for (const Flow& flow : capture.flows.all())
    add(flow.key, kind_of(flow, capture.sdp), flow.packets, content_of(flow),
        picture_in(flow, segmented.contains(flow.key.destination)),
        !essence_in(flow) && !tunnel_of(flow).empty());
  for (const StreamSummary& stream : capture.streams) {
    add(stream.flow, "RTCP", stream.packets.rtcp, "");
    add(stream.flow, "RTP", stream.packets.foreign, "");
  }
  std::vector<OtherFlow> flows;
  flows.reserve(listed.size());
  for (auto& [key, flow] : listed) flows.push_back(std::move(flow));
  std::ranges::stable_sort(flows, std::greater{}, &OtherFlow::packets);
  const OtherFlow rest[] = {{"layer 2", capture.layer2_ptp, "PTP"},
                            {"various", capture.unlisted, "UDP past the limit of listed flows"},
                            {"various", capture.later_fragments, "IP fragments"},
                            {"various", capture.unstamped, "without the chosen timestamp"},
                            {"various", capture.damaged, "damaged on the link"},
                            {"various", capture.not_udp, "not UDP"},
                            {"various", capture.unknown_link, "unknown link type"}};
  std::ranges::copy_if(rest, std::back_inserter(flows),
                       [](const OtherFlow& flow) { return flow.packets > 0; });
  for (const auto& [name, packets] : capture.closed_tunnels)
    flows.push_back({.destination = "various",
                     .packets = packets,
                     .kind = "not UDP",
                     .content = unopened(name),
                     .closed_tunnel = true});
  return flows;
}

std::string explain_no_stream(const CaptureSummary& capture) {
  if (capture.frames == 0) return "The capture has no packets; check its interface and its filter.";
  std::uint64_t in_whole = 0;
  for (const auto& [point, whole] : capture.wholes) in_whole += whole.frames;
  if (in_whole > capture.frames)
    return "This is an excerpt; its comment in the file's properties says what the original had.";
  if (2 * capture.unknown_link > capture.frames)
    return "The frames are of a link type that is not read; capture on an Ethernet interface.";
  if (2 * capture.damaged > capture.frames)
    return "Most frames are marked as damaged on the link; check the cable, the optics and the tap.";
  std::set<std::string_view> advice;
  std::string_view tunnel = capture.closed_tunnels.empty() ? "" : capture.closed_tunnels.begin()->first;
  bool unknown_rtp = false;
  for (const Flow& flow : capture.flows.all()) {
    const auto essence = essence_in(flow);
    if (essence) advice.insert(advice_for(*essence));
    if (!tunnel_of(flow).empty()) tunnel = tunnel_of(flow);
    unknown_rtp |= !essence && is_mostly_rtp(flow) && protocol_of(flow.key).empty();
  }
  std::vector<std::string> sentences(advice.begin(), advice.end());
  if (!tunnel.empty())
    sentences.push_back(fmt::format("The {} tunnel cannot be opened; capture where it ends.", tunnel));
  if (unknown_rtp)
    sentences.emplace_back("Some RTP looks like neither; if it is meant to be, give its SDP with --sdp.");
  if (sentences.empty())
    return "There is no RTP at all. A switch sends multicast only to those who ask: join the group, or "
           "mirror "
           "the sender's port.";
  return join(sentences, " ");
}

}  // namespace ancscope
