// Video flows, of which only the headers matter.
#pragma once

#include "testdata/senders.hpp"

namespace ancscope::testdata {

struct VideoSender {
  // That of its timing and its scan.
  std::string format = "1080i50";
  int width = 1920;
  int height = 1080;
  int frames = 12;
  FlowKey flow = flow_of("192.0.2.10:50020", "239.1.20.1:50020");
  bool jpeg_xs = false;
  std::int64_t start = kStart;

  // The first of each field comes this long after the field's start.
  static constexpr std::int64_t kLatency = 600'000;

  // Of each field, only the first two and the last.
  Capture packets() const;
  // Its media section.
  std::string sdp() const;
};

}  // namespace ancscope::testdata
