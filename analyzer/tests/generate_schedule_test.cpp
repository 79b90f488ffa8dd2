// The parts of `generate --send` that need no network. No test may step the clock, so the readings are made
// up.
#include "analyzer/generate/send/lateness.hpp"
#include "analyzer/generate/send/schedule.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// A schedule that has begun, 10 ms before the packet of `frame` is due.
struct RunningSchedule {
  explicit RunningSchedule(const RasterSpec& spec) : raster(spec) { after(0s, 0s); }

  SendSchedule::Upset after(Duration elapsed, Duration step) {
    reading = {reading.time + (elapsed + step).count(), reading.origin + step};
    return schedule.follow(reading, raster.start_of(frame));
  }

  Duration wait() const { return Duration{schedule.due(raster.start_of(frame)) - reading.time}; }

  // Whether the next packets are due at the start of a frame, and have that frame's timestamp.
  bool is_on_frames() const {
    for (std::int64_t made = frame; made < frame + 32; ++made) {
      Buffer rtp = udp_payload_of({.timestamp = raster.timestamp(made, 1)});
      schedule.restamp(rtp);
      const std::int64_t due = schedule.due(raster.start_of(made)), sent = raster.frames_in(due);
      if (std::abs(due - raster.start_of(sent)) > 1 || be32(rtp, 4) != raster.timestamp(sent, 1))
        return false;
    }
    return true;
  }

  const RasterSpec& raster;
  std::int64_t frame = raster.frame_at(kStart);
  ClockReading reading{raster.start_of(frame) - 10'000'000, 1000h};
  SendSchedule schedule{raster};
};

}  // namespace

TEST_CASE("a sent stream goes on at once after a step of the clock or a suspension, in every raster") {
  const std::pair<Duration, Duration> upsets[] = {
      {0s, 37s}, {0s, -37s}, {0s, 24h * 365 * 50}, {0s, -24h * 365 * 50}, {200ms, 0s}, {72h, 0s}, {5s, -1h}};
  for (const RasterSpec& raster : raster_specs()) {
    for (const auto& [elapsed, step] : upsets) {
      INFO(raster.name << ", " << elapsed.count() << ", " << step.count());
      RunningSchedule running(raster);
      const SendSchedule::Upset upset = running.after(elapsed, step);
      CHECK(upset.step == step);
      CHECK((upset.held_up > 0s) == (elapsed > 0s));
      CHECK(running.wait() > 0s);
      CHECK(running.wait() < 200ms);
      CHECK(running.is_on_frames());
    }
  }
}

TEST_CASE("a short delay or a small step of the clock does not move a sent stream") {
  RunningSchedule running(raster_spec("1080p23.98"));
  CHECK(running.after(0s, 200us).step == 0s);
  CHECK(running.after(0s, -50200us).step == -50200us);
  CHECK(running.wait() == 60ms);
  CHECK(running.after(160ms, 0s).held_up == 0s);
  CHECK(running.wait() == -100ms);
  CHECK(running.after(1ms, 0s).held_up == 101ms);
}

TEST_CASE("percentiles of lateness are never understated") {
  Lateness lateness;
  for (int i = 1; i <= 1000; ++i) lateness.add(i * 1us + 1ns);
  CHECK(lateness.percentile(5) == 51us);
  CHECK(lateness.percentile(50) == 510us);
  CHECK(lateness.percentile(99) == 1000us);
  CHECK(lateness.percentile(100) == 1000us + 1ns);
  lateness.add(24h * 365 * 100);
  CHECK(lateness.worst() == 24h * 365 * 100);
  CHECK(lateness.count() == 1001);
}
