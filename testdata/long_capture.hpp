// A few packets from each part of 400 days of senders that run all the while.
#pragma once

#include "testdata/senders.hpp"

namespace ancscope::testdata {

struct LongCapture {
  static constexpr std::int64_t kDay = 86400;

  // The capture has so many bursts, each of so many frames or ST 2110-41 packets. The first is at kStart, and
  // the last in the middle of day 399, counting from 0.
  int bursts = 41;
  int length = 6;

  // In seconds of PTP time. The gaps are uneven, so that they end at every phase of a counter's wrap.
  std::int64_t start_of(int burst) const;

  // The sequence numbers count the packets between the bursts too.
  Capture anc(const std::string& format) const;
  // Ten packets a second, stamped by a clock of `hertz`.
  Capture fmx(std::int64_t hertz) const;
  // Around and within each burst of `streams`.
  Capture ptp(const Capture& streams) const;
  Capture video(const std::string& format) const;
};

}  // namespace ancscope::testdata
