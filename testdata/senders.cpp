#include "testdata/senders.hpp"

#include <fmt/format.h>

#include <random>
#include <stdexcept>

#include "testdata/payloads.hpp"

namespace ancscope::testdata {
namespace {

std::string make_sdp(const FlowKey& flow, const char* media, const char* encoding,
                     const std::string& parameters) {
  const IpAddress& group = flow.destination.address;
  return fmt::format(
      "v=0\r\no=- 1 1 IN {4} {0}\r\ns=Test\r\nt=0 0\r\n"
      "m={5} {2} RTP/AVP 100\r\nc=IN {4} {1}{3}\r\na=source-filter: incl IN {4} {1} {0}\r\n"
      "a=rtpmap:100 {6}/90000\r\na=fmtp:100 {7}\r\n"
      "a=ts-refclk:ptp=IEEE1588-2008:00-00-5E-FF-FE-00-53-01:127\r\na=mediaclk:direct=0\r\n",
      to_text(flow.source.address), to_text(group), flow.destination.port,
      group.is_v4() && group.is_multicast() ? "/64" : "", group.is_v4() ? "IP4" : "IP6", media, encoding,
      parameters);
}

Packet ptp_packet(const PtpLeader& leader, int type, int sequence, std::int64_t time, std::int64_t origin,
                  std::int64_t correction) {
  Packet packet;
  packet.time = time;
  packet.body = leader.layer2 ? Packet::Body::layer2_ptp : Packet::Body::raw_udp;
  packet.flow =
      type == 0 ? flow_of("192.0.2.1:319", "224.0.1.129:319") : flow_of("192.0.2.1:320", "224.0.1.129:320");
  const bool announce = type == 11;
  Buffer& bytes = packet.raw;
  put(bytes, static_cast<unsigned>(type) << 24 | 0x020000 | (announce ? 64 : 44), 4);
  put(bytes, static_cast<unsigned>(leader.domain) << 8, 2);
  put(bytes,
      announce ? (leader.traceable ? 0x10U : 0) | (leader.ptp_timescale ? 8U : 0) |
                     (leader.utc_offset_valid ? 4U : 0)
      : type == 0 && leader.two_step ? 0x200
                                     : 0,
      2);
  put(bytes, static_cast<std::uint64_t>(correction) << 16, 8);
  put(bytes, 0, 4);
  put(bytes, leader.identity, 8);
  put(bytes, 0x10000U | static_cast<unsigned>(sequence & 0xFFFF), 4);
  put(bytes, static_cast<unsigned>(announce ? leader.log_announce_interval : leader.log_sync_interval) & 0xFF,
      2);
  put(bytes, static_cast<std::uint64_t>(origin / kNanosPerSecond), 6);
  put(bytes, static_cast<std::uint64_t>(origin % kNanosPerSecond), 4);
  if (!announce) return packet;
  put(bytes, static_cast<unsigned>(leader.utc_offset), 2);
  put(bytes, 0x80, 2);
  put(bytes, static_cast<unsigned>(leader.clock_class), 1);
  put(bytes, from_hex("21 4E5D 80"));
  put(bytes, leader.grandmaster != 0 ? leader.grandmaster : leader.identity, 8);
  put(bytes, leader.grandmaster != 0 ? 0x120 : 0x20, 3);
  return packet;
}

// ST 2059-2 6.12, in the last packet or after it.
void add_metadata(const PtpLeader& leader, Capture& capture) {
  if (!leader.metadata_in_announce) {
    capture.push_back(ptp_packet(leader, 13, 0, capture.back().time + 10'000, 0, 0));
    capture.back().raw.resize(34);
    put(capture.back().raw, from_hex("FFFFFFFFFFFFFFFF FFFF 00 00 03 00"));
  }
  Buffer& bytes = capture.back().raw;
  put(bytes, from_hex(leader.metadata_in_announce ? "0008 0008 00005EFFFE005301 4000 0030 6897E8 000002"
                                                  : "0003 0030 6897E8 000001"));
  put(bytes, leader.metadata);
  bytes[3] = static_cast<std::uint8_t>(bytes.size());
}

// One exchange by which a follower measures the path, with its request passing the capture point at `time`.
void add_delay_exchange(const PtpLeader& leader, int sequence, std::int64_t time, Capture& capture) {
  constexpr std::int64_t kTurnaround = 250'000;
  PtpLeader follower = leader;
  follower.identity = 0xF0110;
  const bool peer = leader.delay_mechanism != 'e';
  const auto add = [&](const PtpLeader& from, int type, std::int64_t at, std::int64_t timestamp,
                       std::int64_t correction) {
    Packet& packet = capture.emplace_back(ptp_packet(from, type, sequence, at, timestamp, correction));
    if (type == 1) return;
    put(packet.raw, follower.identity, 8);
    put(packet.raw, 1, 2);
    packet.raw[3] = 54;
    packet.raw[6] = type == 3 && leader.delay_mechanism == 'p' ? 2 : 0;
  };
  const std::int64_t residence = peer ? 0 : leader.residence;
  const std::int64_t received = time + leader.path_delay + residence + leader.error;
  const std::int64_t back = time + 2 * leader.path_delay + residence + kTurnaround;
  // A transparent clock before the capture point has added to the request's correction already.
  add(follower, peer ? 2 : 1, time, 0, peer ? 0 : 700);
  if (leader.delay_mechanism == 'e') add(leader, 9, back, received, 700 + residence);
  if (leader.delay_mechanism == 'q') add(leader, 3, back, 0, kTurnaround);
  if (leader.delay_mechanism != 'p') return;
  add(leader, 3, back, received, 0);
  add(leader, 10, back + 60'000, received + kTurnaround, 0);
}

}  // namespace

Capture AncSender::packets() const {
  const TestRaster& raster = test_raster(format);
  const auto rate = static_cast<int>((raster.rate_num + raster.rate_den - 1) / raster.rate_den);
  const int base = rate % 25 == 0 ? 25 : rate % 30 == 0 ? 30 : 24;
  Capture capture;
  for (int i = 0; i < frames; ++i) {
    for (int field = 0; field < raster.fields(); ++field) {
      const std::int64_t frame = first_frame() + i;
      const int line = raster.switching_line[static_cast<std::size_t>(field)] + 2;
      Packet packet;
      packet.flow = flow;
      packet.ssrc = ssrc;
      packet.timestamp = raster.timestamp(frame, field);
      packet.field = raster.scan == 'p' ? 0 : 2 + field;
      packet.sequence = first_sequence;

      constexpr std::int64_t kDay = 86400;
      const std::int64_t second = ((10L * 3600 + start - kStart) % kDay + kDay) % kDay;
      const TimeCode time = TimeCode::after(second * base + i * base / rate, base, false);
      packet.anc = {make_anc(0x60, 0x60, time_code(time, 1 + field), line, raster.hanc_offset())};
      packet.time = time_of(raster, {frame, line, raster.active_samples + 12, '-'}) + 20'000;
      capture.push_back(packet);
      packet.anc = {make_anc(0x41, 0x05, afd(8), line + 2)};
      packet.time = time_of(raster, {frame, line + 2, 0, '-'}) + 20'000;
      packet.marker = true;
      capture.push_back(packet);
    }
  }
  renumber(capture);
  return capture;
}

std::string AncSender::sdp(const std::string& parameters) const {
  const TestRaster& raster = test_raster(format);
  const std::string usual = fmt::format("VPID_Code={}; exactframerate={}; SSN=ST2110-40:2018",
                                        raster.vpid_code, raster.exactframerate());
  return make_sdp(flow, "video", "smpte291", parameters.empty() ? usual : parameters);
}

Capture FmxSender::packets() const {
  Capture capture;
  for (int i = 0; i < count; ++i) {
    Packet& packet = capture.emplace_back();
    packet.body = Packet::Body::fmx;
    packet.flow = flow;
    packet.time = kStart * kNanosPerSecond + 100'000 + i * interval;
    packet.sequence = static_cast<std::uint32_t>(500 + i);
    packet.timestamp = static_cast<std::uint32_t>(kStart * 90000 + i * interval * 9 / 100'000);
    packet.packages = {{type, false, from_text("metadata0123")}};
  }
  return capture;
}

std::string FmxSender::sdp(const std::string& parameters) const {
  return make_sdp(flow, "application", "ST2110-41", parameters);
}

Capture PtpLeader::packets(const Capture& streams) const {
  std::mt19937 random(static_cast<unsigned>(domain));
  Capture capture;
  int sequence = 0;
  for (std::int64_t sent = streams.front().time - sync_interval - 7'000'000;
       sent < streams.back().time + 2 * sync_interval; sent += sync_interval) {
    const std::int64_t seen =
        sent + path_delay + residence +
        static_cast<std::int64_t>(random() % static_cast<std::uint64_t>(2 * jitter + 1)) - jitter;
    // Two-step shares the correction between the two messages.
    capture.push_back(ptp_packet(*this, 0, sequence, seen, two_step ? 0 : sent + error,
                                 two_step ? residence / 4 : residence));
    if (two_step)
      capture.push_back(
          ptp_packet(*this, 8, sequence, seen + 80'000, sent + error, residence - residence / 4));
    if (delay_mechanism != 0) add_delay_exchange(*this, sequence, seen + 41'234'567, capture);
    if (sequence++ % 8 != 0 || !announces) continue;
    capture.push_back(ptp_packet(*this, 11, sequence / 8, seen + 200'000, 0, 0));
    if (!metadata.empty()) add_metadata(*this, capture);
  }
  return capture;
}

Capture other_rtp(const FlowKey& flow, int count, std::int64_t interval, std::uint32_t step,
                  const std::function<Buffer(int)>& payload) {
  Capture capture;
  for (int i = 0; i < count; ++i) {
    Packet& packet = capture.emplace_back();
    packet.body = Packet::Body::raw_rtp;
    packet.flow = flow;
    packet.time = kStart * kNanosPerSecond + i * interval;
    packet.payload_type = 96;
    packet.ssrc = 0x0E55E0CE;
    packet.sequence = static_cast<std::uint32_t>(i);
    packet.timestamp = static_cast<std::uint32_t>(i) * step;
    packet.raw = payload(i);
  }
  return capture;
}

Buffer smpte_metadata(int lock, int flags, std::int64_t local_offset, std::int64_t previous_jam) {
  Buffer value = from_hex("00007530 000003E9");
  put(value, static_cast<unsigned>(lock << 8 | flags), 2);
  put(value, static_cast<std::uint32_t>(local_offset), 4);
  value.resize(value.size() + 4 + 6 + 6);
  put(value, static_cast<std::uint64_t>(previous_jam), 6);
  put(value, static_cast<std::uint32_t>(local_offset), 4);
  put(value, 0, 2);
  return value;
}

Packet sap_announcement(const std::string& sdp, std::int64_t time) {
  Packet packet;
  packet.time = time;
  packet.body = Packet::Body::raw_udp;
  packet.flow = flow_of("192.0.2.10:9875", "239.255.255.255:9875");
  packet.raw = from_hex("20 00 0001 C000020A");
  put(packet.raw, from_text(std::string("application/sdp") + '\0' + sdp));
  return packet;
}

std::string dup_sdp(const AncSender& first, const AncSender& second) {
  const std::string other = second.sdp();
  return replaced(first.sdp(), "m=", "a=group:DUP red blue\r\nm=") + "a=mid:red\r\n" +
         other.substr(other.find("m=")) + "a=mid:blue\r\n";
}

std::string is05_json(const std::string& sdp, const std::string& legs) {
  std::string data;
  for (const char c : sdp) data += c == '\r' ? "\\r" : c == '\n' ? "\\n" : std::string(1, c);
  return R"({"master_enable": true, "transport_file": {"type": "application/sdp", "data": ")" + data +
         R"("}, "transport_params": [)" + legs + "]}";
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  const std::size_t at = text.find(from);
  if (at == std::string::npos) throw std::invalid_argument("no '" + from + "' to replace");
  return text.replace(at, from.size(), to);
}

void renumber(Capture& capture) {
  for (std::size_t i = 1; i < capture.size(); ++i) capture[i].sequence = capture[i - 1].sequence + 1;
}

void skew_clock(Capture& capture, std::int64_t offset, std::int64_t ppm) {
  const std::int64_t start = capture.front().time;
  for (Packet& packet : capture) packet.time += offset + (packet.time - start) * ppm / 1'000'000;
}

}  // namespace ancscope::testdata
