// What the streams of a recipe carry, frame by frame.
#pragma once

#include <map>

#include "synth/captions/caption_source.hpp"

namespace ancscope::synth {

constexpr std::uint32_t kSadmType = 0x100;

struct FrameContent {
  // The ANC packets of each field, in the order of their lines. A progressive frame has only the first.
  std::array<std::vector<Anc>, 2> fields;
  // The Data Item Packages of each ST 2110-41 packet.
  std::vector<std::vector<Package>> packages;
};

// How many lines after the switching line each type is.
constexpr int kTimecodeLine = 2, kCaptionLine = 2, kVpidLine = 3, kAfdLine = 4, kTeletextLine = 5,
              kTriggerLine = 6;

inline int line_of(const RasterSpec& raster, int field, int after_switching) {
  return raster.switching_line.at(static_cast<std::size_t>(field)) + after_switching;
}

// The time code packet of a frame, which counts from that with the address `start`.
Anc timecode_packet(const RasterSpec& raster, const TimeCode& start, std::int64_t frame, int field);
// The four bytes of ST 352, for 4:2:2 with ten bits.
Buffer payload_identifier(const RasterSpec& raster);
// Addresses a second: 24, 25 or 30.
int timecode_base(const RasterSpec& raster);
bool drops_frames(const RasterSpec& raster);
// Each as DID and SDID, in rising order.
std::vector<int> types_of(const Recipe& recipe);

class ContentSource {
 public:
  // As make_caption_source().
  ContentSource(const Recipe& recipe, std::vector<std::string>& remarks);

  // It is called once for each frame, in order, from 0.
  FrameContent next(std::int64_t frame);

 private:
  std::vector<Anc> anc_of(std::int64_t frame, int field);

  const Recipe& recipe_;
  const RasterSpec& raster_;
  std::unique_ptr<CaptionSource> captions_;
  // The SCTE 104 messages, by the frame that each is sent in.
  std::multimap<std::int64_t, Buffer> triggers_;
  std::vector<Package> sadm_;
};

}  // namespace ancscope::synth
