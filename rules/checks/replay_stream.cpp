#include "rules/checks/replay_stream.hpp"

#include <utility>

namespace ancscope {
namespace {

// A live replay allows for this, since PTP may yet show that the host is slow to stamp.
constexpr Duration kHiccupNotYetSeen = 50ms;

}  // namespace

StreamReplay::StreamReplay(const StreamSummary& stream, const Settings& settings, Observer* observer,
                           Mode mode, Hindsight hindsight)
    : stream_(stream),
      settings_(settings),
      observer_(observer),
      mode_(mode),
      hindsight_(std::move(hindsight)),
      findings_(observer),
      arrivals_(stream),
      timing_(hindsight_, findings_),
      spread_(findings_),
      pacing_(hindsight_, findings_),
      absence_(stream, findings_),
      match_(stream, findings_),
      presence_(stream.payload.contents.types, settings.profile, stream.flow.destination, findings_) {
  if (hindsight_.twin_is_on_time) {
    findings_.qualify(
        Rule::timing_late,
        {.advice = "Look at this leg's path: its switches and their queues, and the port that captured it.",
         .clue = Clue::twin_is_on_time});
  }
  if (hindsight_.recorder_explains_loss) {
    for (const Rule rule : {Rule::rtp_loss, Rule::dup_loss, Rule::dup_leg_down})
      findings_.qualify(rule, {Severity::info, "The capture itself missed as many. Take it again."});
  }
  if (hindsight_.blackouts_explain_loss) {
    findings_.qualify(
        Rule::rtp_loss,
        {Severity::info, "Other senders' packets are missing from the same instant. See capture.stall."});
  }
  if (hindsight_.joined_out_of_order) {
    for (const Rule rule : {Rule::rtp_loss, Rule::rtp_restart, Rule::dup_loss, Rule::dup_leg_down})
      findings_.mute(rule);
  }
  if (!settings.plots_stream(stream.id)) return;
  frames_.cover(stream.life.first_time, stream.life.last_time);
  presence_.keep_plots(stream.life.first_time, stream.life.last_time);
  if (stream.kind == StreamKind::anc) timing_.keep_plots(stream.life.first_time, stream.life.last_time);
  if (stream.kind == StreamKind::fmx) pacing_.keep_plots(stream.life.first_time, stream.life.last_time);
}

void StreamReplay::prepare(SdpInForce sdp, const Clocks& clocks) {
  sdp_ = std::move(sdp);
  if (hindsight_.predates_announcement) sdp_.begin_with_announcement();
  period_ = {};
  arrivals_.use(clocks);
  clock_ = clocks.of(stream_, stream_.life.first.point);
  hertz_ = clocks.hertz_of(stream_);
  for (std::size_t slot = 0; slot < lanes_.size() && stream_.payload.formats[slot]; ++slot) {
    const std::int64_t depth = mode_ == Mode::final ? stream_.reorder_depths[slot] : 0;
    if (!lanes_[slot]) lanes_[slot] = std::make_unique<Lane>(depth, hindsight_, findings_);
  }
  if (stream_.kind == StreamKind::fmx) return prepare_rate(clocks);
  // A clock that stands for part of the time would pass for a slow one.
  const bool measurable = mode_ == Mode::final && hindsight_.stuck_from.empty();
  const auto hertz = measurable ? clocks.measured_rate_of(stream_) : std::nullopt;
  rate_measured_ = hertz.has_value();
  if (hertz && *hertz != kAncClockRate) blame_rate(*hertz);
  make_lane_plans({});
}

void StreamReplay::find_video(const VideoTies& ties, const Clocks& clocks, PictureTimes& times) {
  const auto plans = plans_in_turn();
  if (ties.empty() || plans.empty() || wrong_rate_) return;
  const auto tie = ties.find(stream_, sdp_.all(), **std::ranges::max_element(plans, {}, &Plan::packets));
  if (!tie) return;
  // One picture says nothing of a stream that changes its format.
  const auto differs = [&](const Plan* plan) {
    return plan->format.rate != plans[0]->format.rate ||
           plan->format.candidates != plans[0]->format.candidates;
  };
  if (tie->settles && std::ranges::none_of(plans, differs)) make_lane_plans(tie->picture);
  video_ = std::make_unique<VideoCheck>(stream_, *tie, clocks, times, findings_);
  if (settings_.plots_stream(stream_.id)) video_->keep_plots(stream_.life.first_time, stream_.life.last_time);
}

void StreamReplay::make_lane_plans(const std::optional<Picture>& video) {
  std::vector<std::vector<FormatEvidence>> evidence;
  for (std::size_t slot = 0; slot < lanes_.size() && stream_.payload.formats[slot]; ++slot)
    evidence.push_back(stream_.payload.formats[slot]->segments());
  auto plans = make_plans(evidence, sdp_.all(), settings_, video);
  for (std::size_t slot = 0; slot < plans.size(); ++slot) {
    Lane& lane = *lanes_[slot];
    lane.locations.forget_plans();
    lane.plans = std::move(plans[slot]);
    lane.plan = std::min(lane.plan, lane.plans.size() - 1);
    lane.period = {};
  }
}

void StreamReplay::prepare_rate(const Clocks& clocks) {
  const Lifetime& life = stream_.life;
  Duration span = life.last_time - life.first_time;
  if (clock_.followed) {
    const Clock last = clocks.of(stream_, life.last.point);
    if (last.followed) span = last.estimate(life.last) - clock_.estimate(life.first);
  }
  const std::uint64_t sent = stream_.packets.miscounted()
                                 ? stream_.packets.received
                                 : stream_.packets.sent - std::min(life.pauses, stream_.packets.sent);
  pacing_.set_rate(sent, stream_.packets.miscounted() ? span : span - life.paused, clock_, hertz_);
}

void StreamReplay::note_sender(const Record& record) {
  const auto before = std::exchange(ssrc_, record.ssrc);
  ssrc_of_[record.session] = record.ssrc;
  if (!before || stream_.within_flow.proven()) return;
  // So early, a jump may be the first sign of a number that does not count.
  const bool too_early = mode_ == Mode::live && stream_.packets.received <= kLargestBurst;
  if (*before != record.ssrc) {
    findings_.add(Rule::rtp_ssrc_change, {record.frame}, "The SSRC changes from 0x{:08X} to 0x{:08X}.",
                  *before, record.ssrc);
  } else if (!too_early && !record.comes_back) {
    findings_.add(Rule::rtp_restart, {record.frame}, "The sequence numbers start anew at {}.",
                  record.sequence & 0xFFFF);
  }
}

Reading StreamReplay::add(const Record& record, Items items, const Testimony& testimony) {
  // Where the numbers turn out not to count, their first jumps were no restarts and no loss either.
  if (stream_.packets.miscounted() && !record.uncounted && ssrc_ == record.ssrc) {
    Record mended = record;
    mended.uncounted = true;
    mended.starts_session = false;
    return add(mended, items, testimony);
  }
  items = stream_.payload.layouts.items_of(record, items);
  Lane& lane = *lanes_[record.session];
  if (record.starts_session || record.ssrc != ssrc_of_[record.session]) note_sender(record);
  if (record.starts_session) flush(lane);
  if (record.uncounted) release(lane);
  if (!period_.holds(record.arrival)) {
    period_ = sdp_.at(record.arrival);
    match_.describe(period_.allowed);
  }
  if (record.arrival < sdp_.sure_from()) {
    last_unannounced_ = record.frame;
  } else {
    ++announced_packets_;
  }
  match_.add(record, items);
  frames_.add(record.arrival, static_cast<std::int64_t>(record.frame));
  empty_packets_ += record.empty() ? 1U : 0U;
  unreadable_ += (record.opaque || record.partial) && !record.cut ? 1U : 0U;

  Reading arrival = arrivals_.read(record, testimony);
  if (mode_ == Mode::live && !settings_.clock_is_given()) arrival.hiccup += kHiccupNotYetSeen;
  if (const Duration outage = absence_.add(record, arrival.time); outage > 0ns)
    presence_.note_absence(record.frame, outage, "before");
  std::uint32_t lost = 0;
  const bool passes = lane.order.passes(record.sequence, lost);
  if (passes && observer_ == nullptr && stream_.kind == StreamKind::anc) {
    add_in_order(lane, record, items, arrival, lost, nullptr);
    return arrival;
  }
  Measures measures;
  measures.testimony = testimony;
  if (stream_.kind == StreamKind::fmx && !record.fills_in)
    pacing_.add(record, arrival, arrivals_.clock(), measures);
  if (passes) {
    add_in_order(lane, record, items, arrival, lost, &measures);
  } else {
    lane.order.hold(record.sequence, {record, {items.begin(), items.end()}, arrival, measures},
                    [&](Held& held, std::uint32_t missing) {
                      add_in_order(lane, held.record, held.items, held.arrival, missing, &held.measures);
                    });
  }
  return arrival;
}

void StreamReplay::release(Lane& lane) {
  lane.order.flush([&](Held& held, std::uint32_t lost) {
    add_in_order(lane, held.record, held.items, held.arrival, lost, &held.measures);
  });
}

void StreamReplay::flush(Lane& lane) {
  release(lane);
  lane.stuck.restart();
  lane.frames.restart(false);
  lane.previous_frame = 0;
}

void StreamReplay::flush() {
  for (const auto& lane : lanes_) {
    if (!lane) continue;
    flush(*lane);
    retire_terms(*lane);
  }
}

[[gnu::flatten]] void StreamReplay::add_in_order(Lane& lane, const Record& record, Items items,
                                                 const Reading& arrival, std::uint32_t lost,
                                                 Measures* measures) {
  if (lost > 0) {
    lost_ += lost;
    lost_in_blackouts_ += arrival.after_blackout ? lost : 0U;
    findings_.add(Rule::rtp_loss, {record.frame, {}, lost}, "{} missing before sequence number {}{}.", lost,
                  record.sequence & 0xFFFF, mode_ == Mode::live ? ", so far" : "");
  }
  PresenceCheck::Beat beat;
  if (stream_.kind == StreamKind::anc) {
    beat = add_anc(lane, record, items, arrival, lost, measures);
  } else if (record.timestamp != lane.previous_timestamp || lane.previous_frame == 0) {
    beat = {1, true};
  }
  beat.after_break = lost > 0 || lane.previous_frame == 0;
  presence_.add(record, items, beat);
  if (measures != nullptr && observer_ != nullptr) {
    measures->previous = lane.previous_frame;
    observer_->measured(record.frame, *measures);
  }
  lane.previous_frame = record.frame;
  lane.previous_timestamp = record.timestamp;
  lane.previous_arrival = arrival.time;
}

void StreamReplay::retire_terms(Lane& lane) {
  const std::uint64_t packets = std::exchange(lane.packets_on_terms, 0);
  if (packets <= packets_on_main_terms_) return;
  main_terms_ = lane.terms.back();
  packets_on_main_terms_ = packets;
}

// Moves on to the format and the SDP that hold for the packet.
const Plan& StreamReplay::follow_plan(Lane& lane, const Record& record) {
  while (lane.plan + 1 < lane.plans.size() && record.frame >= lane.plans[lane.plan + 1].format.from_frame) {
    ++lane.plan;
    lane.frames.restart(lane.previous_frame != 0);
    lane.period = {};
  }
  const Plan& plan = lane.plans[lane.plan];
  const auto& unfollowed_from = stream_.payload.formats[record.session]->unfollowed_from();
  if (lane.plan + 1 < lane.plans.size() ? record.frame >= lane.plans[lane.plan + 1].doubt_from
                                        : unfollowed_from && record.frame >= *unfollowed_from)
    lane.frames.restart(true);
  if (!lane.period.holds(record.arrival)) {
    retire_terms(lane);
    lane.period = sdp_.at(record.arrival);
    lane.terms = make_terms(plan, lane.period.allowed, settings_);
    if (std::ranges::all_of(lane.terms, &Terms::wrong_rate))
      match_.note_wrong_rate(record.frame, plan, *lane.terms.back().description);
  }
  ++lane.packets_on_terms;
  return plan;
}

PresenceCheck::Beat StreamReplay::add_anc(Lane& lane, const Record& record, Items items,
                                          const Reading& arrival, std::uint32_t lost, Measures* measures) {
  constexpr std::size_t kMostStrays = 4096;
  const Plan& plan = follow_plan(lane, record);
  using enum StuckCheck::Timestamp;
  const StuckCheck::Timestamp timestamp = lane.stuck.add(record, items, plan);
  Position position = timestamp == own
                          ? lane.frames.add(record, items, lost, plan)
                          : lane.frames.add_stale(record, items, timestamp == stale_in_new_unit, plan);
  if (position.discontinuous && lane.previous_frame != 0 && lost == 0 &&
      arrival.time - lane.previous_arrival > longest_pause(StreamKind::anc))
    absence_.add_uncounted_gap(record.frame, arrival.time - lane.previous_arrival);
  if (position.starts_run) {
    lane.run_start = record.frame;
    lane.in_stray_start = std::ranges::binary_search(hindsight_.stray_starts, record.frame);
  } else if (position.new_timestamp) {
    lane.in_stray_start = false;
  }
  if (position.doubts_first && stray_starts_.size() < kMostStrays) stray_starts_.push_back(lane.run_start);
  position.doubtful |= lane.in_stray_start;
  // Until the step is known to be regular, this may be a stray timestamp or the start of another format.
  if (mode_ == Mode::live) position.doubtful |= !stream_.payload.formats[record.session]->steady();
  doubtful_ += position.doubtful ? 1U : 0U;

  lane.locations.add(record, items, position, plan);
  const Occasion packet{record, items, arrival, arrivals_.clock(), position, plan, lane.terms};
  const bool timed = timing_.add(packet, measures);
  spread_.add(packet, timed || wrong_rate_ || stream_.within_flow.proven());
  if (video_ && position.new_timestamp && !position.starts_run && !position.doubtful && lost == 0)
    video_->add(packet, measures);
  lane.units += position.advance;
  const bool first_field =
      position.field == Position::kUnknownField ? lane.units % 2 == 0 : position.field == 0;
  return {position.advance, position.advance > 0 && first_field};
}

// An announcement is taken to hold before it too, since SAP repeats. But if the stream keeps to it only from
// then on, it announced a change.
bool StreamReplay::predates_announcement() const {
  if (last_unannounced_ == 0 || announced_packets_ < 16) return false;
  bool goes_against = false;
  for (const Tally& tally : findings_.tallies()) {
    const Family family = info(tally.rule).family;
    if (family != Family::match && family != Family::timing) continue;
    if (tally.last_frame > last_unannounced_ || tally.rule == Rule::match_frame_rate) return false;
    goes_against = true;
  }
  return goes_against;
}

Hindsight StreamReplay::learn() const {
  Hindsight hindsight;
  hindsight.predates_announcement = predates_announcement();
  hindsight.blackouts_explain_loss = lost_ > 0 && lost_in_blackouts_ == lost_;
  if (stream_.kind == StreamKind::fmx) {
    pacing_.learn(clock_, hindsight);
    return hindsight;
  }
  timing_.learn(clock_, hindsight);
  hindsight.stray_starts = stray_starts_;
  std::sort(hindsight.stray_starts.begin(), hindsight.stray_starts.end());
  for (const auto& lane : lanes_) {
    if (lane) std::ranges::copy(lane->stuck.found(), std::back_inserter(hindsight.stuck_from));
  }
  std::sort(hindsight.stuck_from.begin(), hindsight.stuck_from.end());
  return hindsight;
}

}  // namespace ancscope
