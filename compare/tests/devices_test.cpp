// Random programmes through simulated devices. What is expected comes from the device alone.
#include <fmt/format.h>

#include "compare/tests/comparing.hpp"
#include "testdata/device.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// Gathers where a comparison departs from the truth.
class DeviceAudit {
 public:
  DeviceAudit(const DeviceTrial& trial, const Comparison& comparison) : trial_(trial) {
    const auto ours = std::ranges::find_if(comparison.pairs, [&](const StreamPair& pair) {
      return std::ranges::is_permutation(pair.streams.before.legs, trial.input) &&
             std::ranges::is_permutation(pair.streams.after.legs, trial.output);
    });
    if (!expect(ours != comparison.pairs.end() && ours->aligned, "the two sides are not aligned")) return;
    expect(comparison.pairs.size() == 1 + trial.bystanders, "the number of pairs is wrong");
    for (const StreamPair& pair : comparison.pairs) {
      if (&pair == &*ours) continue;
      expect(pair.streams.before.legs == pair.streams.after.legs && differences_of(pair).empty(),
             "a neighbour differs from itself");
    }
    expect(!ours->changes_format, "the format is said to change");
    for (const TypeComparison& type : ours->types)
      expect(trial.types.contains(type.type.code), "a type is made up");
    for (const auto& [code, truth] : trial.types) {
      const TypeComparison* type = find_type(*ours, code);
      audit_type(fmt::format("{:X}", code), type != nullptr ? *type : TypeComparison{}, truth);
    }
    audit_splices(*ours);
    audit_verdict(comparison);
  }

  const std::string& faults() const { return faults_; }

 private:
  bool expect(bool holds, const std::string& fault) {
    if (!holds) faults_ += fault + "\n";
    return holds;
  }

  void audit_type(const std::string& name, const TypeComparison& type, const TypeTruth& truth) {
    const auto count = [&](const char* what, std::uint64_t reported, const Bounds& bounds) {
      if (!bounds.holds(reported))
        faults_ += fmt::format("{}: {} {}, not {} to {}\n", name, reported, what, bounds.least, bounds.most);
    };
    count("matched", type.matched, truth.matched);
    count("missing", type.missing, truth.missing);
    count("added", type.added, truth.added);
    count("altered", type.altered, truth.altered);
    count("moved", type.moved, truth.moved);
    for (const Side side : kSides) {
      const LinesTruth& lines = side == Side::before ? truth.lines_before : truth.lines_after;
      expect(std::ranges::includes(type.lines[side], lines.least) &&
                 std::ranges::includes(lines.most, type.lines[side]),
             fmt::format("{}: lines {} are {}", name, to_text(side), fmt::join(type.lines[side], " ")));
    }
    expect(type.first_difference.has_value() == (type.missing + type.added + type.altered > 0),
           name + ": the first difference disagrees with the counts");
    audit_delay(name, type, truth);
  }

  void audit_delay(const std::string& name, const TypeComparison& type, const TypeTruth& truth) {
    const double nanoseconds =
        truth.delay_pictures * 1e9 / Signal{trial_.programme.format}.pictures_per_second();
    // Two ticks of the RTP clock, or the lines between two packets of a picture.
    const auto is_right = [&](const Range& delay, double tolerance) {
      return delay.empty() || (std::abs(static_cast<double>(delay.low) - nanoseconds) < tolerance &&
                               std::abs(static_cast<double>(delay.high) - nanoseconds) < tolerance);
    };
    expect(is_right(type.real_delay, trial_.programme.fmx ? 8e6 : 4e5),
           fmt::format("{}: real delay {} to {} ns", name, type.real_delay.low, type.real_delay.high));
    const std::string said = fmt::format("{}: delay {} ({} ns)", name, delay_of(type), type.delay.low);
    if (truth.steady || trial_.timestamp_offset != 0) {
      expect(type.delay.empty() && !type.delay_frames, said + ", which nothing shows");
      return;
    }
    if (!expect(is_right(type.delay, 23e3) && !(truth.delay_shows && type.delay.empty()), said)) return;
    const int frames = truth.delay_pictures / raster_spec(trial_.programme.format).fields();
    if (!type.delay.empty() && !trial_.programme.fmx) expect(delay_of(type) == std::to_string(frames), said);
  }

  // How many frames the triggers are delayed by, beyond the pictures.
  std::optional<double> splice_shift() const {
    if (!trial_.types.contains(kTriggerType) || !trial_.types.contains(kTimeCodeType)) return std::nullopt;
    return (trial_.types.at(kTriggerType).delay_pictures - trial_.types.at(kTimeCodeType).delay_pictures) /
           raster_spec(trial_.programme.format).fields();
  }

  void audit_splices(const StreamPair& pair) {
    const TypeComparison* type = find_type(pair, kTriggerType);
    if (type == nullptr) return;
    for (const TriggerFate& fate : type->triggers) {
      if (fate.outcome != ancscope::Outcome::matched) continue;
      // Where a capture has only the copy, it does not show when the trigger came.
      if (!fate.splice_shift_frames && trial_.types.at(kTriggerType).has_lone_copy) continue;
      expect(fate.splice_shift_frames == splice_shift(),
             fmt::format("{} is shifted by {}", fate.name, fate.splice_shift_frames.value_or(NAN)));
    }
  }

  void audit_verdict(const Comparison& comparison) {
    const bool proved = std::ranges::any_of(trial_.types, [](const auto& each) {
      return each.second.missing.least + each.second.altered.least > 0;
    });
    if (proved) expect(comparison.verdict == Verdict::fail, "it does not fail");
    if (trial_.harms) return;
    expect(comparison.verdict != Verdict::fail, "it fails");
    if (trial_.lossy) return;
    expect(comparison.verdict == Verdict::pass, "it does not pass");
    if (!trial_.transparent) return;
    // A trigger at the edge of a capture is worth a warning, which blames the capture.
    for (const ComparedProblem& problem : comparison.problems)
      expect(problem.severity == Severity::info || problem.cause == "not-proved",
             "a transparent device has a problem: " + problem.headline);
  }

  const DeviceTrial& trial_;
  std::string faults_;
};

// With ANCSCOPE_DEVICES, each test runs so many.
void try_devices(std::uint64_t first_seed, std::uint64_t count, const DeviceOdds& odds) {
#ifdef __SANITIZE_ADDRESS__
  count = count / 10 + 1;
#endif
  const std::uint64_t first = from_environment("ANCSCOPE_SEED", first_seed);
  for (std::uint64_t seed = first; seed < first + from_environment("ANCSCOPE_DEVICES", count); ++seed) {
    const DeviceTrial trial = draw_device(seed, odds);
    const Comparison comparison = compared(trial.before, trial.after);
    const std::string faults = DeviceAudit(trial, comparison).faults();
    if (!faults.empty())
      FAIL_CHECK("seed " << seed << ": " << trial.description << "\n" << faults << said_by(comparison));
  }
  SUCCEED();
}

}  // namespace

TEST_CASE("compare reports exactly what 600 random devices did") { try_devices(0, 600, {}); }

TEST_CASE("compare reports exactly what 150 random devices did to ST 2110-41") {
  try_devices(100'000, 150, {.fmx = true});
}

TEST_CASE("compare reports exactly what 100 random devices did in a plant") {
  try_devices(200'000, 85, {.in_plant = true});
  try_devices(250'000, 15, {.in_plant = true, .fmx = true});
}

TEST_CASE("compare reports nothing of 200 transparent devices") {
  try_devices(300'000, 150, {.transparent = true});
  try_devices(350'000, 25, {.transparent = true, .fmx = true});
  try_devices(380'000, 25, {.transparent = true, .in_plant = true});
}

TEST_CASE("compare claims nothing that 300 devices did not do, near edges and lost packets") {
  try_devices(400'000, 250, {.anywhere = true});
  try_devices(450'000, 50, {.anywhere = true, .fmx = true});
}

TEST_CASE("compare is right about some devices that are seldom drawn") {
  // A neighbour's captions share some words.
  try_devices(380'550, 1, {.transparent = true, .in_plant = true});
  // A dropped trigger is near another, which the input's capture began after.
  try_devices(1'000'344, 1, {.anywhere = true});
  // AFD fits at two offsets, and the clocks suggest neither.
  try_devices(2'000'365, 1, {});
  // Few subtitles are left whole, and the capture clocks differ.
  try_devices(2'000'397, 1, {});
  // Control codes are dropped or altered just before the input's capture ends.
  try_devices(2'000'443, 1, {});
  try_devices(2'000'633, 1, {.anywhere = true});
  // Both captures lose packets, and one of them on two legs.
  try_devices(1'000'594, 1, {.fmx = true});
  // A capture begins within an object, and the next one is dropped.
  try_devices(1'000'787, 1, {.anywhere = true, .fmx = true});
}
