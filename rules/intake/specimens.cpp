#include "rules/intake/specimens.hpp"

namespace ancscope {
namespace {

[[gnu::cold]] Specimen specimen_of(const StreamPacket& packet, const WholeMessage* message) {
  const Datagram& datagram = packet.datagram;
  const RtpPacket& rtp = packet.rtp;
  Specimen specimen;
  specimen.heading = {packet.frame.number, packet.frame.time, rtp.timestamp, rtp.ssrc,
                      rtp.sequence,        rtp.marker};
  if (datagram.destination_mac != 0) {
    specimen.ethernet.resize(kMacDestinationBits.size / 8);
    set_bits(specimen.ethernet, kMacDestinationBits, datagram.destination_mac);
  }
  for (const std::uint16_t field : {datagram.flow.source.port, datagram.flow.destination.port,
                                    datagram.udp_length, datagram.udp_checksum}) {
    specimen.udp.push_back(static_cast<std::uint8_t>(field >> 8));
    specimen.udp.push_back(static_cast<std::uint8_t>(field));
  }
  specimen.rtp.assign(datagram.payload.begin(), datagram.payload.end());
  specimen.sent_size = datagram.sent_size();
  specimen.nominal_rate = packet.nominal_rate != 0 ? packet.nominal_rate : packet.declared_rate;
  if (message != nullptr) specimen.message = *message;
  return specimen;
}

}  // namespace

[[gnu::noinline]] void Specimens::offer(const StreamPacket& packet, const Findings& findings,
                                        const WholeMessage* message) {
  for (const Tally& tally : findings.tallies()) {
    const std::pair key(packet.stream, tally.rule);
    if (tally.examples.front().frame != packet.frame.number || used_ >= kRoom || kept_.contains(key))
      continue;
    kept_.emplace(key, specimen_of(packet, message));
    used_ +=
        sizeof(Specimen) + packet.datagram.payload.size() + (message != nullptr ? message->bytes.size() : 0);
  }
}

const Specimen* Specimens::find(StreamId stream, Rule rule, PacketNumber frame) const {
  const auto found = kept_.find({stream, rule});
  return found != kept_.end() && found->second.heading.frame == frame ? &found->second : nullptr;
}

}  // namespace ancscope
