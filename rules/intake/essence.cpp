#include "rules/intake/essence.hpp"

#include <algorithm>
#include <utility>

#include "core/st2110/anc.hpp"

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

// Further along the row, on the next (4:2:0 counts by two), or at the top of the next picture.
bool rows_follow_on(const RowHeaders& headers, const RowSegment& next) {
  // These keep a counter in the reserved bits of ANC from passing: 16-bit RGB, and the size of an SD field.
  constexpr int kMostBytesPerPixel = 6, kLeastWidth = 640, kLeastRows = 200;
  const RowSegment& before = headers.last;
  const int rows = next.row - before.row;
  if (rows == 0) return (next.offset - before.offset) * kMostBytesPerPixel >= before.length;
  // Where the capture cut a header off, the next row has begun already.
  if (before.offset + before.length < kLeastWidth || (next.offset > 0 && headers.whole)) return false;
  return rows == 1 || rows == 2 || (next.row <= 1 && before.row >= kLeastRows);
}

// RFC 9134 4.3: the next packet of a unit, the first of the next slice, or the first of the next picture.
bool counters_follow_on(std::uint32_t before, std::uint32_t next, bool same_timestamp) {
  constexpr std::uint32_t kLast = 1U << 29, kCounters = 0x3FFFFF, kPacket = 0x7FF, kModes = 3U << 30;
  const bool ended = (before & kLast) != 0;
  if (same_timestamp && ((before ^ next) & ~(kLast | kCounters)) == 0)
    return (next & kCounters) == (((ended ? before | kPacket : before) + 1) & kCounters);
  const std::uint32_t counters = next & kCounters;
  return ended && ((before ^ next) & kModes) == 0 && (counters == 0 || counters == kCounters - kPacket);
}

}  // namespace

bool PictureProgress::goes_on_with(const RtpPacket& rtp) {
  const Bytes payload = rtp.payload.bytes;
  const auto rows = std::exchange(rows_, parse_row_headers(rtp.payload));
  const auto word =
      std::exchange(word_, payload.size() >= 4 ? std::optional(be32(payload, 0)) : std::nullopt);
  const bool same_timestamp = std::exchange(timestamp_, rtp.timestamp) == rtp.timestamp;
  if (rows && rows_ && rows_follow_on(*rows, rows_->first)) return true;
  // An empty ANC payload, which has a Length of 0, is too small to be a part of a picture.
  return word && word_ && rtp.payload.sent_size > kAncHeaderSize &&
         counters_follow_on(*word, *word_, same_timestamp);
}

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
