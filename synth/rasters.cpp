#include "synth/rasters.hpp"

#include <stdexcept>

namespace ancscope::synth {
namespace {

__extension__ using Wide = __int128;

std::vector<RasterSpec> list_rasters() {
  std::vector<RasterSpec> all = {
      {"525i59.94", 30000, 1001, 'i', 525, 4, 858, 720, 736, {10, 273}, {19, 282}, {20, 525}, 129},
      {"625i50", 25, 1, 'i', 625, 1, 864, 720, 732, {6, 319}, {22, 335}, {26, 625}, 129},
      {"525p59.94", 60000, 1001, 'p', 525, 7, 858, 720, 736, {10}, {42}, {28, 750}, 130},
      {"625p50", 50, 1, 'p', 625, 1, 864, 720, 732, {6}, {44}, {28, 750}, 130},
  };
  struct Row {
    const char* whole;
    const char* fractional;
    int rate;
    int samples;
  };
  const auto add = [&](const RasterSpec& shape, int to_sav, std::initializer_list<Row> rows) {
    for (const Row& row : rows) {
      RasterSpec raster = shape;
      raster.samples = row.samples;
      raster.alignment_sample = row.samples - to_sav;
      if (raster.vpid_code == 133 && row.rate > 30) raster.vpid_code = row.rate > 60 ? 193 : 137;
      for (const char* rate : {row.whole, row.fractional}) {
        if (rate == nullptr) continue;
        raster.name = shape.name + rate;
        raster.rate_num = rate == row.whole ? row.rate : row.rate * 1000;
        raster.rate_den = rate == row.whole ? 1 : 1001;
        all.push_back(raster);
      }
    }
  };
  const auto progressive = [](const char* name, int active, int vpid = 133) {
    return RasterSpec{name, 0, 0, 'p', 1125, 1, 0, active, 0, {7}, {41}, {43, 1125}, vpid};
  };
  const auto two_fields = [](const char* name, char scan, int active) {
    return RasterSpec{name, 0, 0, scan, 1125, 1, 0, active, 0, {7, 569}, {20, 583}, {22, 1125}, 133};
  };
  const Row r24{"24", "23.98", 24, 2750}, r25{"25", nullptr, 25, 2640}, r30{"30", "29.97", 30, 2200};
  const Row r50{"50", nullptr, 50, 2640}, r60{"60", "59.94", 60, 2200};
  const Row r100{"100", nullptr, 100, 1320}, r120{"120", "119.88", 120, 1100};
  add({"720p", 0, 0, 'p', 750, 1, 0, 1280, 0, {7}, {25}, {28, 750}, 132}, 260,
      {{"24", "23.98", 24, 4125},
       {"25", nullptr, 25, 3960},
       {"30", "29.97", 30, 3300},
       {"50", nullptr, 50, 1980},
       {"60", "59.94", 60, 1650}});
  add(two_fields("1080i", 'i', 1920), 192, {{"50", nullptr, 25, 2640}, {"60", "59.94", 30, 2200}});
  add(two_fields("1080psf", 's', 1920), 192, {r24, r25, r30});
  add(progressive("1080p", 1920), 192, {r24, r25, r30, r50, r60});
  add(progressive("1080p", 960), 96, {r100, r120});
  add(progressive("2160p", 1920, 206), 192, {r24, r25, r30, r50, r60});
  add(progressive("2160p", 960, 209), 96, {r100, r120});
  add(progressive("4320p", 1920, 210), 192, {r50, r60});
  add(two_fields("2048x1080psf", 's', 2048), 64, {r24, r25, r30});
  add(progressive("2048x1080p", 2048), 64, {r24, r25, r30, {"48", "47.95", 48, 2750}, r50, r60});
  add(progressive("2048x1080p", 1024), 32, {{"96", "95.9", 96, 1375}, r100, r120});
  return all;
}

}  // namespace

std::string RasterSpec::exactframerate() const {
  return std::to_string(rate_num) + (rate_den == 1 ? "" : "/" + std::to_string(rate_den));
}

std::uint32_t RasterSpec::timestamp(std::int64_t frame, int field) const {
  const Wide halves = Wide{frame} * 2 + (scan == 'i' ? field : 0);
  return static_cast<std::uint32_t>(halves * 90000 * rate_den / (2 * rate_num));
}

std::int64_t RasterSpec::start_of(std::int64_t frame) const {
  return static_cast<std::int64_t>(Wide{frame} * 1'000'000'000 * rate_den / rate_num);
}

std::int64_t RasterSpec::frames_in(std::int64_t nanoseconds) const {
  const Wide divisor = Wide{rate_den} * 1'000'000'000;
  return static_cast<std::int64_t>((Wide{nanoseconds} * rate_num + divisor / 2) / divisor);
}

std::int64_t time_of(const RasterSpec& r, const Due& due) {
  const Wide frame_samples = Wide{r.samples} * r.lines;
  const int into_line = due.sample < r.active_samples ? r.samples - r.alignment_sample + due.sample
                                                      : due.sample - r.alignment_sample;
  Wide samples = due.frame * frame_samples + Wide{due.line - r.alignment_line} * r.samples + into_line;
  if (due.model == 'l') samples += Wide{8} * r.samples;
  // From here on in 1 / default_offset[1] of a sample.
  samples *= r.default_offset[1];
  if (due.troff_us) samples -= frame_samples * r.default_offset[0];
  const Wide nanoseconds =
      samples * 1'000'000'000 * r.rate_den / (frame_samples * r.rate_num * r.default_offset[1]);
  return static_cast<std::int64_t>(nanoseconds) + (due.model == 'c' ? 1'000'000 : 0) +
         due.troff_us.value_or(0) * std::int64_t{1000};
}

const std::vector<RasterSpec>& raster_specs() {
  static const std::vector<RasterSpec> all = list_rasters();
  return all;
}

const RasterSpec& raster_spec(std::string_view name) {
  for (const RasterSpec& raster : raster_specs()) {
    if (raster.name == name) return raster;
  }
  throw std::invalid_argument("there is no raster " + std::string(name));
}

}  // namespace ancscope::synth
