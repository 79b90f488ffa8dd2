#include "rules/checks/timing_window.hpp"

#include <utility>

namespace ancscope {
namespace {

// RTP time that is further than this from PTP time is rtp.clock-offset, and its deadlines mean nothing.
constexpr Duration kSameClock = 1s;
// Of the 90 kHz clock, rounded up.
constexpr Duration kOneTick = 11'112ns;
// TROFF is given in whole microseconds.
constexpr Duration kTroffRounding = 1us;
// The most that Window::rough_opening() is wrong by.
constexpr Duration kRoughOpeningError = 2ns;
// An empty marker packet that is later than this part of a frame was kept back until the next frame began.
constexpr int kPartsOfFrameForCloser = 4;
// TSDELAY is only a representative value (ST 2110-10 7.9), so it is true if a delay comes this close to it.
constexpr Duration kRepresentative = 1ms;

}  // namespace

void WindowCheck::keep_plots(CaptureTime first, CaptureTime last) { timing_.margins.cover(first, last); }

bool WindowCheck::add(const Occasion& packet, Measures* measures) {
  ++packets_;
  const Description* sdp = packet.terms.back().description;
  const bool follows_ptp = sdp == nullptr || sdp->follows_ptp();
  if (!packet.clock.maps() || !follows_ptp || wrong_rate_) {
    ++(follows_ptp ? skipped_.no_clock : skipped_.on_another_clock);
    check_grid(packet, nullptr, {});
    return false;
  }
  const bool trusted = packet.clock.summary.trusted;
  if (packet.position.doubtful) {
    ++(trusted ? skipped_.doubtful : skipped_.no_clock);
    return trusted;
  }
  const TaiTime arrival = packet.arrival.time;
  const Ticks timestamp =
      unwrap_timestamp(packet.record.timestamp - (sdp != nullptr ? sdp->clock_offset : 0), arrival);
  const Duration delay = arrival.time_since_epoch() - to_duration(timestamp);
  if (!check_clock_offset(packet, delay, measures)) {
    check_grid(packet, nullptr, {});
    return skipped_.off_by_seconds > 0;
  }
  if (packet.position.new_timestamp) timing_.transmission_delay.add(delay.count());
  if (measures != nullptr) measures->transmission_delay = delay;

  const Windows& windows = finder_.find(
      {packet.record, packet.items, timestamp, packet.position.field, packet.plan.format.scan}, packet.terms);
  // Under a rate that the SDP denies, the grid is in doubt too.
  check_grid(packet, !windows.empty() && !packet.plan.contradicts ? &windows.latest : nullptr, timestamp);
  if (!windows.empty()) measure(packet, windows, delay, measures);
  if (!trusted) {
    ++skipped_.no_clock;
  } else if (windows.empty()) {
    ++(packet.plan.has_raster() ? skipped_.no_location : skipped_.no_format);
  } else {
    judge(packet, windows, measures);
  }
  return trusted;
}

// Whether RTP time may be near enough to PTP time for the deadline to mean anything.
bool WindowCheck::check_clock_offset(const Occasion& packet, Duration delay, Measures* measures) {
  const Reading& arrival = packet.arrival;
  const auto is_near = [&](const Terms& terms) {
    const Duration off = delay - terms.frame_delay * packet.plan.frame_period;
    return off - arrival.before - arrival.rare_delay() <= kSameClock && off + arrival.after >= -kSameClock;
  };
  if (std::ranges::any_of(packet.terms, is_near)) return true;
  const ClockSummary& clock = packet.clock.summary;
  const bool by_utc = abs(abs(delay) - clock.utc_offset) <= kSameClock;
  if (!clock.trusted) {
    ++skipped_.no_clock;
  } else if (by_utc && clock.presumed) {
    // With only other packets to go by, either side could be the one that is on UTC.
    ++skipped_.off_by_utc;
  } else if (rules_out_clock_step(arrival)) {
    ++skipped_.off_by_seconds;
    far_delays_.add(delay.count());
    findings_.add(Rule::rtp_clock_offset, {packet.record.frame}, "RTP time is {} {} PTP time{}.",
                  lazy(abs(delay)), delay > 0s ? "behind" : "ahead of",
                  by_utc ? ", which is the difference between TAI and UTC" : "");
  } else {
    ++timing_.judged;
    ++timing_.undecided;
    leave_undecided(delay > 0s ? late_ : early_, arrival, measures);
    if (delay > 0s)
      timing_.late_by_at_most = std::max(timing_.late_by_at_most.value_or(0ns), delay + arrival.after);
    if (delay < 0s) early_by_at_most_ = std::max(early_by_at_most_, arrival.before - delay);
  }
  return false;
}

void WindowCheck::check_grid(const Occasion& packet, const Window* window, Ticks timestamp) {
  if (!packet.position.new_timestamp) return;
  const Place place{packet.record.frame};
  if (window != nullptr) {
    const Duration offset = window->schedule->grid_offset(timestamp, window->frame, window->field);
    timing_.grid_offset.add(offset.count());
    // A sender that signals TROFF may stamp its frames that much later too.
    const auto on_grid = [&](const Terms& terms) {
      return abs(offset) <= kOneTick ||
             (!terms.schedules.empty() &&
              abs(offset - terms.schedules.front().shift()) <= kOneTick + kTroffRounding);
    };
    // The timestamps of a time-preserving sender are sampling instants (ST 2110-10 7.6.2), which may lie
    // anywhere.
    const Description* sdp = window->terms->description;
    if (sdp == nullptr || !sdp->preserved_delay) {
      if (!packet.position.displaced && std::ranges::none_of(packet.terms, on_grid)) {
        findings_.add(Rule::rtp_timestamp_grid, place, "The timestamp is {} {} the frame grid.",
                      lazy(abs(offset)), offset > 0s ? "after" : "before");
      }
      return;
    }
  }
  if (packet.position.drifted)
    findings_.add(Rule::rtp_timestamp_grid, place,
                  "The timestamps have drifted from the frame rate by over a tick.");
}

void WindowCheck::measure(const Occasion& packet, const Windows& windows, Duration delay,
                          Measures* measures) {
  const Window& latest = windows.latest;
  const Reading& arrival = packet.arrival;
  const Duration margin = latest.deadline.nearest() - arrival.time;
  timing_.margin.add(margin.count());
  if (plots_) {
    timing_.margins.add(packet.record.arrival, margin.count());
    timing_.histogram.add(margin.count());
  }
  if (latest.terms->preserved_delay) {
    declared_delay_ = latest.terms->preserved_delay;
    delays_.add(delay.count());
    frame_delay_ = latest.frame_delay;
    late_if_undelayed_ |=
        margin + arrival.before + arrival.rare_delay() < latest.frame_delay * packet.plan.frame_period;
  }
  if (measures == nullptr) return;
  measures->video_frame = latest.frame;
  measures->deadline = latest.deadline.nearest();
  measures->margin = margin;
  measures->uncertainty = std::max(arrival.before, arrival.after);
  measures->earliest_packet_offset = latest.schedule->earliest_packet_offset(latest.offset, latest.field);
}

// For a packet that the Syncs put outside its limit. False if an unseen step of the capture clock is the
// likelier cause.
bool WindowCheck::rules_out_clock_step(const Reading& arrival) {
  ++(arrival.near_step ? outside_near_step_ : arrival.beyond_syncs ? outside_in_run_ : outside_for_sure_);
  return !hindsight_.another_clock_would_explain &&
         !(hindsight_.step_would_explain && (arrival.near_step || arrival.beyond_syncs));
}

void WindowCheck::leave_undecided(Edge& edge, const Reading& arrival, Measures* measures) {
  ++edge.undecided;
  widest_ = std::max({widest_, arrival.before, arrival.after});
  if (measures != nullptr && !measures->undecided) measures->undecided = edge.rule;
}

void WindowCheck::judge(const Occasion& packet, const Windows& windows, Measures* measures) {
  const Reading& arrival = packet.arrival;
  const Record& record = packet.record;
  ++timing_.judged;
  timing_.uncertainty = std::max(timing_.uncertainty, arrival.uncertainty);

  const TaiTime deadline = windows.latest.deadline.floor();
  const Duration late = arrival.earliest() - deadline;
  if (blame_.count_and_judge(late, arrival, packet.position.new_timestamp) && rules_out_clock_step(arrival)) {
    ++late_.outside;
    late_.model = windows.latest.terms->model;
    late_closers_ +=
        record.empty() && record.marker && late > packet.plan.frame_period / kPartsOfFrameForCloser ? 1U : 0U;
    return findings_.add(Rule::timing_late, {record.frame}, "{} after the {} deadline{}.",
                         lazy(std::max(arrival.time - windows.latest.deadline.nearest(), 1ns)),
                         to_text(late_.model), record.empty() ? " of an empty packet" : "");
  }
  // The unseen ANC packets of a partial one could only open its window sooner.
  const TaiTime earliest = arrival.earliest_by_witnesses();
  const bool may_be_early = earliest <= windows.soonest.rough_opening() + kRoughOpeningError &&
                            !record.partial && earliest < windows.soonest.opening();
  // That witnesses arrived on schedule while they were held is enough to pass a packet, but not to fail it.
  if (may_be_early && arrival.latest() + arrival.least_held < windows.soonest.opening() &&
      rules_out_clock_step(arrival)) {
    ++early_.outside;
    early_.model = windows.soonest.terms->model;
    return findings_.add(Rule::timing_early, {record.frame},
                         "{} before the {} window opens, one frame ahead of the deadline.",
                         lazy(windows.soonest.opening() - arrival.time), to_text(early_.model));
  }
  const bool may_be_late = arrival.latest() > deadline;
  if (may_be_late) {
    leave_undecided(late_, arrival, measures);
    timing_.late_by_at_most = std::max(timing_.late_by_at_most.value_or(0ns), arrival.latest() - deadline);
  }
  if (may_be_early) {
    leave_undecided(early_, arrival, measures);
    early_by_at_most_ = std::max(early_by_at_most_, windows.soonest.opening() - earliest);
  }
  timing_.undecided += may_be_late || may_be_early ? 1U : 0U;
  any_inside_ = true;
  // A step shifts all packets to the start or the end of the capture, so a run between two that are inside is
  // none.
  if (may_be_late || may_be_early) return;
  (std::exchange(any_surely_inside_, true) ? outside_for_sure_ : outside_near_step_) +=
      std::exchange(outside_in_run_, 0);
}

void WindowCheck::learn(const Clock& clock, Hindsight& hindsight) const {
  hindsight.lateness = blame_.rule(clock.host);
  hindsight.step_would_explain =
      any_inside_ && outside_for_sure_ == 0 && outside_near_step_ + outside_in_run_ > 0;
  hindsight.another_clock_would_explain =
      clock.borrowed && !any_inside_ && late_.outside + early_.outside > 0;
  // Otherwise a true TSDELAY could fail a stream that passes without one.
  hindsight.needs_no_frame_delay = early_.outside + early_.undecided > 0 && declared_delay_ &&
                                   !late_if_undelayed_ &&
                                   *declared_delay_ <= Duration{delays_.high} + kRepresentative;
}

}  // namespace ancscope
