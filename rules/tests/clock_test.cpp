#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

constexpr std::int64_t kHours = 5 * 3600 * kNanosPerSecond + 123'456'789;

// Twenty seconds of 1080i50, in which each packet comes `late` after its deadline.
Setup stream(std::int64_t late, int frames = 500) {
  Setup setup{AncSender{.frames = frames}.packets()};
  // The sender's 20 us are taken back, and T_D added.
  skew_clock(setup.packets, 980'000 + late);
  return setup;
}

Result captured(Setup setup, const std::vector<PtpLeader>& leaders, std::int64_t offset,
                std::int64_t ppm = 0) {
  const Capture streams = setup.packets;
  for (const PtpLeader& leader : leaders) merge(setup.packets, leader.packets(streams));
  skew_clock(setup.packets, offset, ppm);
  return judge(setup);
}

}  // namespace

TEST_CASE("a conforming stream passes and a late one fails on any clock that PTP can measure") {
  struct Rig {
    const char* name;
    std::vector<PtpLeader> ptp;
    std::int64_t offset;
    std::int64_t ppm;
    ClockBase base;
  };
  const Rig rigs[] = {
      {"TAI", {}, 0, 0, ClockBase::tai},
      {"TAI with PTP", {{.jitter = 300}}, 0, 0, ClockBase::tai},
      {"UTC with PTP", {{}}, -37 * kNanosPerSecond, 0, ClockBase::utc},
      {"UTC after another leap second", {{.utc_offset = 38}}, -38 * kNanosPerSecond, 0, ClockBase::utc},
      {"hours off and drifting", {{.jitter = 2000}}, kHours, 40, ClockBase::offset},
      {"one-step with corrections",
       {{.two_step = false, .residence = 400'000}},
       -kHours,
       -40,
       ClockBase::offset},
      {"layer 2 with corrections", {{.layer2 = true, .residence = 400'000}}, kHours, 40, ClockBase::offset},
      {"beside a domain on another time",
       {{.domain = 3}, {.domain = 127, .identity = 9, .error = kHours}},
       kHours,
       40,
       ClockBase::offset},
  };
  for (const Rig& rig : rigs) {
    INFO(rig.name);
    const Result good = captured(stream(-10'000), rig.ptp, rig.offset, rig.ppm);
    CHECK(good.verdict == Verdict::pass);
    CHECK(fired(good).empty());
    CHECK(good.clock.base == rig.base);
    CHECK(good.clock.source == (rig.ptp.empty() ? ClockSource::rtp_timestamps : ClockSource::ptp));
    CHECK(fired(captured(stream(60'000), rig.ptp, rig.offset, rig.ppm)) == "timing.late x 2000");
  }
}

TEST_CASE("without PTP a clock that is off leaves both streams incomplete") {
  for (const std::int64_t late : {-10'000, 60'000}) {
    const Result result = captured(stream(late), {}, kHours, 40);
    CHECK(result.verdict == Verdict::incomplete);
    CHECK(result.clock.base == ClockBase::unlocked);
    CHECK(fired(result).empty());
    CHECK(result.streams.at(0).timing.margin.empty());
    // 40 ppm of 20 s, and half a line between the fields.
    CHECK(abs(result.streams.at(0).timing.spread.value() - 817us) < 3us);
  }
}

TEST_CASE("a clock that looks like UTC shows margins and judges only when told") {
  Setup setup = stream(60'000, 12);
  skew_clock(setup.packets, -37 * kNanosPerSecond);
  const Result unsure = judge(setup);
  CHECK(unsure.verdict == Verdict::incomplete);
  CHECK(unsure.clock.base == ClockBase::utc);
  CHECK(std::abs(unsure.streams.at(0).timing.margin.low + 60'000) <= 1);
  CHECK(contains(reason_for(unsure.streams.at(0), Rule::timing_late), "--clock utc"));
  setup.options["clock"] = "utc";
  CHECK(judge(setup).verdict == Verdict::fail);
  setup.options["clock"] = "unlocked";
  CHECK(judge(setup).verdict == Verdict::pass);
}

TEST_CASE("the report gives grandmaster and domain and offset and drift and scatter") {
  const PtpSummary ptp =
      captured(stream(-10'000), {{.domain = 42, .jitter = 2000}}, kHours, 40).clock.ptp.value();
  CHECK(ptp.grandmaster == kGrandmaster);
  CHECK(ptp.domain == 42);
  CHECK(abs(ptp.offset + Duration{kHours}) < 3us);
  CHECK(std::abs(ptp.drift_ppb - 40'000) < 300);
  CHECK(ptp.scatter > 1us);
  CHECK(ptp.scatter < 4us);
}

TEST_CASE("a packet within the uncertainty of the clock is not failed and the report says so") {
  const Result result = captured(stream(20'000), {{.jitter = 60'000}}, kHours);
  CHECK(fired(result).empty());
  CHECK(result.verdict == Verdict::incomplete);
  CHECK(contains(reason_for(result.streams.at(0), Rule::timing_late), "uncertainty"));
  CHECK(fired(captured(stream(200'000), {{.jitter = 60'000}}, kHours)) == "timing.late x 2000");
  CHECK(captured(stream(0), {{.jitter = 3'000'000}}, kHours).verdict == Verdict::incomplete);
}

TEST_CASE("the SDP chooses among domains that all fit") {
  Setup setup = stream(-10'000, 50);
  const std::vector<PtpLeader> leaders = {{.domain = 5}, {.domain = 6, .identity = 9, .error = 200'000}};
  // Without it, what either domain allows is not failed.
  CHECK(fired(captured(setup, {leaders[1], leaders[0]}, kHours)).empty());
  setup.sdp = replaced(AncSender{}.sdp(), ":127", ":5");
  CHECK(captured(setup, leaders, kHours).clock.ptp.value().domain == 5);
  CHECK(captured(setup, leaders, kHours).verdict == Verdict::pass);
  setup.sdp = replaced(AncSender{}.sdp(), "00-00-5E-FF-FE-00-53-01:127", "00-00-00-00-00-00-00-09:6");
  CHECK(fired(captured(setup, leaders, kHours)) == "timing.late x 200");
}

TEST_CASE("a domain that the senders do not follow fails nothing") {
  Setup setup = stream(-10'000, 100);
  setup.sdp = AncSender{}.sdp();
  for (const std::int64_t error : {std::int64_t{300'000}, kHours}) {
    const Result result = captured(setup, {{.domain = 3, .identity = 9, .error = error}}, 0);
    CHECK(fired(result, Severity::error).empty());
  }
}

TEST_CASE("one delayed Sync does not blunt the verdict") {
  Setup setup = stream(60'000);
  Capture ptp = PtpLeader{.two_step = false}.packets(setup.packets);
  ptp.at(40).time += 500'000;
  merge(setup.packets, ptp);
  CHECK(fired(captured(setup, {}, kHours, 40)) == "timing.late x 2000");
}

TEST_CASE("a step of the capture clock fails nothing") {
  for (const std::int64_t step : {300'000L, 2 * kNanosPerSecond}) {
    for (const std::size_t from : {5U, 700U, 1111U, 2330U}) {
      Setup setup = stream(-10'000);
      merge(setup.packets, PtpLeader{}.packets(setup.packets));
      for (std::size_t frame = from; frame <= setup.packets.size(); ++frame) setup[frame].time += step;
      INFO("a step of " << step << " ns at frame " << from);
      CHECK(fired(captured(setup, {}, kHours)).empty());
    }
  }
}

TEST_CASE("a gap in PTP under a wandering clock fails nothing") {
  Setup setup = stream(-10'000, 1500);
  Capture ptp = PtpLeader{}.packets(setup.packets);
  // PTP stops after ten seconds, and then the oscillator warms up.
  const std::int64_t stop = setup[1].time + 10 * kNanosPerSecond;
  std::erase_if(ptp, [&](const Packet& packet) { return packet.time > stop; });
  setup.each(
      [&](Packet& packet) { packet.time += std::max<std::int64_t>(packet.time - stop, 0) / 1'000'000; });
  merge(setup.packets, ptp);
  CHECK(fired(captured(setup, {}, kHours, 40)).empty());
}

TEST_CASE("of two streams 37 s apart neither is blamed without a known clock") {
  Setup setup;
  Capture on_utc = AncSender{.flow = flow_of("192.0.2.11:5000", "239.1.40.2:5000"), .ssrc = 2}.packets();
  for (Packet& packet : on_utc) packet.timestamp -= 37 * 90000;
  merge(setup.packets, on_utc);
  CHECK(fired(judge(setup)).empty());
  CHECK(judge(setup).verdict == Verdict::incomplete);
}

TEST_CASE("a short capture whose packets are spread over each frame does not show a wrong clock rate") {
  const int frames = GENERATE(range(6, 20));
  INFO(frames);
  Setup setup{AncSender{"1080p50", frames}.packets()};
  // The last packet of each frame comes just before the first of the next.
  setup.each([](Packet& packet) { packet.time += packet.marker ? 19'800'000 : 0; });
  CHECK_FALSE(judge(setup).streams.at(0).has_finding(Rule::rtp_clock_rate));
}
