#include "rules/context/host_blame.hpp"

#include "rules/host/host_delay.hpp"

namespace ancscope {
namespace {

// What a difference of two shares must pass, by surprise_of(). Less is enough where witnesses speak against
// each packet, and no other flow was ever so late.
constexpr double kProof = 30;
constexpr double kProofOfTheUnheardOf = 16;
// The stream's share must also be so many times the host's, since a long capture makes any difference
// surprising.
constexpr double kTimesAsOften = 3;

// Too many for hiccups: the least share of the packets. One hiccup holds up all the packets of a frame, so a
// host that is seen to have them needs a larger one.
constexpr double kLargeShare = 0.25;
constexpr double kLargeShareWithHiccups = 0.5;
// With no sample of the host at all, it takes the larger share and so many packets.
constexpr std::uint64_t kManyWithoutSample = 16;

// Never prompt: the least share of the frames that is late by a rung, and the most of the host's delays that
// may be.
constexpr double kNearlyAll = 0.95;
constexpr double kMostOfHost = 0.85;
// As a share. It allows for the error of a small sample of the host.
constexpr double kInStepMargin = 0.15;

// One receive queue may be held alone, so one frame proves nothing.
constexpr std::uint64_t kFewestFrames = 2;
// On a host that has only one, it takes so many frames and this share of them, since a noisy witness may
// misplace its schedule for a second or two.
constexpr std::uint64_t kFewestInOneQueue = 4;
constexpr double kShareInOneQueue = 0.04;

// The host is given one more slow packet than it showed.
Share with_one_more(Share host) { return {host.some + 1, host.all + 1}; }

bool is_far_more_often(Share stream, Share host, double proof) {
  return stream.value() >= kTimesAsOften * host.value() && surprise_of(stream, host) > proof;
}

}  // namespace

// How much earlier than earliest() the packet may have come. A ruling can make this negative.
Duration HostBlame::allowance(const Reading& arrival) const {
  Duration allowed = ruling_.too_many_for_hiccups ? 0ns : arrival.rare_delay();
  if (ruling_.most_delay) allowed = std::min(allowed, *ruling_.most_delay - arrival.usual_delay);
  if (ruling_.trust_witnesses_beyond)
    allowed =
        std::min(allowed, std::max(*ruling_.trust_witnesses_beyond, arrival.most_held) - arrival.usual_delay);
  return allowed;
}

bool HostBlame::weigh(Duration excess, const Reading& arrival, bool opens_frame) {
  count(excess + arrival.usual_delay, arrival, opens_frame);
  if (excess > allowance(arrival)) return true;
  any_excused_ = true;
  needed_rare_delays_ |= excess > 0ns;
  return false;
}

// `lateness` is how far the packet is over its limit if the host stamped it at once.
void HostBlame::count(Duration lateness, const Reading& arrival, bool opens_frame) {
  const bool overtaken = lateness > arrival.most_held;
  const auto is_queued_beyond = [&](Duration delay) {
    return !overtaken && lateness - arrival.clear_for > delay && arrival.ahead_held > delay;
  };
  if (!is_queued_beyond(arrival.usual_delay)) {
    ++packets_.all;
    packets_.some += lateness > arrival.usual_delay ? 1U : 0U;
  }
  // The witnesses' own delays are those of the first packets of their frames, so only those compare with
  // them.
  if (!opens_frame) return;
  ++late_frames_;
  least_lateness_ = std::min(least_lateness_, lateness);
  sum_of_lateness_ += nanoseconds_in(lateness);
  if (!ladders_) ladders_ = std::make_unique<Ladders>();
  for (std::size_t i = 0; i < DelayProfile::kRungs && lateness > DelayProfile::rung(i); ++i) {
    ++(is_queued_beyond(DelayProfile::rung(i)) ? ladders_->queued : ladders_->clear)[i];
    ladders_->overtaken[i] += overtaken ? 1U : 0U;
  }
}

void HostBlame::count_bunching(bool seems_over, bool proven) {
  ++packets_.all;
  packets_.some += seems_over ? 1U : 0U;
  any_excused_ |= seems_over && !proven;
}

bool HostBlame::is_too_many_for_hiccups(const HostModel& host) const {
  if (host.sample() == nullptr) {
    const bool may_hiccup = host.stamper() == Stamper::software || host.was_seen_to_stall();
    return may_hiccup && packets_.some >= kManyWithoutSample && packets_.value() >= kLargeShareWithHiccups;
  }
  const bool hiccups = host.was_seen_to_hiccup() || host.was_seen_to_stall();
  return packets_.value() >= (hiccups ? kLargeShareWithHiccups : kLargeShare) &&
         is_far_more_often(packets_, with_one_more(host.slow_share()), kProof);
}

std::optional<Duration> HostBlame::find_never_prompt(const HostModel& host) const {
  const DelayProfile* sample = host.sample();
  if (sample == nullptr || late_frames_ == 0) return {};
  // A host that polls in step with the frame rate may never be prompt for this stream. If it polls every 8
  // ms, a stream at 50 Hz may wait 3 and 7 ms in turn, while the Syncs wait 4 ms in the median. Such a stream
  // gives itself away by varying less than the host does: its mean is only 2 ms above its least, which is
  // half of 4 ms. So a rung counts only if less than that half of the host's delays are above it.
  const double variation =
      sum_of_lateness_ / static_cast<double>(late_frames_) - nanoseconds_in(least_lateness_);
  const double part_met = variation / nanoseconds_in(std::max(sample->median, 1ns));
  const double most_of_host = std::min(kMostOfHost, part_met - kInStepMargin);
  for (std::size_t i = 0; i < DelayProfile::kRungs; ++i) {
    const Share stream{ladders_->clear[i], prompt_frames_ + late_frames_ - ladders_->queued[i]};
    if (stream.value() < kNearlyAll || share_above(*sample, i).value() > most_of_host) continue;
    // The Syncs are few, and the steadiest flow may add to what they show.
    const auto proves = [&](const DelayProfile& profile) {
      const Share share = with_one_more(share_above(profile, i));
      return share.value() < stream.value() && surprise_of(stream, share) > kProof;
    };
    if (proves(*sample) || (host.witnesses() != nullptr && proves(host.witnesses()->steadiest)))
      return DelayProfile::rung(i);
  }
  return {};
}

// The lowest rung that far more of these frames are above than those of the other flows.
// `proof_if_none` stands in for kProof at a rung that those never reach.
std::optional<Duration> HostBlame::find_above_witnesses(const Ladder& frames, const HostModel& host,
                                                        double proof_if_none) const {
  if (host.witnesses() == nullptr) return {};
  for (std::size_t i = 0; i < DelayProfile::kRungs && frames[i] >= kFewestFrames; ++i) {
    const Share stream{frames[i], prompt_frames_ + late_frames_};
    const Share others = share_above(host.witnesses()->steadier_half, i);
    if (is_far_more_often(stream, others, others.some == 0 ? proof_if_none : kProof))
      return DelayProfile::rung(i);
  }
  return {};
}

HostRuling HostBlame::rule(const HostModel& host) const {
  HostRuling ruling;
  if (!any_excused_) return ruling;
  ruling.too_many_for_hiccups = is_too_many_for_hiccups(host);
  if (!ladders_) return ruling;
  ruling.most_delay = find_never_prompt(host);
  if (!ruling.most_delay && host.is_quiet_but_for_stalls())
    ruling.most_delay = find_above_witnesses(ladders_->clear, host, kProof);
  ruling.trust_witnesses_beyond = find_above_witnesses(ladders_->overtaken, host, kProofOfTheUnheardOf);
  // Where no queue is held alone, it does not matter how often the host delays the others.
  const Share overtaken{ladders_->overtaken[DelayProfile::rung_for(kLeastHold)],
                        prompt_frames_ + late_frames_};
  if (host.witnesses() != nullptr && host.witnesses()->keeps_order && overtaken.some >= kFewestInOneQueue &&
      overtaken.value() >= kShareInOneQueue)
    ruling.trust_witnesses_beyond = std::min(ruling.trust_witnesses_beyond.value_or(kLeastHold), kLeastHold);
  return ruling;
}

}  // namespace ancscope
