// Which streams belong together, and what is compared when their programmes differ.
#include <fmt/format.h>

#include "compare/tests/comparing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// What the same sender carries an hour later.
TestProgramme later_programme() {
  return {.start = kStart + 3600, .seed = 2, .first_time_code = TestProgramme{}.first_time_code + 107'892};
}

Capture earlier_capture() { return input_of(TestProgramme{}.signal()); }
Capture later_capture() { return input_of(later_programme().signal()); }

Capture with_bad_checksums(Capture capture, std::size_t period) {
  for (std::size_t i = 5; i < capture.size(); i += period) capture[i].anc.back().checksum ^= 1;
  return capture;
}

Capture sent_late(Capture capture) {
  const Capture ptp = PtpLeader{}.packets(capture);
  skew_clock(capture, 3'000'000);
  merge(capture, ptp);
  return capture;
}

using RuleIds = std::vector<std::string>;

}  // namespace

TEST_CASE("many streams with one time code are paired by their captions, in any order") {
  constexpr std::uint32_t kStreams = 24;
  const auto sender = [](int side, std::uint32_t number) {
    return SignalSender{
        flow_of(fmt::format("192.0.2.{}:50040", 10 * side), fmt::format("239.1.40.{}:50040", number + 1)),
        number};
  };
  // The outputs use the groups of the inputs, for other programmes.
  const auto output_number = [](std::uint32_t input) { return (7 * input + 3) % kStreams; };
  Capture before, after;
  for (std::uint32_t number = 0; number < kStreams; ++number) {
    Signal signal = TestProgramme{.pictures = 200, .seed = number}.signal();
    std::ranges::move(sender(1, number).packets(signal, 0, 180), std::back_inserter(before));
    signal.delay(static_cast<int>(number % 4 * 2));
    Capture output = sender(2, output_number(number)).packets(signal, 20, 200);
    skew_clock(output, output_number(number) * 1000);
    std::ranges::move(output, std::back_inserter(after));
  }
  merge(before, {});
  merge(after, {});
  const Comparison comparison = compared(before, after);
  REQUIRE(comparison.pairs.size() == kStreams);
  for (const StreamPair& pair : comparison.pairs) {
    const auto number = static_cast<std::uint32_t>(pair.streams.before.destination().address.low & 0xFF) - 1;
    CHECK(pair.streams.after.legs.front() == sender(2, output_number(number)).flow);
    CHECK(pair.paired_by == PairedBy::content);
    CHECK(differences_of(pair).empty());
  }
  CHECK(comparison.verdict == Verdict::pass);
}

TEST_CASE("two programmes of one sender are paired, but not aligned") {
  const Comparison comparison = compared(earlier_capture(), later_capture());
  INFO(said_by(comparison));
  CHECK_FALSE(only_pair(comparison).aligned);
  CHECK(only_pair(comparison).types.empty());
  CHECK(comparison.verdict == Verdict::pass);
}

TEST_CASE("the time code of another day does not make two programmes one") {
  const TestProgramme next_day{.start = kStart + 86'400, .seed = 2};
  const Comparison comparison = compared(earlier_capture(), input_of(next_day.signal()));
  INFO(said_by(comparison));
  CHECK_FALSE(only_pair(comparison).aligned);
  CHECK(comparison.verdict == Verdict::pass);
}

TEST_CASE("a finding that is new fails, and one that is fixed passes") {
  const Comparison broken = compared(earlier_capture(), with_bad_checksums(later_capture(), 50));
  CHECK(only_pair(broken).findings.appeared == RuleIds{"anc.checksum"});
  CHECK(broken.verdict == Verdict::fail);

  const Comparison mended = compared(with_bad_checksums(earlier_capture(), 50), later_capture());
  CHECK(only_pair(mended).findings.fixed == RuleIds{"anc.checksum"});
  CHECK(only_pair(mended).findings.appeared.empty());
  CHECK(mended.verdict == Verdict::pass);
}

TEST_CASE("a finding is worse only if it is far more frequent") {
  const Capture before = with_bad_checksums(earlier_capture(), 50);
  const Comparison alike = compared(before, with_bad_checksums(later_capture(), 40));
  CHECK(only_pair(alike).findings.worse.empty());
  CHECK(alike.verdict == Verdict::pass);

  const Comparison worse = compared(before, with_bad_checksums(later_capture(), 1));
  CHECK(only_pair(worse).findings.worse == RuleIds{"anc.checksum"});
  CHECK(worse.verdict == Verdict::fail);

  TestProgramme longer = later_programme();
  longer.pictures = 6000;
  const Capture long_capture = SignalSender{}.packets(longer.signal(), 0, longer.pictures);
  CHECK(only_pair(compared(before, with_bad_checksums(long_capture, 50))).findings.worse.empty());
}

TEST_CASE("a rule that one side could not judge is neither new nor fixed") {
  Capture unclocked = earlier_capture();
  skew_clock(unclocked, 987'654'321'000);
  const Capture late = sent_late(later_capture());
  CHECK(only_pair(compared(earlier_capture(), late)).findings.appeared == RuleIds{"timing.late"});
  for (const Comparison& comparison : {compared(unclocked, late), compared(late, unclocked)}) {
    INFO(said_by(comparison));
    CHECK(only_pair(comparison).findings.appeared.empty());
    CHECK(only_pair(comparison).findings.fixed.empty());
    CHECK(only_pair(comparison).findings.unproved == RuleIds{"timing.late"});
    CHECK(comparison.verdict != Verdict::fail);
  }
}

TEST_CASE("packets that the network lost do not fail an update") {
  const Comparison comparison = compared(earlier_capture(), without_pictures(later_capture(), 20, 100, 110));
  INFO(said_by(comparison));
  CHECK(comparison.verdict != Verdict::fail);
}

TEST_CASE("a steady type that is no longer carried fails, but a programme without triggers does not") {
  TestProgramme after = later_programme();
  after.afd.clear();
  const Comparison stripped = compared(earlier_capture(), input_of(after.signal()));
  CHECK(only_pair(stripped).carried_only.before == std::vector<std::string>{"AFD"});
  CHECK(stripped.verdict == Verdict::fail);

  const Comparison gained = compared(input_of(after.signal()), earlier_capture());
  CHECK(only_pair(gained).carried_only.after == std::vector<std::string>{"AFD"});
  CHECK(gained.verdict == Verdict::pass);

  const Capture with_trigger = input_of(TestProgramme{.triggers = {{100, 4021}}}.signal());
  CHECK(compared(with_trigger, later_capture()).verdict == Verdict::pass);
}

TEST_CASE("nothing is paired with a capture that has no stream, or only one of the other standard") {
  const Capture anc = earlier_capture();
  for (const Capture& other : {PtpLeader{}.packets(anc), FmxSender{}.packets()}) {
    const Comparison comparison = compared(anc, other);
    CHECK(comparison.pairs.empty());
    CHECK(comparison.unpaired.before.size() == 1);
    CHECK(comparison.verdict == Verdict::incomplete);
  }
}
