// Several conforming senders on one rig, for tests to spoil one of them or the host.
#pragma once

#include "testdata/scenario.hpp"

namespace ancscope::testdata {

// At 1080p50, so that frames begin at whole multiples of this.
constexpr std::int64_t kNeighbourFrame = 20'000'000;

struct Neighbours {
  int senders = 3;
  int frames = 100;
  // Each sends this long after the one before. The first sends 0.98 ms before its deadline.
  std::int64_t stagger = 100'000;
  // One flow of 1 ms packets from a device of its own.
  bool audio = false;
  bool ptp = false;

  // With the SDP of each sender.
  Setup setup() const;
  // Senders are numbered from 1, and are streams 0, 1, ... of the result.
  AncSender sender(int number) const;
};

// In nanoseconds of capture time.
constexpr std::int64_t start_of_frame(int frame) {
  return kStart * kNanosPerSecond + frame * kNeighbourFrame;
}

bool is_from(const Packet& packet, int sender);
// Delays what one sender sends in every `period`th frame, from `first` on.
void delay_frames(Setup& setup, int sender, std::int64_t delay, int first = 0, int period = 1);
// Puts one sender's timestamps back by so many frames.
void set_behind(Setup& setup, int sender, int frames);

}  // namespace ancscope::testdata
