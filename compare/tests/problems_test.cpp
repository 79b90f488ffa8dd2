// One cause gives one problem, and doubt is not a pass.
#include "compare/tests/comparing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

TEST_CASE("the findings that follow from lost captions are part of that problem") {
  const Signal in = TestProgramme{}.signal();
  Signal out = in;
  out.drop(kCdpType, 100, 200);
  const Comparison comparison = compared(in, out);
  INFO(said_by(comparison));
  CHECK(only_pair(comparison).findings.appeared == std::vector<std::string>{"cdp.counter"});
  REQUIRE(comparison.problems.size() == 1);
  CHECK(comparison.problems[0].cause == "content-lost");
  CHECK(comparison.problems[0].rules == find_rules("cdp.counter"));
}

TEST_CASE("a gap in a capture is one note for all the types that it cuts") {
  const Signal signal = TestProgramme{}.signal();
  const Comparison comparison = compared(input_of(signal), without_pictures(output_of(signal), 30, 100, 110));
  INFO(said_by(comparison));
  CHECK(std::ranges::count(comparison.problems, "not-proved", &Problem::cause) == 1);
  CHECK(comparison.verdict == Verdict::pass);
}

TEST_CASE(
    "a steady value that differs throughout fails in a long overlap, and is incomplete in a brief one") {
  const Signal in = TestProgramme{}.signal(), out = TestProgramme{.afd = {{0, 9}}}.signal();
  const auto verdict_in = [&](int pictures) {
    return compared(SignalSender{}.packets(in, 0, pictures), kDeviceOutput.packets(out, 0, pictures)).verdict;
  };
  // A delay of half a second either way is allowed for, which is 30 fields.
  CHECK(verdict_in(60) == Verdict::incomplete);
  CHECK(verdict_in(66) == Verdict::fail);
}

TEST_CASE("captures are of the same time if their timestamps say so, whatever their hosts' clocks") {
  const Signal in = TestProgramme{}.signal();
  const Signal out = TestProgramme{.first_time_code = 0}.signal();
  Capture after = output_of(out);
  skew_clock(after, GENERATE(as<std::int64_t>(), 0, 37, -86'400) * kNanosPerSecond);
  const Comparison comparison = compared(input_of(in), after);
  INFO(said_by(comparison));
  CHECK(type_of(comparison, kTimeCodeType).altered > 300);
  CHECK(comparison.verdict == Verdict::fail);
}

TEST_CASE("time code that is put forward is altered, and not early") {
  const TestProgramme programme;
  const Signal out = TestProgramme{.first_time_code = programme.first_time_code + GENERATE(30, 90)}.signal();
  const Comparison comparison = compared(programme.signal(), out);
  INFO(said_by(comparison));
  CHECK(type_of(comparison, kTimeCodeType).matched == 0);
  CHECK(type_of(comparison, kTimeCodeType).altered > 300);
  CHECK(delay_of(type_of(comparison, kCdpType)) == "0");
}

TEST_CASE("a lost packet excuses a missing trigger only near where the other triggers show that it was due") {
  const Signal in = TestProgramme{.triggers = {{100, 1}, {180, 2}, {260, 3}}}.signal();
  Signal out = in;
  out.drop(kTriggerType, 170, 190);
  const auto missing_with_loss_at = [&](int picture) {
    return type_of(compared(input_of(in), without_pictures(output_of(out), 30, picture, picture + 1)),
                   kTriggerType)
        .missing;
  };
  // The allowance is 0.1 s, which is six fields.
  CHECK(missing_with_loss_at(185) == 0);
  CHECK(missing_with_loss_at(189) == 1);
}
