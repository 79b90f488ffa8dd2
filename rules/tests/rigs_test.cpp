// The verdict against the truth, over rigs drawn at random. docs/accuracy.md gives the method.
#include "testdata/rigs.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "rules/tests/judging.hpp"
#include "testdata/lan.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

std::string reasons_of(const Result& result) {
  std::string text = fired(result);
  for (const StreamResult& stream : result.streams) {
    for (const NotJudged& entry : stream.not_judged) text += entry.essential ? "; " + entry.reason : "";
  }
  return text;
}

}  // namespace

TEST_CASE("no rig gives a false failure or a false pass and no fit rig an incomplete") {
  const std::uint64_t first = from_environment("ANCSCOPE_SEED", 0);
  std::map<std::string, int> counts;
  for (std::uint64_t seed = first; seed < first + from_environment("ANCSCOPE_RIGS", 440); ++seed) {
    const Trial trial = draw_trial(seed);
    const Result result = judge(trial.setup, trial.resolution);
    const std::string warned = fired(result, Severity::warning);
    // The step of a clock is the rig's own fault, and is rightly reported.
    const bool cried_wolf =
        !warned.empty() && !(warned.starts_with("capture.time") && !contains(warned, ","));
    const bool stops = trial.conduct == Conduct::stops;
    const char* fault = result.streams.size() != 1              ? "a stream too many or too few"
                        : conforms(trial.conduct) && cried_wolf ? "false failure"
                        : !conforms(trial.conduct) && result.verdict == Verdict::pass ? "false pass"
                        : stops && (result.verdict == Verdict::fail || !contains(warned, "rtp.stopped"))
                            ? "wrong account of a stop"
                        : trial.fit && !stops && result.verdict == Verdict::incomplete
                            ? "incomplete on a fit rig"
                            : nullptr;
    if (fault != nullptr)
      FAIL_CHECK(fmt::format("seed {}: {}; conduct {}; {}; {}", seed, fault, static_cast<int>(trial.conduct),
                             trial.description, reasons_of(result)));
    ++counts[fmt::format("{} rig, sender that {}: {}", trial.fit ? "fit" : "unfit",
                         stops                     ? "stops"
                         : conforms(trial.conduct) ? "conforms"
                                                   : "is at fault",
                         to_text(result.verdict))];
  }
  for (const auto& [what, count] : counts) fmt::print("{:6} {}\n", count, what);
  // Doubt is no answer to everything, even on a poor rig.
  CHECK(2 * counts["unfit rig, sender that is at fault: fail"] >
        counts["unfit rig, sender that is at fault: incomplete"]);
  CHECK(counts["unfit rig, sender that conforms: pass"] > 0);
}

TEST_CASE("a million random and mutated datagrams of a LAN give no stream") {
  std::mt19937_64 random(from_environment("ANCSCOPE_SEED", 0));
  std::size_t datagrams = 0;
  while (datagrams < 1'000'000) {
    // Fewer flows than the engine keeps, so that each is weighed.
    Setup setup{{}};
    for (int i = 0; i < 2000; ++i) {
      const Capture flow = lan_flow(random, kStart * kNanosPerSecond, i % 4 != 0);
      setup.packets.insert(setup.packets.end(), flow.begin(), flow.end());
    }
    datagrams += setup.packets.size();
    for (const StreamResult& stream : judge(setup).streams) {
      std::string bytes;
      for (const Packet& packet : setup.packets)
        bytes += packet.flow == stream.flow ? " " + hex_text(slice(packet.raw, 0, 32)) : "";
      FAIL_CHECK(kind_name(stream.kind) << " in" << bytes);
    }
  }
  // The same engine does find one among them.
  Setup setup{lan_flow(random, kStart * kNanosPerSecond, true)};
  merge(setup.packets, AncSender{}.packets());
  CHECK(judge(setup).streams.size() == 1);
}
