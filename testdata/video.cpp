#include "testdata/video.hpp"

#include <fmt/format.h>

namespace ancscope::testdata {
namespace {

constexpr int kPacketsPerRow = 4;

// ST 2110-20 6.1.4, in 4:2:2 at ten bits.
Buffer row_segment(int field, int row, int offset, int pixels) {
  Buffer payload;
  put(payload, static_cast<unsigned>(pixels * 5 / 2), 4);
  put(payload, static_cast<unsigned>(field << 15 | row), 2);
  put(payload, static_cast<unsigned>(offset), 2);
  payload.resize(payload.size() + static_cast<std::size_t>(pixels * 5 / 2), 0x80);
  return payload;
}

// RFC 9134. `scan` is its I field.
Buffer jpeg_xs_packet(int scan, int index, int width, int height) {
  Buffer payload;
  put(payload, 0x80000000U | static_cast<unsigned>(scan << 27 | index), 4);
  if (index == 0) {
    put(payload, from_hex("0000000C 6A707673 00000000 0000000A 636F6C72 0500 FF10 FF50 0004 0000 FF12 001A "
                          "00000000 0000 0000"));
    put(payload, static_cast<unsigned>(width << 16 | height), 4);
  }
  payload.resize(200, 0x55);
  return payload;
}

}  // namespace

Capture VideoSender::packets() const {
  const TestRaster& raster = test_raster(format);
  const int fields = raster.fields(), rows = height / fields, pixels = width / kPacketsPerRow,
            count = rows * kPacketsPerRow;
  const std::int64_t period = kNanosPerSecond * raster.rate_den / raster.rate_num / fields;
  Capture capture;
  for (int unit = 0; unit < frames * fields; ++unit) {
    const std::int64_t frame = raster.frame_at(start) + unit / fields;
    const int field = unit % fields;
    for (const int index : {0, 1, count - 1}) {
      Packet& packet = capture.emplace_back();
      packet.body = Packet::Body::raw_rtp;
      packet.flow = flow;
      packet.payload_type = 96;
      packet.sequence = static_cast<std::uint32_t>(unit * count + index);
      packet.timestamp = raster.timestamp(frame, field);
      packet.marker = index == count - 1;
      packet.time = frame / raster.rate_num * raster.rate_den * kNanosPerSecond +
                    frame % raster.rate_num * raster.rate_den * kNanosPerSecond / raster.rate_num +
                    field * period + kLatency + period * 9 / 10 * index / count;
      packet.raw = jpeg_xs
                       ? jpeg_xs_packet(fields == 1 ? 0 : 2 + field, index & 0x7FF, width, rows)
                       : row_segment(field, index / kPacketsPerRow, index % kPacketsPerRow * pixels, pixels);
    }
  }
  return capture;
}

std::string VideoSender::sdp() const {
  return fmt::format("m=video {} RTP/AVP 96\r\nc=IN IP4 {}/64\r\na=rtpmap:96 {}/90000\r\n",
                     flow.destination.port, to_text(flow.destination.address), jpeg_xs ? "jxsv" : "raw");
}

}  // namespace ancscope::testdata
