#include "core/video/picture.hpp"

#include <fmt/format.h>

namespace ancscope {

int Picture::raster_height() const {
  // SD may take in lines of the blanking.
  if (width == 0 || width == 720) {
    if (height >= 480 && height <= 512) return 525;
    if (height >= 576 && height <= 608) return 625;
  }
  if (height == 720) return 720;
  return height == 1080 || height == 2160 || height == 4320 ? 1080 : 0;
}

namespace {

// Keeps only what names the format.
Picture without_details(Picture picture) {
  const int lines = picture.raster_height();
  const bool sd = lines == 525 || lines == 625;
  if (picture.height == 0 || sd || (lines != 0 && picture.width * 9 == picture.height * 16))
    picture.width = 0;
  if (sd) picture.height = lines;
  return picture;
}

}  // namespace

bool have_same_format(const Picture& a, const Picture& b) { return without_details(a) == without_details(b); }

std::string to_text(const Picture& picture) {
  std::string cadence = picture.rate                        ? cadence_text(picture.scan, *picture.rate)
                        : picture.scan == Scan::progressive ? "p"
                        : picture.scan == Scan::psf         ? "psf"
                                                            : "i";
  if (picture.height == 0) return cadence;
  const Picture named = without_details(picture);
  return fmt::format("{}{}{}", named.width == 0 ? "" : fmt::format("{}x", named.width), named.height,
                     cadence);
}

}  // namespace ancscope
