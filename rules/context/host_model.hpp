// The host model: how late the host at one capture point may have stamped a packet. Every check that allows
// for the host takes the allowance from here, through a Reading. rules/host/sighting.hpp explains the terms.
//
// A host delays packets in four ways. Each has its own evidence, and its own field of a Reading.
//
// - Its usual delay touches every packet, so it widens every interval. The Syncs are a sample of it.
//   Without them, the steadiest flow is, since no flow can be steadier than the host that stamps it.
// - A hiccup holds one packet, or one receive queue, while the rest go on. The same sample shows whether
//   the host has them. Witnesses around a packet do not rule one out.
// - A stall holds everything. Several senders that were held at once show that the host has them. It may
//   then have had others that caught only one sender, so any packet may have met one, but only since the
//   last witness that was stamped on schedule.
// - A long silence of all traffic may be a stall too, even where no second sender is there to show it.
//
// The last three are rare. They can keep a packet from failing, but never from passing: a packet that looks
// right is wrong only if it was early and the host held it too. HostBlame decides when they are too rare to
// explain what a stream does.
#pragma once

#include <memory>

#include "rules/context/reading.hpp"
#include "rules/host/capture_point.hpp"
#include "rules/host/statistics.hpp"
#include "rules/host_facts.hpp"

namespace ancscope {

class HostModel {
 public:
  struct Evidence {
    // Either may be null.
    std::shared_ptr<const HostFacts> witnesses;
    std::shared_ptr<const DelayProfile> syncs;
    // The clock is measured by those Syncs.
    bool follows_syncs = false;
    Stamper stamper = Stamper::unknown;
    Coarseness coarseness;
    // As CapturePoint::is_busy.
    bool busy = false;
  };

  HostModel() = default;
  explicit HostModel(Evidence evidence);

  // Adds the usual delay and the hiccups to a reading of the clock, which has the Syncs' usual delay already.
  void allow_for_delays(Reading& reading) const {
    if (const Duration more = usual_ - reading.usual_delay; more > 0ns) add_usual_delay(reading, more);
    reading.hiccup = std::max(longest_ - reading.usual_delay, least_hiccup_) + hidden_by_steps_;
  }
  // Then adds the stalls, as far as the packet's witnesses leave room for one.
  void apply(const Testimony& testimony, Reading& reading) const;

  // Whether nothing was stamped for so long that the host itself has probably stalled.
  bool stalled_in(Duration silence) const {
    return evidence_.busy && silence >= CapturePoint::kSuspectSilence;
  }
  // Whether a blackout explains a gap in a stream. Around one, the stream may be silent for `pause` by
  // itself.
  bool lost_packets_between(CaptureTime from, CaptureTime to, Duration pause) const;

  // The longest stall, and the longest delay of any kind, that it allows for.
  Duration longest_stall() const { return longest_stall_; }
  Duration longest_delay() const { return std::max({longest_, least_hiccup_, longest_stall_}); }
  bool was_seen_to_stall() const { return longest_stall_ > 0ns; }
  bool was_seen_to_hiccup() const { return hiccups_; }
  bool is_quiet_but_for_stalls() const;
  // The Syncs scatter as software timestamps do.
  bool looks_like_software() const;
  Stamper stamper() const { return evidence_.stamper; }

  // The sample of the host's delays: that of the Syncs or of the steadiest flow. Null if there is none.
  const DelayProfile* sample() const { return sample_; }
  bool samples_syncs() const { return sample_ != nullptr && sample_ == evidence_.syncs.get(); }
  // How many in that sample were beyond the usual delay.
  Share slow_share() const;
  // Null with only one sender.
  const HostFacts* witnesses() const;

 private:
  static void add_usual_delay(Reading& reading, Duration more);
  void learn_from_syncs();
  void learn_from_witnesses(const HostFacts& facts);
  bool syncs_may_have_missed(const DelayProfile& flow) const;

  Evidence evidence_;
  const DelayProfile* sample_ = nullptr;
  // Of a packet: the usual delay where the Syncs do not give it, and the longest delay by a hiccup.
  Duration usual_{};
  Duration longest_{};
  // Beyond the usual delay: the least to allow for a hiccup, and what a coarse clock may hide besides.
  Duration least_hiccup_{};
  Duration hidden_by_steps_{};
  Duration longest_stall_{};
  bool hiccups_ = false;
};

}  // namespace ancscope
