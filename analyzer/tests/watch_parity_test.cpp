// `watch` raises what `check` finds, once, wherever the edges of its windows fall.
#include <fmt/format.h>

#include <random>

#include "analyzer/tests/watching.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

std::vector<std::string> causes_found_in(const Capture& capture, const Settings& settings) {
  Engine engine(settings);
  feed(engine, capture);
  std::vector<std::string> causes;
  for (const Problem& problem : engine.finish().problems) {
    if (!problem.waived && problem.severity > Severity::info) causes.emplace_back(problem.cause);
  }
  std::ranges::sort(causes);
  return causes;
}

AlarmsHeard check_parity(const Capture& capture, const Settings& settings) {
  AlarmsHeard heard = watched(capture, settings);
  INFO(heard.text());
  CHECK(heard.causes() == causes_found_in(capture, settings));
  return heard;
}

// Seeded by the name, so that one more fault does not move the others.
std::mt19937 dice_for(std::string_view name) {
  return std::mt19937(static_cast<std::uint32_t>(
      Fingerprint().add(as_bytes(name)).add(from_environment("ANCSCOPE_SEED", 0)).value()));
}

std::int64_t milliseconds_from(std::mt19937& dice, std::int64_t low, std::int64_t high) {
  return (low + static_cast<std::int64_t>(dice() % static_cast<std::uint32_t>(high - low))) * 1'000'000;
}

// Each in 26 s of a stream.
void watch_faults(bool throughout) {
  for (const Variation& fault : faults()) {
    std::mt19937 dice = dice_for(fault.id);
    Recipe recipe{.raster = &raster_spec(dice() % 2 == 0 ? "1080p25" : "1080p29.97"),
                  .duration = 26 * kNanosPerSecond};
    if (!throughout) recipe.fault_at = milliseconds_from(dice, 1000, 14'000);
    INFO(fault.id << " in " << recipe.raster->name << " at " << recipe.fault_at.value_or(0));
    const Generated made = generated(recipe, &fault, throughout);
    if (fault.id == "anc.format-change" && !throughout) {
      // The stream then differs from its SDP, which stays an alarm when the change itself is past.
      CHECK(watched(made.packets, settings_for(made)).causes() ==
            std::vector<std::string>{"format-change", "sdp-other-format"});
      continue;
    }
    const AlarmsHeard heard = check_parity(made.packets, settings_for(made));
    if (throughout) continue;
    for (const AlarmEvent& event : heard.events) {
      const std::vector<Incident>& incidents = event.alarm.problem.incidents;
      if (event.kind == AlarmEvent::Kind::raised && !incidents.empty())
        CHECK(event.time - incidents.front().time <= 5s);
    }
  }
}

}  // namespace

TEST_CASE("watch raises each fault that happens once, once and within five seconds") { watch_faults(false); }

TEST_CASE("watch raises each fault that goes on throughout, once") { watch_faults(true); }

TEST_CASE("watch raises nothing on the conforming and the awkward streams") {
  for (const char* format : {"1080i59.94", "1080i50", "720p59.94", "1080psf23.98"}) {
    Recipe recipe{.raster = &raster_spec(format),
                  .duration = 24 * kNanosPerSecond,
                  .fmx = true,
                  .dup = true,
                  .vpid = true};
    recipe.breaks = {{7 * kNanosPerSecond}, {18 * kNanosPerSecond}};
    const Generated made = generated(recipe);
    INFO(format);
    check_quiet(watched(made.packets, settings_for(made)));
    check_quiet(watched(made.packets, {}));
  }
  for (const Variation& awkward : awkward_streams()) {
    const Generated made =
        generated({.raster = &raster_spec("1080p25"), .duration = 16 * kNanosPerSecond}, &awkward);
    INFO(awkward.id);
    check_quiet(watched(made.packets, settings_for(made)));
  }
}

// These are too short to stretch, so the watching begins earlier, by so much that a window ends somewhere in
// each.
TEST_CASE("watch raises what check finds in each scenario, with the edge of a window in it") {
  for (const Scenario& scenario : all_scenarios()) {
    Setup setup = scenario.setup();
    const auto [first, last] = std::ranges::minmax(setup.packets, {}, &Packet::time);
    // In a longer one, no window has all that check has.
    if (last.time - first.time > 3 * kNanosPerSecond) continue;
    std::mt19937 dice = dice_for(scenario.rule + scenario.name);
    Packet lead{.time = setup.packets.front().time - 4 * kNanosPerSecond +
                        milliseconds_from(dice, 0, (last.time - first.time) / 1'000'000 + 1),
                .flow = flow_of("203.0.113.1:5353", "203.0.113.2:5353"),
                .body = Packet::Body::raw_udp};
    Capture capture;
    for (; lead.time < setup.packets.front().time; lead.time += kNanosPerSecond / 2) capture.push_back(lead);
    capture.insert(capture.end(), setup.packets.begin(), setup.packets.end());
    INFO(scenario.rule << ": " << scenario.name);
    check_parity(capture, settings_of(setup));
  }
}
