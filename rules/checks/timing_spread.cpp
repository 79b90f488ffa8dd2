#include "rules/checks/timing_spread.hpp"

#include <utility>

#include "rules/context/pace.hpp"

namespace ancscope {
namespace {

// Only wild timestamps add up to more. The run then starts anew, before its length can overflow.
constexpr Ticks kLongestRun = 24h * 365 * 10;
// A lasting shift is reported for so many frames, and is then the new normal.
constexpr int kFramesOfShift = 8;
// The windows are worked out for so many frames, and then for one in so many.
constexpr std::uint64_t kFramesPerWindowSample = 64;
// T_D of the CTM, which is the longer one (ST 2110-40 6.5).
constexpr Duration kLongestAllowance = 1ms;

// Packets must come earlier than the first ones by so many windows, since the very first may have had the
// last location of its frame.
constexpr int kWindowsOfGain = 2;
// In place of the most that the host can have stalled, where other traffic rules out no stall at all.
constexpr Duration kAnyStall = Duration::max();

// Most of a time: enough to tell a packet that comes at its usual pace from one that is catching up.
Duration most_of(Duration time) { return time - time / 4; }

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
  if (packet.position.new_timestamp) {
    measure(packet.record, packet.position);
    if (++frames_ <= kFramesPerWindowSample || frames_ % kFramesPerWindowSample == 0)
      note_allowed_delays(packet);
  }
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

void SpreadCheck::note_allowed_delays(const Occasion& packet) {
  const Duration frame = packet.plan.frame_period;
  if (frame == 0ns || !packet.plan.certain) return;
  for (const Terms& terms : packet.terms) {
    const bool has_raster = !terms.schedules.empty();
    // Without an SDP, TROFF may be up to a frame.
    const Duration shift =
        has_raster && terms.description != nullptr ? terms.schedules.front().shift() : frame;
    const Duration location = has_raster ? allowance_for_location(packet) : frame;
    // A time-preserving sender may have no delay, or the whole frames on either side of its TSDELAY.
    const Duration least_delay = terms.preserved_delay ? 0ns : terms.frame_delay * frame;
    const Duration most_delay = (terms.frame_delay + (terms.preserved_delay ? 1 : 0)) * frame;
    allowed_delays_.add((least_delay + std::min(shift, 0ns) - frame).count());
    allowed_delays_.add((most_delay + shift + location + kLongestAllowance).count());
  }
}

void SpreadCheck::measure(const Record& record, const Position& position) {
  if (position.discontinuous || run_delays_.empty() || abs(run_ticks_) > kLongestRun) {
    // The first packet seen of a frame may not be its first, so a run starts with the next frame.
    run_delays_ = position.discontinuous ? Range{} : Range{0, 0};
    run_start_ = record.arrival;
    run_ticks_ = {};
  } else {
    run_ticks_ += step_between(record.timestamp, run_timestamp_, record.arrival - run_arrival_);
    run_delays_.add((record.arrival - run_start_ - to_duration(run_ticks_)).count());
    spread_ = std::max(spread_.value_or(0ns), Duration{run_delays_.high - run_delays_.low});
  }
  run_timestamp_ = record.timestamp;
  run_arrival_ = record.arrival;
}

void SpreadCheck::note_spread(const Occasion& packet, Duration by, const char* direction) {
  worst_ = std::max(worst_, by);
  findings_.add(Rule::timing_spread, {packet.record.frame},
                "{} {} against its timestamp than packets before it; the window is {}.", lazy(by), direction,
                lazy(packet.plan.frame_period));
}

void SpreadCheck::judge(const Occasion& packet) {
  const Record& record = packet.record;
  const Reading& arrival = packet.arrival;
  const Duration elapsed = arrival.time - last_time_;
  const Duration by_timestamp = to_duration(step_between(record.timestamp, last_timestamp_, elapsed));
  const Duration drift = nearest_duration(kGreatestDrift * nanoseconds_in(by_timestamp));
  behind_ += elapsed - by_timestamp - drift;
  gained_ = elapsed < 0ns ? 0ns : std::max(gained_ - std::min(behind_, 0ns) - 2 * abs(drift), 0ns);
  behind_ = std::max(behind_, 0ns);
  const Duration may_gain = kWindowsOfGain * packet.plan.frame_period + arrival.jitter +
                            std::max(arrival.rare_delay(), packet.clock.host.longest_stall());
  const bool has_caught_up = by_timestamp > 0ns && elapsed > by_timestamp / 2;
  if (gained_ > may_gain && has_caught_up) note_spread(packet, std::exchange(gained_, 0ns), "earlier");
  Duration excess =
      behind_ - packet.plan.frame_period - arrival.jitter - std::max(arrival.hiccup, arrival.stall);
  if (excess > 0ns) excess -= allowance_for_location(packet);
  if (excess <= 0ns) {
    host_stall_.reset();
    return;
  }
  report_late(packet, excess, elapsed, by_timestamp);
  if (!packet.position.new_timestamp) return;
  frames_without_gain_ = elapsed > most_of(by_timestamp) ? frames_without_gain_ + 1 : 0;
  if (frames_without_gain_ >= kFramesOfShift) following_ = false;
}

// For a packet that is `excess` beyond any window, and beyond all that the host model allows for. The model
// knows nothing of stalls that no witness saw, so it is timing.late only if other traffic rules one out.
void SpreadCheck::report_late(const Occasion& packet, Duration excess, Duration elapsed,
                              Duration by_timestamp) {
  const Record& record = packet.record;
  Duration silence = std::chrono::microseconds{record.host_silence} + 1us;
  if (silence > CapturePoint::kLongestNotedSilence) silence = std::max(silence, elapsed);
  if (!host_stall_) {
    // Only frames that were stamped while this one was overdue clear the host. One that came out of order has
    // none to go by, and a host that falls behind by degrees stamps all the while.
    const bool sudden = elapsed - by_timestamp > most_of(packet.plan.frame_period);
    const bool others_went_on = silence < elapsed / 2 && record.frame > last_.frame;
    host_stall_ = sudden && others_went_on ? silence : kAnyStall;
    frames_without_gain_ = 0;
  }
  host_stall_ = std::max(*host_stall_, silence);
  if (excess > *host_stall_) {
    findings_.add(Rule::timing_late, {record.frame},
                  "At least {} after the deadline, whatever the clock's offset. Other traffic was stamped "
                  "meanwhile, so it was not the capturing host that stalled.",
                  lazy(excess - *host_stall_));
  } else if (*host_stall_ == kAnyStall || findings_.find(Rule::timing_late) == nullptr) {
    note_spread(packet, behind_, "later");
  }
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
