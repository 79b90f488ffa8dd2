#include "synth/captions/caption_source.hpp"

namespace ancscope::synth {
namespace {

class Filler final : public CaptionSource {
 public:
  explicit Filler(const RasterSpec& raster) : raster_(raster) {}

  std::vector<Buffer> next(std::int64_t frame, int field) override {
    if (caption_type(raster_) == 0x4302)
      return {op47_packet(counter_++, {teletext_header(0x8FF, false, false)})};
    const int rate = raster_.whole_rate(), step = rate > 60 ? (rate == 96 ? 4 : 2) : rate == 48 ? 2 : 1;
    if (field != 0 || frame % step != 0) return {};
    const int code = (rate / step == 24 ? 2 : rate / step == 30 ? 5 : 8) - (raster_.rate_den == 1 ? 0 : 1);
    return {caption_packet(code, counter_++ & 0xFFFF)};
  }

 private:
  const RasterSpec& raster_;
  int counter_ = 0;
};

}  // namespace

std::unique_ptr<CaptionSource> make_caption_source(const Recipe& recipe,
                                                   std::vector<std::string>& /*remarks*/) {
  return std::make_unique<Filler>(*recipe.raster);
}

}  // namespace ancscope::synth
