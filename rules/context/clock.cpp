#include "rules/context/clock.hpp"

namespace ancscope {

// Those of the clocks that the stream could as well be following, of the clock's coarseness, and of the host.
void Clock::add_doubts(const Stamp& stamp, Reading& reading) const {
  for (const Track& rival : rivals) {
    std::optional<Reading> other_side;
    reading.widen(rival->read(stamp, other_side));
    if (other_side) reading.widen(*other_side);
  }
  if (rival_offset) reading.widen({shifted(stamp.time, *rival_offset)});
  // Syncs are stamped as coarsely, which moves the line by up to one tick.
  const Duration tick = coarseness.before + coarseness.after;
  reading.before += followed ? tick : coarseness.before;
  reading.after += followed ? tick : coarseness.after;
  reading.jitter += followed ? 2 * coarseness.after : coarseness.after;
  host.allow_for_delays(reading);
}

Reading Clock::read(const Stamp& stamp, std::optional<Reading>& other) const {
  Reading reading{shifted(stamp.time, summary.offset)};
  if (followed) {
    const Reading measured = followed->read(stamp, other);
    // A locked clock is taken as it is. What PTP measures beside that is path delay or error, and so doubt.
    if (summary.base == ClockBase::offset) reading = measured;
    reading.widen(measured);
    reading.beyond_syncs = measured.beyond_syncs;
  } else if (local) {
    std::optional<Reading> unused;
    const Reading measured = local->read(stamp, unused);
    reading.before = reading.uncertainty = reading.jitter = measured.jitter;
    reading.usual_delay = measured.usual_delay;
  }
  if (!summary.trusted) reading.drift = kCrystalTolerance;
  add_doubts(stamp, reading);
  if (other) add_doubts(stamp, *other);
  return reading;
}

Reading Clock::read(const Stamp& stamp) const {
  std::optional<Reading> other;
  return read(stamp, other);
}

}  // namespace ancscope
