// A table of rasters and the arithmetic of deadlines, written from ST 2059-1 and ST 2110-40 clause 6 as those
// state it. Nothing here comes from the core, which is tested against it.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ancscope::synth {

struct RasterSpec {
  std::string name;
  std::int64_t rate_num;
  std::int64_t rate_den;
  // 'p', 'i' or 's' for segmented.
  char scan;
  // V, L, H, HA and P of ST 2059-1.
  int lines;
  int alignment_line;
  int samples;
  int active_samples;
  int alignment_sample;
  std::array<int, 2> switching_line;
  std::array<int, 2> last_vanc_line;
  // TRO_DEFAULT as a fraction of the frame.
  std::array<int, 2> default_offset;
  int vpid_code;

  int fields() const { return scan == 'p' ? 1 : 2; }
  bool sd() const { return lines < 750; }
  // Frames a second, with 29.97 as 30.
  int whole_rate() const { return static_cast<int>((rate_num + rate_den - 1) / rate_den); }
  std::string exactframerate() const;
  // A Horizontal_Offset within HANC.
  int hanc_offset() const { return (active_samples + 12) * (sd() ? 2 : 1); }

  // The RTP timestamp of a frame or of its second field.
  std::uint32_t timestamp(std::int64_t frame, int field) const;
  // When a frame begins, in nanoseconds since the epoch.
  std::int64_t start_of(std::int64_t frame) const;
  // How many frames begin in that many nanoseconds, with the nearest count.
  std::int64_t frames_in(std::int64_t nanoseconds) const;
  // The frame in progress at `seconds` after the epoch.
  std::int64_t frame_at(std::int64_t seconds) const { return seconds * rate_num / rate_den; }
};

struct Due {
  std::int64_t frame = 0;
  int line = 0;
  // A luma sample, counted from SAV.
  int sample = 0;
  // 'c' or 'l' for the model, or '-' for no T_D at all.
  char model = 'c';
  std::optional<int> troff_us;
};

// In nanoseconds since the epoch, rounded down.
std::int64_t time_of(const RasterSpec& raster, const Due& due);

const std::vector<RasterSpec>& raster_specs();
const RasterSpec& raster_spec(std::string_view name);

}  // namespace ancscope::synth
