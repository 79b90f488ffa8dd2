// The traffic that runs beside a stream in a real plant.
#pragma once

#include "rules/tests/judging.hpp"
#include "synth/video.hpp"
#include "testdata/audio.hpp"

namespace ancscope::testdata {

// Adds PTP, and other senders' video, audio and ANC, for the whole of a capture that starts at kStart. The
// video has only three packets of each field, which keeps the tests quick.
inline Capture in_company(Capture capture) {
  const std::int64_t from = capture.front().time;
  const auto milliseconds = static_cast<int>((capture.back().time - from) / 1'000'000);
  const Capture ptp = PtpLeader{}.packets(capture);
  const FlowKey other = flow_of("192.0.2.90:50040", "239.9.40.1:50040");
  merge(capture, AncSender{"1080p25", milliseconds / 40 + 1, other, kStart, 77, 0x90}.packets());
  merge(capture, AudioSender{flow_of("192.0.2.91:50030", "239.9.30.1:50030")}.packets(from, milliseconds));
  merge(capture,
        VideoSender{.frames = milliseconds / 40 + 1, .flow = flow_of("192.0.2.92:50020", "239.9.20.1:50020")}
            .packets());
  merge(capture, ptp);
  return capture;
}

}  // namespace ancscope::testdata
