#include "rules/context/window.hpp"

namespace ancscope {

[[gnu::noinline]] Tenths earliest_offset(const Record& record, Items items, const Schedule& schedule,
                                         int field) {
  if (record.empty()) return schedule.empty_offset(field);
  Tenths earliest = kNowhere;
  for (const Item& item : items) {
    const Misfit misfit = schedule.format().misfit(item.location, field);
    if (misfit != Misfit::none && misfit != Misfit::vanc_in_picture) continue;
    earliest = std::min(earliest, schedule.location_offset(item.location, field));
  }
  return earliest;
}

void WindowFinder::consider(const Window& undelayed, int frame_delay) {
  const ExactTime deadline = undelayed.schedule->deadline(undelayed.frame + frame_delay, undelayed.offset);
  const auto take = [&](Window& window) {
    window = {undelayed.terms, undelayed.schedule, undelayed.frame, frame_delay,
              undelayed.field, undelayed.offset,   deadline};
  };
  const bool first = windows_.empty();
  if (first || deadline.whole > windows_.latest.deadline.whole) take(windows_.latest);
  if (first || deadline.whole - undelayed.schedule->frame_period() < windows_.soonest.rough_opening())
    take(windows_.soonest);
}

// The frame delay of a time-preserving sender is that whose window holds RTP time + TSDELAY, or near an edge,
// either.
[[gnu::noinline]] void WindowFinder::consider_preserved(const Packet& packet, const Window& undelayed) {
  // TSDELAY is only representative, and a timestamp is rounded.
  constexpr Duration kNearEdge = 100us;
  const Terms& terms = *undelayed.terms;
  if (undelayed_) return consider(undelayed, 0);
  const Schedule& schedule = *undelayed.schedule;
  // The offset is one of this raster only if there is no other.
  const bool one_raster = terms.schedules.size() == 1;
  if (!first_offset_ || first_offset_->first != packet.timestamp)
    first_offset_ = {packet.timestamp, undelayed.offset};
  const TaiTime deadline =
      schedule.deadline(undelayed.frame, one_raster ? first_offset_->second : undelayed.offset).whole;
  const Duration past = TaiTime{to_duration(packet.timestamp)} + *terms.preserved_delay - deadline;
  const auto frames = [&](Duration time) {
    return static_cast<int>(
        std::max<std::int64_t>(-floor_div(-time.count(), schedule.frame_period().count()), 0));
  };
  for (int delay = frames(past - kNearEdge); delay <= frames(past + kNearEdge); ++delay)
    consider(undelayed, delay);
}

[[gnu::flatten]] const Windows& WindowFinder::find(const Packet& packet, std::span<const Terms> all) {
  windows_.latest.schedule = nullptr;
  for (const Terms& terms : all) {
    for (const Schedule& schedule : terms.schedules) {
      const Scan scan = schedule.format().scan;
      int field = scan == packet.scan ? packet.field : kUnknownField;
      // With TROFF, timestamps need not be on the grid that would tell the field.
      if (field == kUnknownField && scan == Scan::interlaced && schedule.shift() == 0ns)
        field = schedule.field_of(packet.timestamp);
      const int last_field = field == kUnknownField ? 1 : field;
      for (field = std::max(field, 0); field <= last_field; ++field) {
        const auto work_out = [&] { return earliest_offset(packet.record, packet.items, schedule, field); };
        // With no items, it depends on why there are none.
        const Tenths offset = packet.items.empty() || packet.record.layout == 0
                                  ? work_out()
                                  : offsets_.get(packet.record, {&schedule.format(), field}, work_out);
        if (offset == kNowhere) continue;
        const NamedVideoFrame named = schedule.frame_of(packet.timestamp, field);
        for (std::int64_t frame = named.number; frame <= named.number + (named.or_next ? 1 : 0); ++frame) {
          if (terms.preserved_delay) {
            consider_preserved(packet, {&terms, &schedule, frame, 0, field, offset});
          } else {
            consider({&terms, &schedule, frame, 0, field, offset}, terms.frame_delay);
          }
        }
      }
    }
  }
  return windows_;
}

}  // namespace ancscope
