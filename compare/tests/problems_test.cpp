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
