// Each sender's verdict against its truth, over plants drawn at random. docs/accuracy.md gives the method.
#include "testdata/plant_rigs.hpp"

#include <fmt/format.h>

#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// What the report says of one sender, by the worst of its legs.
struct Outcome {
  Verdict verdict = Verdict::pass;
  // Its warnings and errors.
  std::string blame;
  std::size_t legs = 0;
};

Outcome outcome_of(const PlantSender& sender, const Result& result, bool most_conform) {
  Outcome outcome;
  for (const StreamResult& stream : result.streams) {
    if (std::ranges::count(sender.destinations, stream.flow.destination) == 0) continue;
    ++outcome.legs;
    outcome.verdict = std::max(outcome.verdict, stream.verdict);
    for (const Finding& finding : stream.findings) {
      // Loss that no other sender shares is the network's, as far as the capture shows. And a majority that
      // is wrong outvotes a sender that is right, which is why that is only a warning.
      const bool is_fair =
          finding.rule == Rule::rtp_loss || (finding.rule == Rule::rtp_offset && !most_conform);
      if (finding.severity >= Severity::warning && !is_fair)
        outcome.blame += fmt::format("{} x {} at {}: {} ", info(finding.rule).id, finding.count,
                                     finding.examples.front().frame, finding.message);
    }
  }
  return outcome;
}

class PlantScore {
 public:
  void add(std::uint64_t seed) {
    const PlantTrial trial = draw_plant_trial(seed);
    const Result result = judge(trial.setup);
    const bool witnessed = trial.devices > 1 && !trial.stalls_unwitnessed;
    const auto at_fault =
        std::ranges::count_if(trial.senders, [](const PlantSender& each) { return !conforms(each.conduct); });
    for (const PlantSender& sender : trial.senders) {
      const Outcome outcome = outcome_of(sender, result, 2 * at_fault < std::ssize(trial.senders));
      const bool good = conforms(sender.conduct);
      const char* fault = outcome.legs != sender.destinations.size()    ? "a stream too many or too few"
                          : !good && outcome.verdict == Verdict::pass   ? "false pass"
                          : good && witnessed && !outcome.blame.empty() ? "false failure"
                                                                        : nullptr;
      if (fault != nullptr)
        FAIL_CHECK(fmt::format("seed {}: {} of {}: {}; {}", seed, fault, to_text(sender.destinations[0]),
                               outcome.blame, trial.description));
      const std::string rig = !trial.has_clock       ? "no clock"
                              : is_noisy(trial.host) ? "noisy host"
                                                     : "quiet host";
      const char* company = trial.devices == 1 ? "alone" : witnessed ? "with others" : "stalls unwitnessed";
      count(fmt::format("{}, {}, {}", company, rig, good ? "conforms" : "at fault"), outcome.verdict);
      if (sender.miss < kMilli || !is_noisy(trial.host) || trial.senders.size() < 3 || !trial.has_clock)
        continue;
      count(kAlwaysLate, outcome.verdict);
      count(fmt::format("always late by {:2} ms", sender.miss / kMilli), outcome.verdict);
      count(fmt::format("always late, on host {}, {} PTP", static_cast<int>(trial.host),
                        trial.has_ptp ? "with" : "without"),
            outcome.verdict);
    }
  }

  void print() const {
    fmt::print("{:>7}{:>11}{:>7}\n", "pass", "incomplete", "fail");
    for (const auto& [what, row] : rows_) fmt::print("{:7}{:11}{:7}  {}\n", row[0], row[1], row[2], what);
  }

  double share_of_late_that_fail() {
    const auto& row = rows_[kAlwaysLate];
    return static_cast<double>(row[2]) / (row[0] + row[1] + row[2]);
  }

 private:
  static constexpr const char* kAlwaysLate =
      "always late by 1 ms or more, on a noisy host with a clock and three senders";
  static constexpr std::int64_t kMilli = 1'000'000;

  void count(const std::string& what, Verdict verdict) { ++rows_[what][static_cast<std::size_t>(verdict)]; }

  // By Verdict.
  std::map<std::string, std::array<int, 3>> rows_;
};

}  // namespace

TEST_CASE("no plant gives a false pass, or a false failure that another sender could have prevented") {
  const std::uint64_t first = from_environment("ANCSCOPE_SEED", 0);
  PlantScore score;
  for (std::uint64_t seed = first; seed < first + from_environment("ANCSCOPE_PLANTS", 120); ++seed)
    score.add(seed);
  score.print();
  CHECK(score.share_of_late_that_fail() >= 0.95);
}
