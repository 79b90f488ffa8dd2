// The arrival of each packet of one stream as an interval of PTP time. It is fed in order of arrival.
#pragma once

#include <array>

#include "rules/context/clock_choice.hpp"

namespace ancscope {

class Arrivals {
 public:
  explicit Arrivals(const StreamSummary& stream) : stream_(stream) {}

  // `clocks` must last until the next call.
  void use(const Clocks& clocks);
  // For a live replay, before the witnesses are weighed: from now on, any silence may have been a stall.
  void suspect_every_silence() { suspects_every_silence_ = true; }
  Reading read(const Record& record, const Testimony& testimony);
  // That of the packet last read, or before any, of the stream's first.
  const Clock& clock() const { return clock_; }

 private:
  struct Recent {
    TaiTime time;
    std::uint32_t timestamp = 0;
  };

  void move_to(PointId point);
  Reading choose(Reading one, Reading other, std::uint32_t timestamp) const;

  const StreamSummary& stream_;
  const Clocks* clocks_ = nullptr;
  std::optional<std::int64_t> hertz_;
  PointId point_ = 0;
  Clock clock_;
  // Of the other points that saw the stream.
  std::map<PointId, Clock> others_;
  // The last few packets whose side of any step of the clock is known.
  std::array<Recent, 8> recent_;
  std::size_t count_ = 0;
  CaptureTime last_arrival_;
  std::uint32_t last_sequence_ = 0;
  // The last silence in which the host seems to have stalled.
  Duration silence_{};
  CaptureTime silence_end_;
  bool suspects_every_silence_ = false;
};

}  // namespace ancscope
