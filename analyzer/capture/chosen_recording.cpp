#include "analyzer/capture/chosen_recording.hpp"

#include "analyzer/capture/part_filter.hpp"

namespace ancscope {

ChosenRecording::ChosenRecording(const std::vector<std::string>& paths, const Settings& settings, Needs needs)
    : settings_(settings),
      name_(display_name(paths.front())),
      progress_(needs.progress),
      hashes_(needs.hashed_bytes > 0 ? std::make_unique<FileHashes>(paths, needs.hashed_bytes) : nullptr),
      supplies_(supplies_of(paths, hashes_.get())) {
  const bool measures = settings.part.needs_time_of_day();
  if (needs.rereading || measures) std::ranges::for_each(supplies_, make_rereadable);
  if (measures) whole_ = measure_whole();
}

// By the same clock as a report on the whole capture, so that the times in that report can be given back.
std::optional<CaptureSpan> ChosenRecording::measure_whole() const {
  Settings plain = settings_;
  plain.plots = false;
  Engine engine(plain);
  Feeder feeder(engine);
  read_recording(supplies_, feeder, progress_);
  feeder.finish(name_);
  const Result result = engine.finish();
  if (result.packets == 0) return {};
  const Duration first = result.first_time.time_since_epoch();
  const UtcTime utc = result.clock.utc_at(result.first_time).value_or(UtcTime{first});
  return CaptureSpan{result.first_time, result.last_time, utc.time_since_epoch() - first};
}

void ChosenRecording::read(RecordingSink& sink, void (*before_reading)()) {
  if (settings_.part.is_whole()) return read_recording(supplies_, sink, progress_, before_reading);
  PartFilter filter(sink, settings_, whole_);
  read_recording(supplies_, filter, progress_, before_reading);
  filter.finish(name_);
}

Shortfalls ChosenRecording::feed(Engine& engine) {
  Feeder feeder(engine);
  read(feeder, stop_reading_on_interrupt);
  return feeder.finish(name_);
}

}  // namespace ancscope
