#include "compare/delay.hpp"

namespace ancscope {
namespace {

// A clock that is only presumed from the RTP timestamps is no independent measure of them.
bool is_tied_to_ptp(const ClockSummary& clock) {
  return clock.trusted && clock.source != ClockSource::rtp_timestamps;
}

Duration ptp_time_of(const Programme& programme, std::uint32_t packet) {
  const CaptureTime time = programme.packets[packet].time;
  const auto drift =
      static_cast<double>(programme.clock.ptp ? programme.clock.ptp->drift_ppb : 0) / kNanosPerSecond;
  const Duration gained = nearest_duration(drift * nanoseconds_in(time - programme.packets.front().time));
  return time.time_since_epoch() + programme.clock.offset - gained;
}

}  // namespace

std::optional<Duration> delay_by_timestamps(const ProgrammePair& pair, Both<std::uint32_t> packets) {
  const std::optional<std::int64_t> hertz = pair.facts(Side::before).clock_rate;
  if (!hertz || *hertz <= 0 || hertz != pair.facts(Side::after).clock_rate) return {};
  const std::int64_t ticks = wrapped_difference(pair.programmes.after.packets[packets.after].timestamp,
                                                pair.programmes.before.packets[packets.before].timestamp);
  return Duration{ticks * kNanosPerSecond / *hertz};
}

std::optional<Duration> delay_by_arrival(const ProgrammePair& pair, Both<std::uint32_t> packets) {
  const Programme &before = pair.programmes.before, &after = pair.programmes.after;
  const bool tied = is_tied_to_ptp(before.clock) && is_tied_to_ptp(after.clock);
  if (&pair.streams.before->store == &pair.streams.after->store && (!tied || before.clock == after.clock))
    return after.packets[packets.after].time - before.packets[packets.before].time;
  if (!tied) return {};
  return ptp_time_of(after, packets.after) - ptp_time_of(before, packets.before);
}

}  // namespace ancscope
