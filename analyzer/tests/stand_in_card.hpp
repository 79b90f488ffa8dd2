// The timestamps of network cards, sound and faulty, for tests that have no real one.
#pragma once

#include <optional>

#include "core/time.hpp"

namespace ancscope::testdata {

// It follows PTP, so it is on TAI while the host is on UTC. Its quirk begins `onset` after its first packet.
class StandInCard {
 public:
  enum class Quirk : std::uint8_t {
    none,
    // As e1000e, which has one register for a stamp, so that it misses the second of two close packets.
    skips,
    // As igc through a ring: the addresses of its buffers, on a kernel of 64 bits and of 32.
    gives_addresses,
    gives_short_addresses,
    // PTP steps its clock once.
    is_stepped,
  };

  static constexpr Duration kAhead = 37s;

  explicit StandInCard(Quirk quirk, Duration onset = 0s, Duration step = 0s)
      : quirk_(quirk), onset_(onset), step_(step) {}

  // `time` is when the packet truly came, by the host's clock.
  std::optional<CaptureTime> stamp(CaptureTime time) {
    if (packets_++ == 0) first_ = time;
    const Duration buffer{packets_ % 256 * 2048};
    switch (time - first_ < onset_ ? Quirk::none : quirk_) {
      case Quirk::none: break;
      case Quirk::skips: return packets_ % 2 == 0 ? std::nullopt : std::optional(time + kAhead);
      case Quirk::gives_addresses:
        return CaptureTime{Duration{static_cast<std::int64_t>(0xFFFF888104A00000)} + buffer};
      case Quirk::gives_short_addresses: return CaptureTime{Duration{0xC4A00000} + buffer};
      case Quirk::is_stepped: return time + kAhead + step_;
    }
    return time + kAhead;
  }

 private:
  Quirk quirk_;
  Duration onset_;
  Duration step_;
  CaptureTime first_;
  std::int64_t packets_ = 0;
};

}  // namespace ancscope::testdata
