// The format of a video flow, as its SDP or its packets give it.
#pragma once

#include "core/video/raster.hpp"

namespace ancscope {

struct Picture {
  // Of a whole frame; 0 if unknown.
  int width = 0;
  int height = 0;
  Scan scan = Scan::progressive;
  // Of frames.
  std::optional<Rate> rate;

  bool operator==(const Picture&) const = default;

  // As Raster::height; 0 for a picture that no SDI raster carries.
  int raster_height() const;
  // Of timestamps.
  std::optional<Rate> unit_rate() const { return rate && scan == Scan::interlaced ? rate->doubled() : rate; }
};

// Whether two pictures are of one format. The width tells them apart only where it is unusual, and the SD
// rasters carry pictures of several sizes.
bool have_same_format(const Picture& a, const Picture& b);

// "720p59.94", "2160p50", "2048x1080p24" or "640x360p25". What is unknown is left out.
std::string to_text(const Picture& picture);

}  // namespace ancscope
