// Gathers the timeline of one stream as its packets arrive: the time, the time code, the events and the text.
#pragma once

#include "rules/intake/format_evidence.hpp"
#include "rules/intake/sequence.hpp"
#include "rules/intake/text_activity.hpp"
#include "rules/intake/timecode_runs.hpp"

namespace ancscope {

struct StreamTimeline {
  explicit StreamTimeline(std::size_t& events_in_all) : events(events_in_all) {}

  // Before the payload of each packet is read.
  void begin_packet(const Record& record, Arrival arrival, StreamKind kind, const FormatTracker& format) {
    const Duration step = record.arrival - now.time;
    const bool ordinary =
        arrival == Arrival::next && step >= 0ns && step <= longest_pause(kind) && record.ssrc == ssrc_;
    const std::uint32_t timestamp = now.timestamp;
    point_ = record.point;
    out_of_order = arrival == Arrival::late;
    now.frame = record.frame;
    now.time = record.arrival;
    now.timestamp = record.timestamp;
    if (ordinary) {
      now.elapsed += step;
    } else {
      note_break(record, arrival, kind, step, step_between(record.timestamp, timestamp, step));
    }
    if (format.frame_ticks() != now.clock.pace().frame_ticks && format.frame_ticks() > 0) set_pace(format);
  }

  void add_timecode(const TimecodeMark& mark) {
    if (!now.clock.add(mark, now.timestamp)) return;
    events.learn(now);
    if (now.clock.pace().base == 0) return;
    timecode_runs.add(mark.address, now);
    last_timecode = {mark, now.timestamp, now.clock.pace(), {now.frame, now.time, point_}};
    if (!first_timecode || first_timecode->mark.source < mark.source) first_timecode = last_timecode;
  }

  struct TimecodeSample {
    TimecodeMark mark;
    std::uint32_t timestamp = 0;
    TimecodePace pace;
    Stamp stamp;
  };

  // Of the stream's own, once its pace is known.
  std::optional<TimecodeSample> first_timecode;
  std::optional<TimecodeSample> last_timecode;
  TimecodeRuns timecode_runs;
  // The packet that arrived last, and whether later ones came before it.
  Moment now;
  bool out_of_order = false;
  // As Moment::elapsed.
  std::optional<Duration> last_loss;
  EventLog events;
  TextActivity text;

 private:
  void note_break(const Record& record, Arrival arrival, StreamKind kind, Duration step, Ticks ticks);
  void set_pace(const FormatTracker& format);

  std::optional<std::uint32_t> ssrc_;
  PointId point_ = 0;
};

}  // namespace ancscope
