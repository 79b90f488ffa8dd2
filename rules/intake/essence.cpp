#include "rules/intake/essence.hpp"

#include <algorithm>

namespace ancscope {
namespace {

bool is_transport_stream(Bytes bytes, std::size_t sent_size) {
  constexpr std::size_t kPacketSize = 188;
  for (std::size_t at = 0; at < bytes.size(); at += kPacketSize) {
    if (bytes[at] != 0x47) return false;
  }
  return !bytes.empty() && sent_size % kPacketSize == 0;
}

// ST 2022-6: a header of 8 bytes, 4 more with a video timestamp, and 1376 bytes of SDI.
bool is_sdi(const PayloadView& payload) {
  return payload.bytes.size() >= 4 && (payload.bytes[0] & 0xF8) == 0x08 &&
         payload.sent_size == ((be16(payload.bytes, 2) & 0x01E0) == 0 ? 1384U : 1388U);
}

}  // namespace

bool is_video(const PayloadView& payload) {
  std::size_t size = 2;
  for (std::size_t at = 2; at + 6 <= payload.bytes.size() && at < 20; at += 6) {
    size += 6 + be16(payload.bytes, at);
    if ((payload.bytes[at + 4] & 0x80) == 0) break;
  }
  return size == payload.sent_size;
}

bool is_audio(std::size_t size, std::uint32_t step) {
  constexpr std::size_t kSamples[] = {6, 12, 16, 24, 32, 48, 96, 192};
  // Two, three or four bytes a sample.
  return std::ranges::count(kSamples, step) > 0 && size > 0 &&
         (size % (std::size_t{2} * step) == 0 || size % (std::size_t{3} * step) == 0);
}

std::optional<Essence> EssenceGuess::essence_of(const Datagram& datagram, const RtpPacket& rtp) const {
  if (is_transport_stream(datagram.payload, datagram.sent_size())) return Essence::transport_stream;
  const bool may_be_rtp = datagram.payload.empty() || has_rtp_version(datagram.payload);
  if (may_be_rtp && !datagram.whole() && datagram.payload.size() < kRtpHeaderSize + 8)
    return Essence::cut_short;
  if (rtp.version != 2 || !rtp.has_payload) return {};
  if (is_transport_stream(rtp.payload.bytes, rtp.payload.sent_size)) return Essence::transport_stream;
  const auto ahead = static_cast<std::uint16_t>(rtp.sequence - sequence_);
  const std::uint32_t ticks = rtp.timestamp - timestamp_;
  if (ahead > 0 && ticks % ahead == 0 && is_audio(rtp.payload.sent_size, ticks / ahead))
    return Essence::audio;
  if (is_sdi(rtp.payload)) return Essence::sdi;
  if (rtp.payload.sent_size > 8 && is_video(rtp.payload)) return Essence::video;
  return {};
}

void EssenceGuess::add(const Datagram& datagram, const RtpPacket& rtp) {
  constexpr std::uint8_t kEnough = 32;
  if (packets_ == kEnough) return;
  if (const auto essence = essence_of(datagram, rtp)) ++votes_[static_cast<std::size_t>(*essence)];
  ++packets_;
  sequence_ = rtp.sequence;
  timestamp_ = rtp.timestamp;
}

std::optional<Essence> EssenceGuess::essence() const {
  const auto* most = std::ranges::max_element(votes_);
  if (2 * *most <= packets_) return {};
  return static_cast<Essence>(most - votes_.data());
}

std::string_view to_text(Essence essence) {
  constexpr std::string_view kNames[] = {"MPEG-TS", "video", "audio", "ST 2022-6 SDI",
                                         "cut too short to tell"};
  return kNames[static_cast<std::size_t>(essence)];
}

std::string_view protocol_of(const FlowKey& flow) {
  constexpr std::pair<std::uint16_t, std::string_view> kPorts[] = {
      {53, "DNS"},    {67, "DHCP"},   {68, "DHCP"},   {123, "NTP"},    {137, "NetBIOS"}, {138, "NetBIOS"},
      {161, "SNMP"},  {162, "SNMP"},  {443, "QUIC"},  {514, "syslog"}, {546, "DHCP"},    {547, "DHCP"},
      {1900, "SSDP"}, {1985, "HSRP"}, {5353, "mDNS"}, {5355, "LLMNR"}, {6343, "sFlow"}};
  for (const auto& [port, name] : kPorts) {
    if (flow.destination.port == port || (flow.source.port == port && port < 1024)) return name;
  }
  return {};
}

}  // namespace ancscope
