#include "testdata/senders.hpp"

#include <fmt/format.h>

#include "synth/payloads.hpp"

namespace ancscope::testdata {
namespace {

std::string make_sdp(const FlowKey& flow, const char* media, const char* encoding,
                     const std::string& parameters) {
  return sdp_session(flow.source.address, "Test") + sdp_media({flow, media, encoding, parameters});
}

}  // namespace

Capture AncSender::packets() const {
  const RasterSpec& raster = raster_spec(format);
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
  const RasterSpec& raster = raster_spec(format);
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

void renumber(Capture& capture) {
  for (std::size_t i = 1; i < capture.size(); ++i) capture[i].sequence = capture[i - 1].sequence + 1;
}

void skew_clock(Capture& capture, std::int64_t offset, std::int64_t ppm) {
  const std::int64_t start = capture.front().time;
  for (Packet& packet : capture) packet.time += offset + (packet.time - start) * ppm / 1'000'000;
}

}  // namespace ancscope::testdata
