#include "rules/checks/timing_spread.hpp"

#include <utility>

#include "rules/context/pace.hpp"

namespace ancscope {
namespace {

// How long after its timestamp the packet's location comes, in the most lenient reading.
Duration allowance_for_location(const Occasion& packet) {
  Duration latest = 0ns;
  for (const Terms& terms : packet.terms) {
    for (const Schedule& schedule : terms.schedules) {
      const bool psf = schedule.format().scan == Scan::psf;
      for (int field = 0; field < (schedule.format().raster->two_fields() ? 2 : 1); ++field) {
        const Tenths offset = earliest_offset(packet.record, packet.items, schedule, field);
        // PsF segments share a timestamp.
        if (offset != kNowhere)
          latest = std::max(latest, schedule.earliest_packet_offset(offset, psf ? 0 : field));
      }
    }
  }
  return latest;
}

}  // namespace

void SpreadCheck::add(const Occasion& packet, bool timed) {
  if (packet.position.new_timestamp) measure(packet.record, packet.position);
  // Another TROFF or TSDELAY moves the window.
  const bool comparable =
      !timed && packet.plan.certain && packet.terms.size() == 1 && !packet.position.doubtful;
  if (!comparable || packet.position.discontinuous || packet.record.point != last_.point) following_ = false;
  if (!comparable) return;
  if (std::exchange(following_, true)) {
    judge(packet);
  } else {
    behind_ = gained_ = 0ns;
    host_stall_.reset();
  }
  last_ = packet.record.stamp();
  last_time_ = packet.arrival.time;
  last_timestamp_ = packet.record.timestamp;
}

void SpreadCheck::measure(const Record& record, const Position& position) {
  if (position.discontinuous || run_delays_.empty()) {
    // The first packet seen of a frame may not be its first, so a run starts with the next frame.
    run_delays_ = position.discontinuous ? Range{} : Range{0, 0};
    run_start_ = record.arrival;
    run_ticks_ = {};
  } else {
    run_ticks_ += Ticks{wrapped_difference(record.timestamp, run_timestamp_)};
    run_delays_.add((record.arrival - run_start_ - to_duration(run_ticks_)).count());
    spread_ = std::max(spread_.value_or(0ns), Duration{run_delays_.high - run_delays_.low});
  }
  run_timestamp_ = record.timestamp;
}

void SpreadCheck::note_spread(const Occasion& packet, Duration by, const char* direction) {
  worst_ = std::max(worst_, by);
  findings_.add(Rule::timing_spread, {packet.record.frame},
                "{} {} against its timestamp than packets before it; the window is {}.", lazy(by), direction,
                lazy(packet.plan.frame_period));
}

void SpreadCheck::judge(const Occasion& packet) {
  // A lasting shift is reported for so many frames, and is then the new normal.
  constexpr int kFramesOfShift = 8;
  const Record& record = packet.record;
  const Reading& arrival = packet.arrival;
  const Duration by_timestamp = time_between(record.timestamp, last_timestamp_);
  const Duration elapsed = arrival.time - last_time_;
  const Duration drift = nearest_duration(kGreatestDrift * nanoseconds_in(by_timestamp));
  behind_ += elapsed - by_timestamp - drift;
  gained_ = elapsed < 0ns ? 0ns : std::max(gained_ - std::min(behind_, 0ns) - 2 * abs(drift), 0ns);
  behind_ = std::max(behind_, 0ns);
  // The first packet may have had the last location of its frame.
  if (gained_ > 2 * packet.plan.frame_period + arrival.jitter + arrival.hiccup && by_timestamp > 0ns &&
      elapsed > by_timestamp / 2)
    note_spread(packet, std::exchange(gained_, 0ns), "earlier");
  Duration excess = behind_ - packet.plan.frame_period - arrival.jitter - (arrival.hiccup - arrival.stall);
  if (excess > 0ns) excess -= allowance_for_location(packet);
  if (excess <= 0ns) {
    host_stall_.reset();
    return;
  }

  const Duration silence = std::chrono::microseconds{record.host_silence} + 1us;
  if (!host_stall_) {
    // Only frames that were stamped while this one was overdue clear the host. One that came out of order has
    // none to go by, and a host that falls behind by degrees stamps all the while.
    const bool sudden = elapsed - by_timestamp > packet.plan.frame_period * 3 / 4;
    host_stall_ = sudden && 2 * silence < elapsed && record.frame > last_.frame ? silence : Duration::max();
    frames_without_gain_ = 0;
  }
  host_stall_ = std::max(*host_stall_, silence);
  if (excess > *host_stall_) {
    findings_.add(Rule::timing_late, {record.frame},
                  "At least {} after the deadline, whatever the clock's offset. Other traffic was stamped "
                  "meanwhile, so it was not the capturing host that stalled.",
                  lazy(excess - *host_stall_));
  } else if (*host_stall_ == Duration::max() || findings_.find(Rule::timing_late) == nullptr) {
    note_spread(packet, behind_, "later");
  }
  if (!packet.position.new_timestamp) return;
  frames_without_gain_ = elapsed > by_timestamp * 3 / 4 ? frames_without_gain_ + 1 : 0;
  if (frames_without_gain_ >= kFramesOfShift) following_ = false;
}

void SpreadCheck::finish(StreamResult& result) {
  result.timing.spread = spread_;
  if (Tally* tally = findings_.find(Rule::timing_spread)) {
    tally->summary = fmt::format(
        "Packets come up to {} later against their timestamps than others, which is more than a window.",
        to_text(worst_));
  }
}

}  // namespace ancscope
