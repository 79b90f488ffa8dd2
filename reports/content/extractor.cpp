#include "reports/content/extractor.hpp"

#include "reports/content/tracks.hpp"

namespace ancscope {

void Extractor::packet(const StreamPacket& packet) {
  const FlowKey& flow = packet.datagram.flow;
  if (packet.duplicate || !packet.rtp.has_header || !out_.wanted.stream(flow.destination)) return;
  auto found = streams_.find(packet.stream);
  if (found == streams_.end()) {
    const std::string stem = stem_for(flow);
    const auto make = [this, stem](ContentType type, const PayloadDecoder& decoder) {
      return out_.wanted.type(type) ? make_track(type, decoder, stem, out_) : nullptr;
    };
    found = streams_
                .emplace(packet.stream,
                         Stream{stem, flow.destination, packet.frame.number, {packet, settings_, make}})
                .first;
  }
  out_.source = {flow.destination, packet.frame.number, found->second.first_packet};
  found->second.reader.add(packet);
}

std::vector<std::string> Extractor::finish() {
  std::vector<std::string> remarks;
  for (auto& [id, stream] : streams_) {
    out_.source = {stream.destination, stream.reader.last_packet(), stream.first_packet};
    for (const std::string& remark : stream.reader.finish()) remarks.push_back(stream.stem + ": " + remark);
  }
  return remarks;
}

// Names are made of addresses and numbers alone, never of the capture's text.
std::string Extractor::stem_for(const FlowKey& flow) {
  const auto name = [](const Endpoint& end) {
    std::string text = fmt::format("{}_{}", to_text(end.address), end.port);
    std::ranges::replace(text, ':', '_');
    return text;
  };
  std::string stem = name(flow.destination);
  if (stems_.contains(stem)) stem += "_from_" + name(flow.source);
  if (stems_.contains(stem)) stem += fmt::format("_vlan{}", flow.vlan);
  // Several capture points may each have their own observation of one flow.
  if (stems_.contains(stem)) stem += fmt::format("_{}", stems_.size() + 1);
  stems_.insert(stem);
  return stem;
}

}  // namespace ancscope
