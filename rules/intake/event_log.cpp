#include "rules/intake/event_log.hpp"

#include <numeric>

namespace ancscope {

bool EventLog::has_room_for(EventKind kind, bool routine) {
  std::uint16_t& count = counts_[static_cast<std::size_t>(kind)][routine ? 1 : 0];
  const bool trigger = kind == EventKind::scte104 && !routine;
  // The last fifth of the capture's room is kept for triggers.
  if (count == (trigger ? Event::kMostTriggers : Event::kMostOfAKind) ||
      *in_all_ >= Event::kMostInAll / 5 * (trigger ? 5 : 4)) {
    ++omitted_[static_cast<std::size_t>(kind)];
    return false;
  }
  ++count;
  ++*in_all_;
  return true;
}

void EventLog::add(const Happening& happening, const Moment& moment) {
  entries_.push_back({happening, moment.frame, moment.time, moment.timestamp, moment.timecode()});
}

void EventLog::revise(const Moment& now) {
  const TimecodePace& pace = now.clock.pace();
  for (std::size_t i = settled_; i < entries_.size(); ++i) {
    Entry& entry = entries_[i];
    if (entry.timestamp == now.timestamp || !entry.timecode) entry.timecode = now.clock.at(entry.timestamp);
    if (entry.timecode && entry.timecode->pace.base == 0) entry.timecode->pace = pace;
    // Time code that stands has nothing to wait for, and a stream may never show its pace.
    constexpr std::size_t kMostPending = 16;
    if (i == settled_ &&
        ((entry.timestamp != now.timestamp && pace.base != 0) || entries_.size() - i > kMostPending))
      ++settled_;
  }
}

Event EventLog::event_of(const Entry& entry) {
  const Happening& happening = entry.happening;
  Event event{happening.kind, entry.frame, entry.time, happening.text, happening.routine};
  event.trouble = happening.trouble;
  event.subject = happening.subject;
  event.outage = happening.outage;
  event.until = happening.until;
  if (entry.timecode) event.timecode = entry.timecode->address;
  if (!happening.splice) return event;
  const SplicePoint& splice = *happening.splice;
  std::optional<Timecode> from = entry.timecode;
  if (from && (from->pace.base == 0 || from->stands)) from.reset();
  const auto in_time = [](double ticks) { return nearest_duration(ticks * 1e9 / kAncClockRate); };
  if (splice.duration_ms + splice.duration_frames > 0)
    event.duration =
        splice.duration_ms * 1ms + in_time(from ? splice.duration_frames * from->pace.period() : 0);
  if (!splice.known || (splice.stamp && !from)) return event;
  Duration wait = splice.pre_roll_ms * 1ms;
  if (splice.stamp && from) {
    const TimecodePace& pace = from->pace;
    Timecode stamp{*splice.stamp, pace};
    stamp.address.drop = from->address.drop;
    if (stamp.address.frames >= pace.base) {
      stamp.phase = stamp.address.frames % pace.frames_per_address;
      stamp.address.frames /= pace.frames_per_address;
    }
    // SCTE 104 9.8.1.1: what comes after its time is processed at once.
    if (const int ahead = stamp.address.ahead_of(from->address, pace.base); ahead > 0) {
      wait += in_time(ahead * pace.period());
      from = stamp;
    }
  }
  event.splice_time = entry.time + wait;
  if (!from) return event;
  event.splice_timecode = from->after_ms(splice.pre_roll_ms);
  event.text += "; it takes effect at " + to_text(*event.splice_timecode);
  for (const unsigned pre_roll : splice.further_ms)
    event.text += ", and " + to_text(from->after_ms(pre_roll));
  return event;
}

void EventLog::tell(Observer& observer) {
  for (; told_ < entries_.size(); ++told_) observer.event(event_of(entries_[told_]));
}

std::vector<Event> EventLog::events() const {
  std::vector<Event> events;
  events.reserve(entries_.size());
  for (const Entry& entry : entries_) events.push_back(event_of(entry));
  return events;
}

std::uint64_t EventLog::omitted() const {
  return std::accumulate(omitted_.begin(), omitted_.end(), std::uint64_t{0});
}

}  // namespace ancscope
