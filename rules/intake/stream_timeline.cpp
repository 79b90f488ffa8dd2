#include "rules/intake/stream_timeline.hpp"

namespace ancscope {

[[gnu::noinline]] void StreamTimeline::note_break(const Record& record, Arrival arrival, StreamKind kind,
                                                  Duration step, Ticks ticks) {
  const auto ssrc = std::exchange(ssrc_, record.ssrc);
  if (!ssrc) return;
  // Where nothing is missing and the timestamps step by a frame at most, it is the capture's clock that
  // stepped.
  const bool follows = arrival == Arrival::next || arrival == Arrival::uncounted;
  const bool same_pace =
      kind == StreamKind::anc && ticks >= Ticks{0} && to_duration(ticks) <= longest_pause(kind);
  if (follows && same_pace && abs(step) > 1500ms) step = to_duration(ticks);
  const Duration before = now.elapsed;
  now.elapsed = clamp_time(now.elapsed + (step < -1s ? 0ns : step));
  if (arrival == Arrival::after_gap || record.relieved) {
    text.add_blind_spell(before, now.elapsed);
    last_loss = now.elapsed;
  }

  const bool paused = step > 1s && !same_pace;
  const bool new_sender = arrival == Arrival::first || *ssrc != record.ssrc;
  if (arrival == Arrival::first) {
    now.clock.forget();
    events.settle();
  }
  if (step > longest_pause(kind) && arrival != Arrival::after_gap) text.add_pause(now.elapsed);
  if (!paused && !new_sender) return;
  if (!events.has_room_for(EventKind::stream, false)) return;
  const std::string what = *ssrc != record.ssrc
                               ? fmt::format("The SSRC changes from 0x{:08X} to 0x{:08X}", *ssrc, record.ssrc)
                           : new_sender ? "The sender restarts its sequence numbers"
                                        : "The stream is back";
  events.add(
      {EventKind::stream, paused ? fmt::format("{}, after {} without a packet", what, to_text(step)) : what},
      now);
}

void StreamTimeline::set_pace(const FormatTracker& format) {
  const int base = base_for(format.nominal_rate());
  const double period = format.unit_ticks() * format.nominal_rate() / base;
  now.clock.set_pace({base, std::max(static_cast<int>(std::lround(period / format.frame_ticks())), 1),
                      format.frame_ticks(), format.frame_ticks() > format.unit_ticks() ? 2 : 1});
}

}  // namespace ancscope
