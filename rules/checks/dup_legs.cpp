#include "rules/checks/dup_legs.hpp"

#include <algorithm>
#include <utility>

#include "rules/checks/rtp_absence.hpp"

namespace ancscope {
namespace {

// Well beyond the 450 ms of the most tolerant receiver class.
constexpr Duration kLongestSkew = 2s;
constexpr std::int64_t kMostSlots = 32768;

}  // namespace

void LegCheck::Run::extend(std::int64_t to, const Record& record) {
  while (to - begin > std::ssize(slots)) {
    std::vector<Slot> larger(2 * slots.size());
    for (std::int64_t i = begin; i < end; ++i)
      larger[static_cast<std::size_t>(i) & (larger.size() - 1)] = at(i);
    slots = std::move(larger);
  }
  for (; end < to; ++end) at(end) = {record.frame, record.arrival};
}

LegCheck::Run& LegCheck::join(std::size_t leg, const Record& record) {
  const Run* left = std::exchange(run_of_[leg], nullptr);
  for (Run& run : runs_) {
    const bool near = std::abs(run.position(record) - run.end) < kMostSlots / 8 &&
                      record.arrival - run.last_time < kLongestSkew;
    // A leg that was away may come back to its run, but one that restarts leaves it.
    const bool was_away =
        run.last_time - run.legs[leg].last_time > 500ms && run.position(record) > run.legs[leg].highest;
    // So does one whose destination is switched back to it, unless that would leave a hole in every leg.
    const bool fits_back = record.comes_back && run.position(record) <= run.end;
    if (near && (&run != left || was_away || fits_back)) run_of_[leg] = &run;
  }
  if (run_of_[leg] == nullptr) {
    run_of_[leg] = &runs_.emplace_back();
    runs_.back().begin = runs_.back().end = record.sequence;
  }
  runs_.remove_if([&](Run& run) {
    const bool abandoned = std::ranges::count(run_of_, &run) == 0;
    if (abandoned) retire(run, record.arrival, true);
    return abandoned;
  });
  return *run_of_[leg];
}

// Only the time in which other legs are heard counts, so that a pause of all is no outage of one.
void LegCheck::note_presence(std::size_t leg, const Record& record) {
  constexpr std::size_t kMostOutages = 1024;
  const Duration heard = std::clamp<Duration>(record.arrival - last_heard_, 0s, 600ms);
  last_heard_ = record.arrival;
  if (silent_[leg].length > kLongestGrace && outages_.size() < kMostOutages) outages_.push_back(silent_[leg]);
  for (Outage& outage : silent_) {
    // A flow's first packets are held until it is recognised, so they may follow later ones of another leg.
    const bool came_before = record.frame < outage.frame && record.arrival <= outage.since;
    if (outage.frame != 0 && !came_before) outage.length += heard;
  }
  silent_[leg] = {leg, record.frame, record.arrival};
}

// Past more than there are slots for, none of which any leg has brought.
void LegCheck::skip_to(Run& run, std::int64_t position, const Record& record, bool after_blackout) {
  retire(run, record.arrival, true);
  const auto missing = static_cast<std::uint64_t>(position - run.end);
  run.begin = run.end = position;
  for (std::size_t leg = 0; leg < summary_.legs.size(); ++leg) {
    if (!run.legs[leg].joined) return;
  }
  summary_.lost_after_merge += missing;
  if (after_blackout) {
    lost_in_blackouts_ += missing;
    return;
  }
  findings_.add(Rule::dup_loss, {record.frame, {}, missing},
                "{} packets before this one are missing on every leg.", missing);
}

void LegCheck::add(std::size_t leg, const Record& record, bool after_blackout) {
  note_presence(leg, record);
  if (record.uncounted) return;
  Run& run = record.starts_session || run_of_[leg] == nullptr ? join(leg, record) : *run_of_[leg];
  Progress& progress = run.legs[leg];
  const std::int64_t position =
      progress.joined && !record.starts_session
          ? progress.highest + wrapped_difference(record.sequence, progress.sequence)
          : run.position(record);
  if (!progress.joined) progress = {true, position, position, record.arrival, record.arrival};
  const std::int64_t expected = progress.highest + 1;
  if (position >= progress.highest)
    std::tie(progress.highest, progress.sequence) = std::pair(position, record.sequence);
  progress.last_time = run.last_time = record.arrival;
  if (position < run.begin) return;
  if (position - run.end > kMostSlots) skip_to(run, position, record, after_blackout);
  if (position >= run.end) run.extend(position + 1, record);
  for (std::int64_t missing = std::max(expected, run.begin); after_blackout && missing < position; ++missing)
    run.at(missing).in_blackout = true;
  Slot& slot = run.at(position);
  if (slot.legs == 0) {
    slot = {record.frame, record.arrival, record.fingerprint, static_cast<std::uint8_t>(leg), 0, record.cut};
  } else if (slot.first_leg != leg) {
    compare(slot, leg, record);
  }
  slot.legs |= static_cast<std::uint8_t>(1U << leg);
  retire(run, record.arrival, false);
}

void LegCheck::compare(const Slot& slot, std::size_t leg, const Record& record) {
  met_ = true;
  const Duration skew = leg > slot.first_leg ? record.arrival - slot.time : slot.time - record.arrival;
  summary_.skew.add(skew.count());
  summary_.skews.add(record.arrival, skew.count());
  if (slot.cut || record.cut) return;
  ++summary_.compared;
  if (slot.fingerprint == record.fingerprint) return;
  ++summary_.differing;
  findings_.add(Rule::dup_mismatch, {record.frame}, "Sequence number {} differs from its copy in packet {}.",
                record.sequence & 0xFFFF, slot.frame);
}

void LegCheck::retire(Run& run, CaptureTime now, bool all) {
  const unsigned every_leg = (1U << summary_.legs.size()) - 1;
  for (; run.begin < run.end; ++run.begin) {
    const Slot& slot = run.at(run.begin);
    if (!all && slot.legs != every_leg && now - slot.time < kLongestSkew && run.end - run.begin < kMostSlots)
      break;
    if (slot.legs == every_leg) continue;
    // With skew, a leg may have sent it just before the capture began, or just after it ended.
    const auto missed_it = [&](const Progress& leg) {
      return leg.joined && (leg.first < run.begin || leg.first_time - slot.time > kLongestSkew / 2) &&
             (leg.highest > run.begin || std::max(now, slot.time) - leg.last_time > kLongestSkew / 2);
    };
    std::size_t missing = 0;
    for (std::size_t leg = 0; leg < summary_.legs.size(); ++leg) {
      if ((slot.legs >> leg & 1) != 0 || !missed_it(run.legs[leg])) continue;
      ++summary_.legs[leg].lost;
      ++missing;
    }
    if (missing < summary_.legs.size()) continue;
    ++summary_.lost_after_merge;
    lost_in_blackouts_ += slot.in_blackout ? 1U : 0U;
    if (slot.in_blackout) continue;
    findings_.add(Rule::dup_loss, {slot.frame}, "Sequence number {} is missing on every leg.",
                  run.begin & 0xFFFF);
  }
}

Redundancy LegCheck::finish(bool together, PacketNumber frame) {
  for (Run& run : runs_) retire(run, run.last_time, true);
  for (Outage& outage : silent_) {
    outage.to_the_end = true;
    if (outage.length > kLongestGrace) outages_.push_back(outage);
  }
  if (together && !met_)
    findings_.add(Rule::dup_mismatch, {frame}, "The legs have no sequence number in common.");
  return summary_;
}

}  // namespace ancscope
