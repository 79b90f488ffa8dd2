// Timestamps that a switch or tap writes into the frame, which are better than those of the capturing host.
#pragma once

#include <optional>
#include <string_view>

#include "core/net/frame.hpp"

namespace ancscope {

enum class TimeSource : std::uint8_t { capture, arista, metamako, exablaze, erspan };

constexpr std::string_view to_text(TimeSource source) {
  constexpr std::string_view kNames[] = {"capture", "arista", "metamako", "exablaze", "erspan"};
  return kNames[static_cast<std::size_t>(source)];
}

class FrameStamps {
 public:
  explicit FrameStamps(TimeSource source) : source_(source) {}

  // `carries` and `datagram` are from parse_frame(). Nothing if the frame has no such timestamp.
  std::optional<CaptureTime> read(const CapturedFrame& frame, Carries carries, const Datagram& datagram);
  // The step of the time that was last read.
  Duration resolution() const { return resolution_; }

 private:
  std::optional<CaptureTime> read_trailer(Bytes ethernet, const Datagram* udp) const;

  TimeSource source_;
  std::optional<CaptureTime> last_;
  Duration resolution_ = 1ns;
};

// The source of a timestamp that the frame of a UDP datagram plainly holds, or else TimeSource::capture.
TimeSource stamp_in(const CapturedFrame& frame, const Datagram& datagram);

}  // namespace ancscope
