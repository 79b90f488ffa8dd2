// Captures of up to 400 days, in which every counter of the packets wraps many times.
#include "rules/context/pace.hpp"
#include "rules/tests/judging.hpp"
#include "testdata/long_capture.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

constexpr std::int64_t kHourInSeconds = 3600;

// "rtp.loss x N" for the packets that an AncSender sent from the first to the last of the capture, less those
// in it.
std::string loss_between_bursts(const LongCapture& plan, const std::string& format) {
  const RasterSpec& raster = raster_spec(format);
  const std::int64_t frames = raster.frame_at(plan.start_of(plan.bursts - 1)) - raster.frame_at(kStart) -
                              std::int64_t{plan.bursts - 1} * plan.length;
  return fmt::format("rtp.loss x {}", frames * raster.fields() * 2);
}

// A sender that pauses, so that its second burst starts so many seconds after its first. No number is
// missing.
Setup paused_for(std::int64_t seconds) {
  Setup setup{AncSender{"1080p25"}.packets()};
  append(setup, {.format = "1080p25", .start = kStart + seconds});
  return setup;
}

// Of a packet each half second, from a clock of `hertz` that the capture clock gains on by `ppm`.
TimestampSamples steady_samples(std::int64_t hertz, std::int64_t packets, std::int64_t ppm) {
  TimestampSamples samples(0, false);
  for (std::int64_t i = 0; i < packets; ++i) {
    const CaptureTime time{std::chrono::seconds{kStart} + i * (500'000'000ns + ppm * 500ns)};
    samples.add({static_cast<PacketNumber>(i + 1), time}, static_cast<std::uint32_t>(i * hertz / 2));
  }
  return samples;
}

}  // namespace

TEST_CASE("long: bursts of ANC have only the loss between them, and it is counted exactly") {
  const LongCapture plan;
  for (const char* format : {"1080i50", "1080i59.94", "1080psf23.98", "1080p119.88"}) {
    INFO(format);
    const Result result = judge({plan.anc(format)});
    CHECK(fired(result) == loss_between_bursts(plan, format));
    const StreamResult& stream = result.streams.at(0);
    CHECK(to_text(stream.format) == format);
    CHECK(stream.clock.presumed);
    CHECK(stream.timing.judged == stream.packets);
    CHECK(stream.timing.undecided == 0);
    CHECK(reason_for(stream, Rule::rtp_clock_rate).empty());
    CHECK(std::ranges::count(stream.events, EventKind::timecode, &Event::kind) == 0);
  }
}

TEST_CASE("long: one frame of ANC a day is loss, and no broken sequence number") {
  const LongCapture plan{400, 1};
  for (const char* format : {"1080p25", "1080i59.94"}) {
    INFO(format);
    Setup setup{plan.anc(format)};
    CHECK(fired(judge(setup)) == loss_between_bursts(plan, format));
    setup.sdp = AncSender{format}.sdp();
    CHECK(fired(judge(setup)) == loss_between_bursts(plan, format));
  }
}

TEST_CASE("long: a sender that sends one frame a day misses the keep-alive of all the others") {
  const LongCapture plan{400, 1};
  for (const char* format : {"1080p25", "1080i59.94"}) {
    INFO(format);
    const RasterSpec& raster = raster_spec(format);
    Setup setup{plan.anc(format), AncSender{format}.sdp()};
    renumber(setup.packets);
    const std::int64_t unsent = raster.frame_at(plan.start_of(399)) - raster.frame_at(kStart) - 399;
    CHECK(fired(judge(setup)) == fmt::format("anc.keep-alive x {}", unsent * raster.fields()));
  }
}

TEST_CASE("long: a late packet on day 399 is measured to the nanosecond, with PTP and video or without") {
  const LongCapture plan{21};
  for (const char* format : {"1080i50", "1080i59.94"}) {
    for (const bool with_company : {false, true}) {
      INFO(format << (with_company ? " with PTP and video" : ""));
      const RasterSpec& raster = raster_spec(format);
      Setup setup{plan.anc(format)};
      const Capture ptp = plan.ptp(setup.packets);
      // The AFD of the last second field.
      setup.packets.back().time =
          time_of(raster, {raster.frame_at(plan.start_of(20)) + plan.length - 1, 573}) + 250'000;
      if (with_company) {
        merge(setup.packets, ptp);
        merge(setup.packets, plan.video(format));
        skew_clock(setup.packets, -1234 * kNanosPerSecond);
      }
      const Result result = judge(setup);
      CHECK(fired(result) == loss_between_bursts(plan, format) + ", timing.late x 1");
      const StreamResult& stream = result.streams.at(0);
      CHECK(std::abs(stream.timing.margin.low + 250'000) <= 1);
      CHECK(stream.timing.undecided == 0);
      if (!with_company) continue;
      CHECK(result.ptp.at(0).sync_interval == 125ms);
      const VideoRelation video = stream.video.value_or(VideoRelation{});
      CHECK(video.format == format);
      CHECK(video.relative_rtp_offset.count == 21 * 11);
      CHECK(video.relative_rtp_offset.mean() == 0ns);
    }
  }
}

TEST_CASE("long: one frame and one Sync a day are enough to find a late packet") {
  const LongCapture plan{400, 1};
  Setup setup{plan.anc("1080p25"), AncSender{"1080p25"}.sdp()};
  Capture ptp = plan.ptp(setup.packets);
  // The Sync just before each frame is kept, and those after the last, which rule out a step of the clock.
  const std::int64_t end = setup.packets.back().time;
  std::erase_if(ptp, [&](const Packet& packet) {
    return packet.time < end && (packet.raw[0] == 11 || packet.raw[31] != 1);
  });
  setup.packets.back().time += 3'000'000;
  merge(setup.packets, ptp);
  const Result result = judge(setup);
  CHECK(fired(result, Severity::warning) == loss_between_bursts(plan, "1080p25") + ", timing.late x 1");
  CHECK(result.streams.at(0).timing.undecided == 0);
}

TEST_CASE("long: a few packets each hour show an RTP clock that is off its rate") {
  Capture capture;
  for (std::int64_t hour = 0; hour < 200; ++hour) {
    const auto first = static_cast<std::uint32_t>(hour * kHourInSeconds * 50);
    std::ranges::move(
        AncSender{"1080p25", 4, AncSender{}.flow, kStart + hour * kHourInSeconds, first}.packets(),
        std::back_inserter(capture));
  }
  for (const std::int64_t ppm : {-2000, -680, 680, 720}) {
    Setup setup{capture, AncSender{"1080p25"}.sdp(), {{"clock", "unlocked"}}};
    skew_clock(setup.packets, 0, ppm);
    CHECK(contains(fired(judge(setup)), "rtp.clock-rate") == (std::abs(ppm) > 700));
  }
}

TEST_CASE("long: a capture clock that drifts by half an hour convicts no sender") {
  const LongCapture plan{21, 12};
  for (const int ppm : {-50, 50}) {
    INFO(ppm);
    Setup setup{plan.anc("1080i59.94")};
    const Capture ptp = plan.ptp(setup.packets);
    Setup with_ptp = setup;
    merge(with_ptp.packets, ptp);
    skew_clock(setup.packets, 0, ppm);
    CHECK(fired(judge(setup)) == loss_between_bursts(plan, "1080i59.94"));
    skew_clock(with_ptp.packets, 0, ppm);
    const Result result = judge(with_ptp);
    CHECK(fired(result) == loss_between_bursts(plan, "1080i59.94"));
    CHECK(result.streams.at(0).timing.judged == result.streams.at(0).packets);
    CHECK(result.streams.at(0).timing.undecided == 0);
  }
}

TEST_CASE("long: two legs have the same loss and no mismatch") {
  const LongCapture plan{21};
  Setup setup{plan.anc("1080p25")};
  Setup blue = setup;
  blue.each([](Packet& packet) {
    packet.flow = kBlue;
    packet.time += 100'000;
  });
  merge(setup.packets, blue.packets);
  const Redundancy legs = judge(setup).streams.at(0).redundancy.value_or(Redundancy{});
  CHECK(legs.compared == blue.packets.size());
  CHECK(legs.differing == 0);
  CHECK(fmt::format("rtp.loss x {}", legs.lost_after_merge) == loss_between_bursts(plan, "1080p25"));
  CHECK(legs.skew.low == 100'000);
  CHECK(legs.skew.high == 100'000);
}

TEST_CASE("long: a sender that restarts with any timestamp keeps its clock rate") {
  const LongCapture plan;
  Setup setup{plan.anc("1080p25")};
  for (std::size_t i = 0; i < setup.packets.size(); ++i) {
    const auto burst = static_cast<std::uint32_t>(i / 12);
    setup.packets[i].sequence = static_cast<std::uint32_t>(i % 12);
    setup.packets[i].timestamp += (burst + 1) * (burst + 1) * 2'654'435'761U;
  }
  CHECK(fired(judge(setup)) == "rtp.restart x 40");
}

TEST_CASE("long: a pause of any length is counted in frames, whatever the timestamp wraps to") {
  // A wrap takes 47721.86 s, so seven take 334053.01 s.
  for (const std::int64_t seconds :
       {6 * kHourInSeconds + 1, 7 * kHourInSeconds, 13 * kHourInSeconds, 14 * kHourInSeconds,
        std::int64_t{334'053}, std::int64_t{334'054}, 399 * LongCapture::kDay + 5}) {
    for (const int ppm : {0, -50}) {
      INFO(seconds << " s at " << ppm << " ppm");
      Setup setup = paused_for(seconds);
      skew_clock(setup.packets, 500 * kNanosPerSecond, ppm);
      const Result result = judge(setup);
      CHECK(fired(result) == fmt::format("anc.keep-alive x {}", 25 * seconds - 12));
      CHECK(std::ranges::count(result.streams.at(0).events, EventKind::timecode, &Event::kind) == 0);
      CHECK(abs(result.streams.at(0).timing.spread.value_or(1h) - seconds * std::abs(ppm) * 1us) < 100us);
    }
  }
}

TEST_CASE("long: a step of the capture clock by a year is no pause of the sender") {
  Setup setup{AncSender{"1080p25", 24}.packets()};
  for (Packet& packet : std::span(setup.packets).subspan(24))
    packet.time += 365 * LongCapture::kDay * kNanosPerSecond;
  setup.options["clock"] = "unlocked";
  CHECK(fired(judge(setup), Severity::error).empty());
}

TEST_CASE("long: loss that ends on the number where it began, or on 0, is still loss") {
  // At 50 packets a second, 65536 s is 50 wraps of 16 bits.
  for (const std::uint32_t first : {1000U, 0xFFFF0000U}) {
    Setup setup{AncSender{.format = "1080p25", .frames = 25, .first_sequence = first}.packets()};
    setup.packets.resize(first == 1000 ? 1 : 50);
    merge(setup.packets,
          AncSender{.format = "1080p25", .start = kStart + 65536, .first_sequence = first + 50 * 65536}
              .packets());
    CHECK(fired(judge(setup)) == fmt::format("rtp.loss x {}", 50 * 65536 - (first == 1000 ? 1 : 50)));
  }
}

TEST_CASE("long: ST 2110-41 keeps its clock rate and its count, and a silence on day 399 is found") {
  const LongCapture plan{41, 12};
  const std::int64_t lost = (plan.start_of(40) - kStart) * 10 - std::int64_t{40} * 12;
  for (const std::int64_t hertz : {90'000, 48'000, 1'000}) {
    for (const bool with_ptp : {false, true}) {
      INFO(hertz << (with_ptp ? " Hz with PTP" : " Hz"));
      Setup setup{plan.fmx(hertz)};
      setup.packets.back().time += 450'000'000;
      setup.packets.back().timestamp += static_cast<std::uint32_t>(hertz * 45 / 100);
      if (with_ptp) merge(setup.packets, plan.ptp(setup.packets));
      const Result result = judge(setup);
      CHECK(fired(result) == fmt::format("fmx.keep-alive x 1, rtp.loss x {}", lost));
      const StreamResult& stream = result.streams.at(0);
      CHECK(stream.clock_rate == hertz);
      CHECK(stream.clock.trusted);
      CHECK(std::abs(stream.bucket.r_nominal - 10) < 1e-6);
      const auto finding = std::ranges::find(stream.findings, Rule::fmx_keep_alive, &Finding::rule);
      REQUIRE(finding != stream.findings.end());
      CHECK(finding->message.starts_with("550 ms passed"));
    }
  }
}

TEST_CASE("long: the pace of a stream without a gap is measured across the wraps between its samples") {
  // Twelve days, in which the samples come to be over half a wrap of 90 kHz apart.
  const TimestampSamples locked = steady_samples(90'000, 2'100'000, 0);
  CHECK(pace_of(locked.all(), 90'000, 0ns).drift == 0);
  CHECK(pace_of(locked.all(), 90'000, 0ns).span > 24h * 11);
  CHECK(measured_clock_rate(locked.all()) == 90'000);

  // This clock wraps in 159 s, so a day has as many wraps as 300 days of the other.
  const TimestampSamples drifting = steady_samples(27'000'000, 172'800, 20);
  CHECK(measured_clock_rate(drifting.all()) == 27'000'000);
  CHECK(std::abs(pace_of(drifting.all(), 27'000'000, 0ns).drift - 20e-6) < 1e-9);
  // A wrong rate shows as it does in a short capture.
  CHECK(std::abs(pace_of(drifting.all(), 90'000, 0ns).drift - (1 - 300 / 1.00002)) < 1e-6);
}

TEST_CASE("long: time code that stood for seven hours moves on with no jump") {
  Capture first = AncSender{"1080p25", 30}.packets();
  set_time_code(first, "1080p25", [](int frame) { return TimeCode::after(std::min(frame, 10), 25, false); });
  Capture second = AncSender{.format = "1080p25", .start = kStart + 7 * kHourInSeconds}.packets();
  set_time_code(second, "1080p25",
                [](int frame) { return TimeCode::after(10 + std::max(frame - 5, 0), 25, false); });
  merge(first, second);
  renumber(first);
  CHECK(fired(judge({first})) == "anc.keep-alive x 629970, timecode.frozen x 1");
}

TEST_CASE("long: frames are numbered past 32 bits") {
  Setup setup;
  setup[42].time += 5'000'000;
  const Settings settings;
  Engine engine(settings);
  PacketNumber number = 0xFFFFFFFF - 20;
  for (const Packet& packet : setup.packets) {
    const Buffer bytes = captured_bytes(packet);
    engine.feed({++number, CaptureTime{Duration{packet.time}}, 1ns, 0, LinkType::ethernet, bytes});
  }
  const Result result = engine.finish();
  const auto& findings = result.streams.at(0).findings;
  const auto late = std::ranges::find(findings, Rule::timing_late, &Finding::rule);
  REQUIRE(late != findings.end());
  CHECK(late->examples.at(0).frame == 0x100000015);
}
