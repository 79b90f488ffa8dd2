#include "synth/video.hpp"

#include <fmt/format.h>

namespace ancscope::synth {
namespace {

constexpr int kPacketsPerRow = 4;

int rows_of(const VideoSender& video) { return video.height / raster_spec(video.format).fields(); }
int groups_per_row(const VideoSender& video) { return video.width / video.group.pixels; }
int groups_per_packet(const VideoSender& video) {
  return video.packet_bytes == 0 ? groups_per_row(video) / kPacketsPerRow
                                 : video.packet_bytes / video.group.bytes;
}

// ST 2110-20 6.1.4: a header for each row that the packet has a part of, and then the pixels.
Buffer row_segments(const VideoSender& video, std::uint32_t sequence, int field, int index) {
  const int per_row = groups_per_row(video), first = index * groups_per_packet(video),
            end = std::min(first + groups_per_packet(video), per_row * rows_of(video));
  Buffer payload;
  put(payload, sequence >> 16, 2);
  for (int at = first; at < end;) {
    const int row = at / per_row, offset = at % per_row, groups = std::min(end - at, per_row - offset);
    at += groups;
    put(payload, static_cast<unsigned>(groups * video.group.bytes), 2);
    put(payload, static_cast<unsigned>(field << 15 | row), 2);
    put(payload, static_cast<unsigned>((at < end ? 0x8000 : 0) | offset * video.group.pixels), 2);
  }
  const auto bytes = static_cast<std::size_t>(video.group.bytes);
  put_repeated(payload, video.pixels, static_cast<std::size_t>(first) * bytes,
               static_cast<std::size_t>(end - first) * bytes);
  return payload;
}

// RFC 9134. `scan` is its I field.
Buffer jpeg_xs_packet(const VideoSender& video, int scan, int index) {
  Buffer payload;
  // Each slice is one packet, and so the last of its unit. The header counts as slice 2047.
  const auto counters =
      static_cast<unsigned>(video.in_slices ? 3 << 29 | ((index - 1) & 0x7FF) << 11 : index);
  put(payload, 0x80000000U | static_cast<unsigned>(scan << 27) | counters, 4);
  // Otherwise the unit is the whole field or frame.
  if (index == video.packets_per_field() - 1) payload[0] |= 0x20;
  if (index == 0) {
    put(payload, from_hex("0000000C 6A707673 00000000 0000000A 636F6C72 0500 FF10 FF50 0004 0000 FF12 001A "
                          "00000000 0000 0000"));
    put(payload, static_cast<unsigned>(video.width << 16 | rows_of(video)), 4);
  }
  const auto size = static_cast<std::size_t>(video.packet_bytes == 0 ? 200 : video.packet_bytes);
  put_repeated(payload, video.pixels, static_cast<std::size_t>(index) * size, size - payload.size());
  return payload;
}

}  // namespace

VideoSender VideoSender::of(const RasterSpec& raster) {
  const bool wide = raster.name.starts_with("2048x");
  const int rows = std::stoi(raster.name.substr(wide ? 5 : 0));
  if (raster.sd()) return {raster.name, 720, rows == 525 ? 480 : 576};
  return {raster.name, wide ? 2048 : rows * 16 / 9, rows};
}

int VideoSender::packets_per_field() const {
  // JPEG XS is about an eighth of the size.
  const int groups = groups_per_row(*this) * rows_of(*this) / (jpeg_xs && packet_bytes != 0 ? 8 : 1);
  return (groups + groups_per_packet(*this) - 1) / groups_per_packet(*this);
}

Packet VideoSender::packet(int number) const {
  const RasterSpec& raster = raster_spec(format);
  const int fields = raster.fields(), count = packets_per_field();
  const int index = number % count, field = number / count % fields;
  const std::int64_t frame = raster.frame_at(start) + number / count / fields;
  const std::int64_t period = kNanosPerSecond * raster.rate_den / raster.rate_num / fields;
  Packet packet;
  packet.body = Packet::Body::raw_rtp;
  packet.flow = flow;
  packet.payload_type = 96;
  packet.sequence = first_sequence + static_cast<std::uint32_t>(number);
  packet.timestamp = raster.timestamp(frame, stamps_frames ? 0 : field);
  packet.marker = index == count - 1;
  packet.time = frame / raster.rate_num * raster.rate_den * kNanosPerSecond +
                frame % raster.rate_num * raster.rate_den * kNanosPerSecond / raster.rate_num +
                field * period + kLatency + period * 9 / 10 * index / count;
  packet.raw = jpeg_xs ? jpeg_xs_packet(*this, fields == 1 ? 0 : 2 + field, index)
                       : row_segments(*this, packet.sequence, field, index);
  return packet;
}

Capture VideoSender::packets() const {
  const int count = packets_per_field();
  Capture capture;
  for (int unit = 0; unit < frames * raster_spec(format).fields(); ++unit) {
    for (const int index : {0, 1, count - 1}) capture.push_back(packet(unit * count + index));
  }
  return capture;
}

std::string VideoSender::sdp() const {
  return fmt::format("m=video {} RTP/AVP 96\r\nc=IN IP4 {}/64\r\na=rtpmap:96 {}/90000\r\n",
                     flow.destination.port, to_text(flow.destination.address), jpeg_xs ? "jxsv" : "raw");
}

}  // namespace ancscope::synth
