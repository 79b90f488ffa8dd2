// What `ancscope generate` is to make. Times are in nanoseconds.
#pragma once

#include "synth/captions/subtitle.hpp"
#include "synth/payloads.hpp"
#include "synth/ptp_leader.hpp"
#include "synth/rasters.hpp"

namespace ancscope::synth {

// Where in its transmission window a packet is sent.
enum class WindowPlace : std::uint8_t { usual, opening, middle, deadline };

struct AdBreak {
  // When its trigger is sent, from the start. The break begins after the pre-roll.
  std::int64_t at = 0;
  std::int64_t length = 30 * kNanosPerSecond;
};

// The second leg is used only by Recipe::dup.
using Legs = std::array<FlowKey, 2>;

struct Recipe {
  static constexpr std::int64_t kEndless = INT64_MAX;

  const RasterSpec* raster = &raster_spec("1080i59.94");
  // PTP time. The streams begin with the first frame after it.
  std::int64_t start = kStart * kNanosPerSecond;
  std::int64_t duration = 10 * kNanosPerSecond;
  // When a fault that happens once does, from the start.
  std::optional<std::int64_t> fault_at;

  // Which streams there are. All these addresses are reserved for documentation (RFC 5737 and RFC 6676).
  bool anc = true;
  bool fmx = false;
  bool dup = false;
  Legs anc_legs{flow_of("192.0.2.10:5004", "233.252.0.40:5004"),
                flow_of("198.51.100.10:5004", "233.252.0.140:5004")};
  Legs fmx_legs{flow_of("192.0.2.10:5006", "233.252.0.41:5004"),
                flow_of("198.51.100.10:5006", "233.252.0.141:5004")};
  int ttl = 64;
  std::uint32_t first_sequence = 1000;

  // As Due::model.
  char model = 'c';
  WindowPlace place = WindowPlace::usual;
  // With none, the capture has no PTP.
  std::optional<PtpLeader> ptp =
      PtpLeader{.delay_mechanism = 'e', .log_announce_interval = -2, .syncs_per_announce = 2};
  // The value of a=ts-refclk, if it is not the grandmaster of a PtpLeader.
  std::string reference_clock;

  // What the ST 2110-40 stream carries. Whether the time code drops frames follows from the raster.
  std::optional<TimeCode> timecode = TimeCode{10, 0, 0, 0};
  std::optional<int> afd_code = 8;
  bool vpid = false;
  bool captions = true;
  // With none, the captions count the seconds.
  std::optional<Subtitles> subtitles;
  std::vector<AdBreak> breaks;
  // Further types for the SDP to list, as DID and SDID.
  std::vector<int> other_types;

  // What the ST 2110-41 stream carries in each frame. With none, it is a small example.
  Buffer sadm_xml;

  std::int64_t first_frame() const;
  std::int64_t frames() const {
    return duration == kEndless ? kEndless : std::max<std::int64_t>(raster->frames_in(duration), 1);
  }
  std::size_t legs() const { return dup ? 2 : 1; }
};

inline std::int64_t Recipe::first_frame() const { return raster->frames_in(start) + 1; }

}  // namespace ancscope::synth
