// When a packet arrived, as an interval of PTP time.
#pragma once

#include "core/time.hpp"

namespace ancscope {

struct Reading {
  static constexpr Duration kUnknown = kLatestTime;

  // The packet arrived between earliest() and latest(), unless the host was unusually slow to stamp it.
  TaiTime time;
  Duration before{};
  Duration after{};
  // The greater of `before` and `after`, but for the coarseness of the capture clock.
  Duration uncertainty{};
  // How wrong the time to a packet nearby may be: by so much, and by this share of it.
  Duration jitter{};
  double drift = 0;
  // The part of `before` that is the host's usual delay.
  Duration usual_delay{};

  // How much earlier than earliest() it may have arrived, if it met one of these rare things: a hiccup that
  // holds a packet alone, a stall of all flows like those that the witnesses saw, or a silence of all traffic
  // just before it. HostBlame decides which of them count.
  Duration hiccup{};
  Duration stall{};
  Duration silence{};

  // What the packets around it show, as Testimony in core/net/frame.hpp explains. `time` has been put back by
  // `least_held`.
  Duration most_held = kUnknown;
  Duration least_held{};
  Duration clear_for = kUnknown;
  Duration ahead_held = kUnknown;

  // The capture clock could have stepped here unseen, or was seen to step about here.
  bool near_step = false;
  bool beyond_syncs = false;
  // Since the stream's packet before, the capture lost the packets of several senders at once.
  bool after_blackout = false;

  TaiTime earliest() const { return time - before; }
  TaiTime latest() const { return time + after; }
  // As earliest(), or later where a witness shows that the host was quicker than it may usually be.
  TaiTime earliest_by_witnesses() const { return earliest() + std::max(usual_delay - most_held, 0ns); }
  // All that the rare things may add up to.
  Duration rare_delay() const { return std::max(hiccup, stall) + silence; }

  // Takes in all that `other` allows.
  void widen(const Reading& other) {
    before = std::max(before, time - other.earliest());
    after = std::max(after, other.latest() - time);
    uncertainty = std::max(before, after);
    usual_delay = std::max(usual_delay, other.usual_delay);
    hiccup = std::max(hiccup, other.hiccup);
    jitter = std::max(jitter, other.jitter);
    drift = std::max(drift, other.drift);
  }
};

}  // namespace ancscope
