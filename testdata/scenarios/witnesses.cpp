// What several senders show together: stalls of the host, and the one whose time is odd.
#include "testdata/hosts.hpp"
#include "testdata/neighbours.hpp"

namespace ancscope::testdata {
namespace {

// The three senders' first packets come 0.16, 0.26 and 0.36 ms into each frame.
std::function<void(Setup&)> stalled_until(std::int64_t into_frame) {
  return [=](Setup& s) {
    s = Neighbours{}.setup();
    stall_host(s.packets, start_of_frame(50), into_frame);
  };
}

std::function<void(Setup&)> behind_by(int frames, int senders = 3) {
  return [=](Setup& s) {
    s = Neighbours{senders}.setup();
    set_behind(s, 2, frames);
    s.options["clock"] = "unlocked";
  };
}

}  // namespace

Scenarios witness_scenarios() {
  return {
      {"capture.stall", "three senders are held for 6 ms", 1, 301, stalled_until(6 * kMilli)},
      {"capture.stall", "two are held for over 250 µs", 1, 301, stalled_until(530 * kMicro)},
      {"capture.stall", "only one is held for 250 µs", 0, 0, stalled_until(490 * kMicro)},
      {"capture.stall",
       "all miss three frames",
       1,
       301,
       [](Setup& s) {
         s = Neighbours{}.setup();
         black_out(s.packets, start_of_frame(50), 3 * kNeighbourFrame);
       },
       {"rtp.loss"}},
      {"capture.stall",
       "one misses three frames",
       0,
       0,
       [](Setup& s) {
         s = Neighbours{}.setup();
         std::erase_if(s.packets, [](const Packet& packet) {
           return packet.sequence >= 2100 && packet.sequence < 2106;
         });
       },
       {"rtp.loss"}},
      // A window is one frame long, and the paths may differ by a millisecond each.
      {"rtp.offset", "two frames behind two others", 1, 3, behind_by(2)},
      {"rtp.offset", "one frame behind", 0, 0, behind_by(1)},
      {"rtp.offset", "two frames ahead", 1, 3, behind_by(-2)},
      {"rtp.offset", "37 s behind only one other", 0, 0, behind_by(37 * 50, 2)},
  };
}

}  // namespace ancscope::testdata
