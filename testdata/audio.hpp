// Audio flows of ST 2110-30 and -31, at 48 kHz.
#pragma once

#include "testdata/senders.hpp"

namespace ancscope::testdata {

struct AudioSender {
  FlowKey flow = flow_of("192.0.2.10:50030", "239.1.30.1:50030");
  int channels = 2;
  // 2 for L16, 3 for L24 and 4 for AM824.
  int sample_bytes = 3;
  // Of each channel in each packet: 48 is 1 ms, and 6 is 125 µs.
  int samples = 48;
  // These bytes, over and over.
  Buffer sound = {0};
  std::uint32_t first_sequence = 0;

  // The first is sent at `from`, or just after it.
  Capture packets(std::int64_t from, int count) const;
};

}  // namespace ancscope::testdata
