// Video flows of ST 2110-20, and of ST 2110-22 with JPEG XS.
#pragma once

#include "synth/packet.hpp"
#include "synth/rasters.hpp"

namespace ancscope::synth {

// So many bytes hold so many pixels (ST 2110-20 6.2).
struct PixelGroup {
  int bytes = 5;
  int pixels = 2;
};

struct VideoSender {
  // That of its timing and its scan.
  std::string format = "1080i50";
  int width = 1920;
  int height = 1080;
  int frames = 12;
  FlowKey flow = flow_of("192.0.2.10:50020", "239.1.20.1:50020");
  bool jpeg_xs = false;
  std::int64_t start = kStart;
  // Both fields have the timestamp of the frame, as RFC 9134 4.2 asks.
  bool stamps_frames = false;
  // JPEG XS has a unit for its header and one for each slice, and not one for the whole field or frame.
  bool in_slices = false;
  PixelGroup group;
  // The most bytes of picture in a packet, which then runs on from one row into the next. With 0, a packet
  // has a quarter of a row, or 200 bytes of JPEG XS.
  int packet_bytes = 0;
  // The picture is these bytes, over and over.
  Buffer pixels = {0x80};
  std::uint32_t first_sequence = 0;

  // The first of each field comes this long after the field's start.
  static constexpr std::int64_t kLatency = 600'000;

  // With the size of picture that belongs to the raster.
  static VideoSender of(const RasterSpec& raster);

  // In a field, a segment or a progressive frame.
  int packets_per_field() const;
  // They are numbered from 0, which begins the first frame.
  Packet packet(int number) const;
  // Of each field, only the first two and the last.
  Capture packets() const;
  // Its media section.
  std::string sdp() const;
};

}  // namespace ancscope::synth
