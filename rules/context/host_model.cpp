#include "rules/context/host_model.hpp"

#include "rules/host/host_delay.hpp"

namespace ancscope {
namespace {

// Fewer Syncs lie on a line whatever the host does. A clock that is measured by so few is allowed this delay.
constexpr std::uint64_t kFewestToShowHost = 4;
constexpr Duration kDelayWithFewSyncs = 1ms;
// A handful of Syncs counts as this many, so that one slow one does not make a large share.
constexpr std::uint64_t kFewestForShare = 8;
// Hardware timestamps scatter by less than this, beside the rounding of the file.
constexpr Duration kSoftwareDelay = 1us;
// A clock that moves in steps of kHiccup or more hides hiccups of so many steps.
constexpr int kStepsOfHiddenHiccup = 10;
// One or two slow packets in the steadiest flow may be its sender's own.
constexpr std::uint64_t kFewestHiccupsOfFlow = 3;
// Syncs this much more prompt than a flow show that its delays are its sender's. See surprise_of().
constexpr double kSyncsRefuteFlow = 16;

Share share_beyond(const DelayProfile& sample, Duration delay) {
  return share_above(sample, DelayProfile::rung_for(delay));
}

}  // namespace

HostModel::HostModel(Evidence evidence) : evidence_(std::move(evidence)) {
  if (evidence_.stamper == Stamper::software) least_hiccup_ = kTimeSlice;
  if (evidence_.syncs) learn_from_syncs();
  if (evidence_.witnesses) learn_from_witnesses(*evidence_.witnesses);
}

void HostModel::learn_from_syncs() {
  sample_ = evidence_.syncs.get();
  hiccups_ = sample_->slow > 0;
  if (sample_->samples >= kFewestToShowHost) {
    longest_ = sample_->allowance;
  } else if (evidence_.follows_syncs) {
    longest_ = std::max(sample_->allowance, kDelayWithFewSyncs);
  }
  // Any Sync may have been a step slow, so the host may be one that hiccups.
  if (evidence_.follows_syncs && evidence_.coarseness.after >= kHiccup) {
    least_hiccup_ = kTimeSlice;
    hidden_by_steps_ = kStepsOfHiddenHiccup * evidence_.coarseness.after;
  }
}

// The Syncs are the better sample, since their sender is exact. The steadiest flow adds to them like this:
//
//   the capture has                                     usual delay    hiccups
//   no Syncs, or a host that stamps in batches          the flow's     the flow's too
//   Syncs that may have missed the flow's hiccups       the Syncs'     the flow's too
//   Syncs that are exact, or that never meet those      the Syncs'     the Syncs' alone
void HostModel::learn_from_witnesses(const HostFacts& facts) {
  if (facts.hold_count > 0) longest_stall_ = hiccup_allowance(facts.longest_hold);
  const DelayProfile& flow = facts.steadiest;
  if (flow.samples == 0) return;
  // The steps of the clock are allowed for already.
  const Duration usual =
      std::max(flow.longest_usual - evidence_.coarseness.before - evidence_.coarseness.after, 0ns);
  const bool in_place_of_syncs =
      sample_ == nullptr || sample_->samples < kFewestToShowHost || facts.stamps_in_batches;
  const bool often_slow = flow.slow >= kFewestHiccupsOfFlow && flow.allowance >= kTimeSlice;
  if ((often_slow || usual > kHiccup) && (in_place_of_syncs || syncs_may_have_missed(flow))) {
    longest_ = std::max(longest_, flow.allowance);
    hiccups_ |= often_slow;
  }
  if (!in_place_of_syncs) return;
  sample_ = &flow;
  usual_ = usual_allowance(usual);
}

// Whether the flow's hiccups may be the host's, though the Syncs show none or shorter ones.
bool HostModel::syncs_may_have_missed(const DelayProfile& flow) const {
  const Share of_flow = share_beyond(flow, kHiccup);
  const Share of_syncs = share_beyond(*evidence_.syncs, kHiccup);
  return looks_like_software() &&
         (of_syncs.value() >= of_flow.value() || surprise_of(of_flow, of_syncs) < kSyncsRefuteFlow);
}

bool HostModel::is_quiet_but_for_stalls() const {
  return was_seen_to_stall() && longest_ < kTimeSlice && !evidence_.witnesses->stamps_in_batches;
}

bool HostModel::looks_like_software() const {
  return evidence_.syncs && evidence_.syncs->longest_usual > kSoftwareDelay + evidence_.coarseness.after;
}

const HostFacts* HostModel::witnesses() const {
  return evidence_.witnesses && evidence_.witnesses->steadiest.samples > 0 ? evidence_.witnesses.get()
                                                                           : nullptr;
}

Share HostModel::slow_share() const {
  if (!samples_syncs()) return share_beyond(*sample_, usual_);
  return {sample_->slow, std::max(sample_->samples, kFewestForShare)};
}

void HostModel::add_usual_delay(Reading& reading, Duration more) {
  reading.usual_delay += more;
  reading.before += more;
  reading.jitter += more;
  reading.uncertainty = std::max(reading.uncertainty, reading.usual_delay);
}

void HostModel::apply(const Testimony& testimony, Reading& reading) const {
  using std::chrono::microseconds;
  // Beside a step of the clock, the witnesses may have been stamped on its other side.
  if (testimony.most_held != Testimony::kUnknown && !reading.near_step)
    reading.most_held = microseconds{testimony.most_held};
  if (testimony.clear_for != Testimony::kUnknown) reading.clear_for = microseconds{testimony.clear_for};
  if (testimony.ahead_held != Testimony::kUnknown) reading.ahead_held = microseconds{testimony.ahead_held};
  if (!was_seen_to_stall()) return;
  const Duration longest = std::min(longest_stall_, reading.most_held);
  // After a long silence of all traffic, too much may have happened for the order of the packets to prove
  // anything.
  if (testimony.least_held > 0 && !reading.near_step && reading.silence == 0ns) {
    reading.least_held = std::min<Duration>(microseconds{testimony.least_held}, longest);
    reading.time -= reading.least_held;
    reading.jitter += longest - reading.least_held;
  }
  reading.stall = std::max(longest - reading.least_held - reading.usual_delay, 0ns);
}

bool HostModel::lost_packets_between(CaptureTime from, CaptureTime to, Duration pause) const {
  // A buffer that overflows in a stall gives its oldest packets after the silence, so the gap may begin then.
  // The stream may have paused by itself before the blackout, and again after it.
  return evidence_.witnesses &&
         std::ranges::any_of(evidence_.witnesses->blackouts, [&](const Interruption& blackout) {
           return blackout.end - blackout.length < to &&
                  blackout.end + catch_up_after(blackout.length) >= from &&
                  to - from <= blackout.length + evidence_.witnesses->longest_hold + 2 * pause;
         });
}

}  // namespace ancscope
