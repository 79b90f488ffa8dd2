// Delays, and what makes them hard to find.
#include "compare/tests/comparing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

Signal delayed_by(Signal signal, int pictures) {
  signal.delay(pictures);
  return signal;
}

Capture beside_ptp(Capture capture) {
  merge(capture, PtpLeader{}.packets(capture));
  return capture;
}

// Whether each delay is within 0.1 ms of so many fields of 1080i59.94.
bool lasts_fields(const Range& delay, int fields) {
  const std::int64_t expected = std::int64_t{fields} * 1'001'000'000 / 60;
  return !delay.empty() && delay.low > expected - 100'000 && delay.high < expected + 100'000;
}

}  // namespace

TEST_CASE("a synchroniser that drops a frame loses that frame and no more") {
  const Signal in = TestProgramme{.user_data = true}.signal();
  Signal out = in;
  std::erase_if(out.things, [](const Thing& thing) { return thing.picture / 2 == 85; });
  for (Thing& thing : out.things) thing.picture += thing.picture < 170 ? 6 : 4;
  const Comparison comparison = compared(in, out);
  INFO(said_by(comparison));
  // AFD is in every field on both sides, so it may or may not be counted.
  CHECK(type_of(comparison, kAfdType).missing <= 2);
  for (const auto& [code, count] : {std::pair{kTimeCodeType, 2U}, {kCdpType, 1U}, {kUserType, 1U}}) {
    const TypeComparison& type = type_of(comparison, code);
    INFO(type.name);
    CHECK(type.missing == count);
    CHECK(type.added + type.altered == 0);
    CHECK(delay_of(type) == "2 to 3");
  }
  CHECK(comparison.verdict == Verdict::fail);
}

TEST_CASE("a synchroniser that repeats a frame adds that frame and loses nothing") {
  const Signal in = TestProgramme{.user_data = true}.signal();
  Signal out = in;
  out.things.clear();
  for (Thing thing : in.things) {
    const int picture = thing.picture;
    for (const int delay : {4, 6}) {
      thing.picture = picture + delay;
      if (delay == 4 ? picture < 172 : picture >= 170) out.things.push_back(thing);
    }
  }
  const Comparison comparison = compared(in, out);
  INFO(said_by(comparison));
  for (const TypeComparison& type : only_pair(comparison).types) CHECK(type.missing + type.altered == 0);
  for (const auto& [code, count] : {std::pair{kTimeCodeType, 2U}, {kCdpType, 1U}, {kUserType, 1U}}) {
    const TypeComparison& type = type_of(comparison, code);
    INFO(type.name);
    CHECK(type.added == count);
    CHECK(delay_of(type) == "2 to 3");
  }
}

TEST_CASE("captions that loop are aligned with the turn that they came from") {
  TestProgramme programme{.captions = {"TEST ONE", "TEST TWO"}};
  SECTION("beside time code") {}
  SECTION("alone") { programme.time_code = false; }
  const Signal in = programme.signal();
  Signal out = delayed_by(in, 4);
  out.delay(kCdpType, 6);
  out.renumber(9);
  const Comparison whole = compared(in, out);
  INFO(said_by(whole));
  CHECK(differences_of(whole).empty());
  CHECK(delay_of(type_of(whole, kCdpType)) == "5");
  out.drop(kCdpType, 176, 182);
  const Comparison holed = compared(in, out);
  CHECK(differences_of(holed) == "6101 missing 3");
  CHECK(delay_of(type_of(holed, kCdpType)) == "5");
}

TEST_CASE("RTP timestamps may wrap in either capture, or between the two") {
  // The 90 kHz clock wraps 0.62 s after this second.
  constexpr std::int64_t kWrap = (kStart * 90000 / (1LL << 32) + 1) * (1LL << 32) / 90000;
  for (const auto& [start, first_after] : {std::pair{kWrap - 2, 30}, {kWrap, 100}, {kWrap - 5, 30}}) {
    const Signal in = TestProgramme{.start = start}.signal();
    Signal out = delayed_by(in, 4);
    out.drop(kCdpType, 200, 204);
    const Capture before = SignalSender{}.packets(in, 0, 360);
    REQUIRE(before.back().timestamp < before.front().timestamp);
    const Comparison comparison = compared(before, kDeviceOutput.packets(out, first_after, 300));
    CHECK(differences_of(comparison) == "6101 missing 2");
    CHECK(delay_of(type_of(comparison, kTimeCodeType)) == "2");
  }
}

TEST_CASE("a trigger that a capture lost is not the device's doing") {
  const Signal in = TestProgramme{.triggers = {{100, 4021}, {180, 4022}, {260, 4023}}}.signal();
  const Signal out = delayed_by(in, 4);
  const Comparison unseen = compared(input_of(in), without_pictures(output_of(out), 30, 184, 185));
  INFO(said_by(unseen));
  CHECK(differences_of(unseen).empty());
  CHECK(type_of(unseen, kTriggerType).matched == 2);
  CHECK(type_of(unseen, kTriggerType).unproved == 1);
  CHECK(unseen.verdict != Verdict::fail);

  const Comparison unsent = compared(without_pictures(input_of(in), 20, 180, 181), output_of(out));
  CHECK(differences_of(unsent).empty());
  CHECK(unsent.verdict != Verdict::fail);
}

TEST_CASE("one capture of both sides gives the delay in real time") {
  const Signal in = TestProgramme{}.signal();
  Signal out = delayed_by(in, 4);
  out.delay(kCdpType, 8);
  Capture both = input_of(in);
  merge(both, output_of(out));
  skew_clock(both, 123'456'789'000);
  const Endpoint from = SignalSender{}.flow.destination, to = kDeviceOutput.flow.destination;
  const Comparison comparison = compared_within(both, {.pairs = {{from, {to.address, 0}}}});
  CHECK(comparison.one_capture);
  CHECK(only_pair(comparison).paired_by == PairedBy::option);
  CHECK(differences_of(comparison).empty());
  CHECK(lasts_fields(type_of(comparison, kTimeCodeType).real_delay, 4));
  CHECK(lasts_fields(type_of(comparison, kCdpType).real_delay, 12));
  CHECK(type_of(comparison, kAfdType).real_delay.empty());
  CHECK(comparison.verdict == Verdict::pass);

  CHECK(delay_of(type_of(compared_within(both, {.pairs = {{to, from}}}), kTimeCodeType)) == "-2");
  CHECK_THROWS_AS(compared_within(both, {.pairs = {{from, {to.address, 9}}}}), InputError);
}

TEST_CASE("a device that keeps its input's timestamps shows its delay only in real time") {
  const Signal signal = TestProgramme{}.signal();
  Capture both = output_of(signal);
  skew_clock(both, 50'050'000);
  merge(both, input_of(signal));
  const Comparison comparison =
      compared_within(both, {.pairs = {{SignalSender{}.flow.destination, kDeviceOutput.flow.destination}}});
  CHECK(delay_of(type_of(comparison, kCdpType)) == "0");
  CHECK(lasts_fields(type_of(comparison, kCdpType).real_delay, 3));
}

TEST_CASE("two captures give the delay in real time if both have PTP, whatever their own clocks say") {
  const Signal in = TestProgramme{}.signal();
  Capture before = beside_ptp(input_of(in));
  Capture after = beside_ptp(output_of(delayed_by(in, 4)));
  skew_clock(before, -4'321'000'000);
  skew_clock(after, 987'654'321'000);
  CHECK(lasts_fields(type_of(compared(before, after), kCdpType).real_delay, 4));

  std::erase_if(after, [](const Packet& packet) { return packet.body != Packet::Body::anc; });
  const Comparison one_clock = compared(before, after);
  CHECK(type_of(one_clock, kCdpType).real_delay.empty());
  CHECK(delay_of(type_of(one_clock, kCdpType)) == "2");
}

TEST_CASE("a delay fails only if it is over the user's limit") {
  const Signal in = TestProgramme{}.signal();
  Signal out = delayed_by(in, 4);
  out.delay(kCdpType, 8);
  CHECK(compared(in, out).verdict == Verdict::pass);
  CHECK(compared(in, out, {.max_delay_frames = 6}).verdict == Verdict::pass);
  const Comparison over = compared(in, out, {.max_delay_frames = 5.99});
  CHECK(over.verdict == Verdict::fail);
  CHECK(differences_of(over).empty());
  CHECK(over.problems.at(0).type.value().code == kCdpType);
  CHECK(compared(in, in, {.max_delay_frames = 0}).verdict == Verdict::pass);
}

TEST_CASE("a limit on a delay that cannot be measured is not said to be kept") {
  const Signal in = TestProgramme{}.signal();
  SignalSender free_running = kDeviceOutput;
  free_running.timestamp_offset = 0x6000'0000;
  Capture after = free_running.packets(delayed_by(in, 20), 30, 356);
  skew_clock(after, 987'654'321'000);
  CHECK(compared(input_of(in), after, {.max_delay_frames = 2}).verdict == Verdict::incomplete);
}

TEST_CASE("a long delay is found") {
  const Signal in = TestProgramme{.pictures = 1200, .triggers = {{300, 1}, {500, 2}}}.signal();
  Signal out = delayed_by(in, 420);
  out.delay(kCdpType, 120);
  const Comparison comparison =
      compared(SignalSender{}.packets(in, 0, 1200), kDeviceOutput.packets(out, 560, 1200));
  CHECK(differences_of(comparison).empty());
  CHECK(delay_of(type_of(comparison, kTimeCodeType)) == "210");
  CHECK(delay_of(type_of(comparison, kCdpType)) == "270");
  CHECK(type_of(comparison, kTriggerType).matched == 2);
}
