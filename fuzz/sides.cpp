// The target "sides". Its input is a run of choices, from which it builds a programme and lets things go
// wrong with it on each side of a device. The two are compared, and the second is watched.
#include <nlohmann/json.hpp>
#include <random>

#include "analyzer/watch/alarm_log.hpp"
#include "analyzer/watch/capture_clock.hpp"
#include "compare/compare.hpp"
#include "fuzz/mishaps.hpp"
#include "fuzz/promises.hpp"
#include "fuzz/targets.hpp"
#include "reports/comparison/comparison_report.hpp"
#include "rules/tests/feeding.hpp"
#include "testdata/programme.hpp"

namespace ancscope::fuzz {
namespace {

using namespace testdata;

constexpr int kMostMishapsOnASide = 6;
constexpr std::size_t kMostPacketsOnASide = 3000;

struct AlarmChecker final : WatchListener {
  void alarm(const AlarmEvent& event) override {
    insist(nlohmann::json::accept(alarm_json(event)), "an alarm is not JSON");
    insist(alarm_text(event, {}).find('\n') == std::string::npos, "an alarm is not one line");
  }
};

Capture side_of(TestProgramme programme, const SignalSender& sender, Choices& choices) {
  programme.format = choices.flag() ? programme.format : choices.flag() ? "720p59.94" : "1080p25";
  const auto first = static_cast<int>(choices.below(100));
  Setup setup{sender.packets(programme.signal(), first, first + 1 + static_cast<int>(choices.below(250)))};
  for (unsigned left = choices.below(kMostMishapsOnASide);
       left > 0 && !setup.packets.empty() && setup.packets.size() < kMostPacketsOnASide; --left)
    suffer_mishap(setup, choices);
  return std::move(setup.packets);
}

void hear_side(ComparisonInput& input, const Capture& capture, const Settings& settings) {
  Engine engine(settings, {.packets = &input});
  feed(engine, capture);
  input.conclude(engine.finish());
}

void write_comparison(const Comparison& comparison, const Settings& settings) {
  std::string json;
  write_comparison_json({comparison, settings}, [&](std::string_view piece) { json += piece; });
  insist(nlohmann::json::accept(json), "a comparison is not JSON");
  write_comparison_junit({comparison, settings}, [](std::string_view) {});
  write_comparison_html({comparison, settings}, [](std::string_view) {});
  comparison_text({comparison, settings}, false);
}

void watch_side(const Capture& capture) {
  AlarmChecker checker;
  Watcher watcher({}, {&checker});
  CaptureClock clock(watcher);
  PacketNumber number = 0;
  for (const Packet& packet : capture) {
    const Buffer bytes = captured_bytes(packet);
    clock.add({{.number = ++number, .time = CaptureTime{clamp_time(Duration{packet.time})}, .bytes = bytes}});
  }
  clock.flush();
  watcher.advance(watcher.now() + kWindowLength + kWindowStep);
  watcher.finish();
}

}  // namespace

bool run_sides(Bytes input) {
  Choices choices(input);
  const TestProgramme programme{.format = choices.flag() ? "1080i50" : "1080i59.94",
                                .fmx = choices.below(4) == 0,
                                .time_code = choices.flag(),
                                .afd = {{0, 8}, {static_cast<int>(choices.below(250)), 9}},
                                .triggers = {{60, 1}, {static_cast<int>(choices.below(250)), 2}},
                                .copies = choices.flag(),
                                .user_data = choices.flag()};
  const Capture first = side_of(programme, {}, choices), second = side_of(programme, kDeviceOutput, choices);
  const Settings settings;
  ComparisonInput before("before"), after("after"), again("again");
  hear_side(before, first, settings);
  hear_side(after, second, settings);
  hear_side(again, second, settings);
  write_comparison(compare(before, after, settings, {.max_delay_frames = 2}), settings);
  insist(compare(after, again, settings, {}).verdict != Verdict::fail, "a capture differs from itself");
  watch_side(second);
  return true;
}

std::vector<Buffer> sides_seeds() {
  constexpr std::size_t kSeeds = 24, kChoices = 120;
  std::mt19937 random(kSeeds);
  std::vector<Buffer> seeds(kSeeds, Buffer(kChoices));
  for (Buffer& seed : seeds) std::ranges::generate(seed, [&] { return static_cast<std::uint8_t>(random()); });
  return seeds;
}

}  // namespace ancscope::fuzz
