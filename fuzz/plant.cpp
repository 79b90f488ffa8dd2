// The target "plant". Its input is not a capture but a run of choices, from which it builds one that a user
// might bring: a conforming plant, a scenario or a noisy rig, always among video and audio. The choices that
// are left over let things go wrong with it. So every input is well formed enough to reach the rules.
#include "testdata/plant.hpp"

#include "analyzer/content/transcripts.hpp"
#include "fuzz/mishaps.hpp"
#include "fuzz/promises.hpp"
#include "fuzz/targets.hpp"
#include "rules/tests/feeding.hpp"
#include "testdata/rigs.hpp"

namespace ancscope::fuzz {
namespace {

using namespace testdata;

enum class Basis : std::uint8_t { conforming, scenario, rig };
// As `check`, `check` on two cores, `check --html` and the plugin run the engine. In the last, the user has
// also named a flow with "Decode As".
enum class FrontEnd : std::uint8_t { check, threaded, html, plugin, decode_as };

constexpr int kMostMishaps = 12;
// Mishaps that copy packets would otherwise make an input take minutes.
constexpr std::size_t kMostPackets = 6000;
constexpr unsigned kRigs = 65536;

Plant draw(Basis basis, Choices& choices) {
  if (basis == Basis::conforming) return draw_plant(choices.among(raster_specs()), choices);
  const unsigned number = choices.below(kRigs);
  Plant plant{basis == Basis::rig ? draw_trial(number).setup
                                  : all_scenarios()[number % all_scenarios().size()].setup()};
  // The first choice is the format of most scenarios.
  add_essence(plant, choices.flag() ? choices.among(raster_specs()) : raster_spec("1080i50"), choices);
  return plant;
}

// Gives an SDP of several sessions as two files of a folder.
void split_sdp(std::string_view text, Settings& settings) {
  const std::size_t second = text.find("v=0", 1);
  if (second == std::string_view::npos) return;
  settings.sdp = {{parse_sdp("a.sdp", as_bytes(text.substr(0, second))), true},
                  {parse_sdp("b.sdp", as_bytes(text.substr(second))), true}};
}

Result judge(const Setup& setup, FrontEnd front_end, bool with_reports) {
  Settings settings = settings_of(setup);
  split_sdp(setup.sdp, settings);
  settings.payload_thread = front_end == FrontEnd::threaded;
  settings.plots = front_end == FrontEnd::html;
  TranscriptMaker transcripts(settings);
  Listener listener;
  Observer* const live = front_end >= FrontEnd::plugin ? &listener : nullptr;
  Engine engine(settings, {settings.plots ? &transcripts : live, live});
  if (front_end == FrontEnd::decode_as)
    engine.assume(setup.packets.back().flow,
                  setup.packets.size() % 2 == 0 ? StreamKind::anc : StreamKind::fmx);
  feed(engine, setup.packets);
  if (live != nullptr) engine.kind_of(setup.packets.back().flow);
  Result result = engine.finish(live);
  if (with_reports) write_reports(result, settings, transcripts.finish());
  return result;
}

}  // namespace

bool run_plant(Bytes input) {
  Choices choices(input);
  const auto basis = static_cast<Basis>(choices.below(3));
  const auto front_end = static_cast<FrontEnd>(choices.below(5));
  Plant plant = draw(basis, choices);
  int mishaps = 0;
  for (; !choices.used_up() && mishaps < kMostMishaps && plant.setup.packets.size() < kMostPackets; ++mishaps)
    suffer_mishap(plant.setup, choices);
  const Result result = judge(plant.setup, front_end, gets_reports(input));
  if (basis == Basis::conforming && mishaps == 0 && !plant.contrived && front_end != FrontEnd::decode_as) {
    insist(result.streams.size() == plant.streams.size(),
           "a stream is missed, or other essence is taken for one");
    insist(result.verdict == Verdict::pass, "a conforming plant does not pass");
  }
  return true;
}

// Each raster, each scenario and each kind of rig, with the plainest video beside it.
std::vector<Buffer> plant_seeds() {
  std::vector<Buffer> seeds;
  const auto add = [&](Basis basis, std::size_t count, int size) {
    for (std::size_t number = 0; number < count; ++number) {
      Buffer& seed =
          seeds.emplace_back(Buffer{static_cast<std::uint8_t>(basis), static_cast<std::uint8_t>(number)});
      put(seed, number, size);
    }
  };
  add(Basis::conforming, raster_specs().size(), 1);
  add(Basis::scenario, all_scenarios().size(), 2);
  add(Basis::rig, 44, 2);
  return seeds;
}

}  // namespace ancscope::fuzz
