// "Was it the host?" Deadlines, keep-alives and the bucket all ask it here.
//
// A packet that is over its limit by more than the host model allows is the sender's fault. One that is over
// by less is undecided, taken alone. But the host's delays fall on all flows alike, so a stream that is over
// its limit far more often than the host delays others cannot hide behind them. The first replay counts, and
// where the counts prove something, the second replay judges by that HostRuling. There are four such proofs:
//
// - Too many for hiccups: a large share of the packets is beyond the usual delay, and few others are.
// - Never prompt: nearly every frame is late by an amount that the host often stays under. This decides on
//   a noisy host, whose usual delay is longer than the sender's lateness.
// - Too many for stalls: the host is quiet but for its stalls, and far more frames are late than those
//   of other flows are.
// - Overtaken: again and again, a witness that was due after the packet's limit was stamped before the
//   packet, and other flows are not delayed like that.
//
// A slow packet holds up those behind it, and senders on one frame grid send together, which Syncs do not. So
// the first three counts leave a packet out if it was queued behind another that may have been as slow.
#pragma once

#include <array>

#include "rules/context/host_model.hpp"

namespace ancscope {

struct HostRuling {
  bool too_many_for_hiccups = false;
  // Never prompt, or too many for stalls: the host is allowed only this delay in all.
  std::optional<Duration> most_delay;
  // Overtaken: beyond this delay, the witnesses are believed even against a hiccup.
  std::optional<Duration> trust_witnesses_beyond;

  bool operator==(const HostRuling&) const = default;
};

class HostBlame {
 public:
  explicit HostBlame(const HostRuling& ruling) : ruling_(ruling) {}

  // `excess` is how far the packet is over its limit if it arrived at arrival.earliest(). True if the host
  // cannot explain that. `opens_frame` says that it is the first packet of its timestamp.
  bool count_and_judge(Duration excess, const Reading& arrival, bool opens_frame) {
    if (excess + arrival.usual_delay > 0ns) return weigh(excess, arrival, opens_frame);
    ++packets_.all;
    prompt_frames_ += opens_frame ? 1U : 0U;
    return false;
  }

  // A bucket stays full long after the packets that filled it, so its check asks in two steps. This is how
  // much earlier than earliest() a packet may have come.
  Duration allowance_for_bunching(const Reading& arrival) const {
    return ruling_.too_many_for_hiccups ? arrival.stall + arrival.silence : arrival.rare_delay();
  }
  // And this counts it: whether it overflows but for hiccups, and whether it does so even with that
  // allowance.
  void count_bunching(bool seems_over, bool proven);

  HostRuling rule(const HostModel& host) const;
  // Some packets are beyond the usual delay, and only a hiccup or a stall excuses them.
  bool needed_rare_delays() const { return needed_rare_delays_; }

 private:
  using Ladder = std::array<std::uint64_t, DelayProfile::kRungs>;

  bool weigh(Duration excess, const Reading& arrival, bool opens_frame);
  void count(Duration lateness, const Reading& arrival, bool opens_frame);
  Duration allowance(const Reading& arrival) const;
  bool is_too_many_for_hiccups(const HostModel& host) const;
  std::optional<Duration> find_never_prompt(const HostModel& host) const;
  std::optional<Duration> find_above_witnesses(const Ladder& frames, const HostModel& host,
                                               double proof_if_none) const;

  const HostRuling& ruling_;
  bool any_excused_ = false;
  bool needed_rare_delays_ = false;
  // The packets that are beyond the usual delay.
  Share packets_;

  // Of the first packets of frames: those that seem on time, and the lateness of the others.
  std::uint64_t prompt_frames_ = 0;
  std::uint64_t late_frames_ = 0;
  Duration least_lateness_ = Duration::max();
  double sum_of_lateness_ = 0;
  // For each rung, the frames that are later than it: with a clear way, behind another packet, and overtaken.
  // Few streams need them, so they are made when the first packet is late.
  struct Ladders {
    Ladder clear{};
    Ladder queued{};
    Ladder overtaken{};
  };
  std::unique_ptr<Ladders> ladders_;
};

}  // namespace ancscope
