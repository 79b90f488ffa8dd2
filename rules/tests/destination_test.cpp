// A destination over time: reboots, VLANs, long losses, and what its SDP and its other leg say of a finding.
#include <fmt/format.h>

#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// A second of a stream, and from `back` seconds after its start three more under a new port, SSRC and count.
Capture rebooting(std::int64_t back, FlowKey flow = AncSender{}.flow) {
  Capture capture = AncSender{.frames = 25, .flow = flow}.packets();
  ++flow.source.port;
  merge(capture, AncSender{.frames = 75, .flow = flow, .start = kStart + back, .first_sequence = 0, .ssrc = 5}
                     .packets());
  return capture;
}

}  // namespace

TEST_CASE("a reboot is an event in one stream and its outage is not passed") {
  const Result prompt = judge({rebooting(1)});
  CHECK(prompt.streams.size() == 1);
  CHECK(prompt.streams.at(0).packets == 400);
  CHECK(fired(prompt) == "rtp.ssrc-change x 1");
  CHECK(prompt.verdict == Verdict::pass);
  const Result slow = judge({rebooting(2)});
  CHECK(slow.verdict == Verdict::incomplete);
  CHECK(contains(reason_for(slow.streams.at(0), Rule::anc_keep_alive), "nothing came for 1.0"));
  CHECK(std::ranges::count(slow.streams.at(0).passed, Rule::anc_keep_alive) == 0);
}

TEST_CASE("two ports of one host that send at once stay two streams") {
  Setup setup;
  merge(setup.packets,
        AncSender{.flow = flow_of("192.0.2.10:4000", "239.1.40.1:50040"), .first_sequence = 9000, .ssrc = 2}
            .packets());
  const Result result = judge(setup);
  CHECK(result.streams.size() == 2);
  CHECK(fired(result) == "net.multiplexed x 94");
}

TEST_CASE("legs stay paired across a reboot") {
  Setup red{rebooting(2), dup_sdp({}, {.flow = kBlue})};
  Setup blue{rebooting(2, kBlue)};
  red.lose(200, 6);
  blue.lose(200, 6);
  merge(red.packets, blue.packets);
  CHECK(fired(judge(red)) == "dup.loss x 6, rtp.loss x 12, rtp.ssrc-change x 2");
}

TEST_CASE("a stream that is gone for over half its time is incomplete and for less only warned of") {
  for (const int seconds : {2, 4}) {
    Setup setup{AncSender{.frames = 25 * seconds}.packets()};
    merge(setup.packets, {sap_announcement("", setup.packets.back().time + 3 * kNanosPerSecond)});
    CHECK(fired(judge(setup)) == "rtp.stopped x 1");
    CHECK(judge(setup).verdict == (seconds == 2 ? Verdict::incomplete : Verdict::pass));
  }
}

TEST_CASE("one group on two VLANs is two streams but an untagged copy is none") {
  for (const char* source : {"192.0.2.10:50040", "192.0.2.11:50040"}) {
    Setup setup;
    setup.each([](Packet& packet) { packet.flow.vlan = 10; });
    Capture copies = setup.packets;
    AncSender other{.flow = flow_of(source, "239.1.40.1:50040"), .first_sequence = 7000, .ssrc = 2};
    other.flow.vlan = 20;
    merge(setup.packets, other.packets());
    for (Packet& packet : copies) packet.flow.vlan = 0, packet.time += 3000;
    merge(setup.packets, copies);
    const Result result = judge(setup);
    CHECK(fired(result).empty());
    REQUIRE(result.streams.size() == 2);
    CHECK(result.streams[0].packets == 48);
    CHECK(result.streams[0].needs_vlan);
  }
}

TEST_CASE("loss is counted beyond what sixteen bits can count") {
  for (const std::uint32_t lost : {40'000U, 65'536U, 70'000U}) {
    INFO(lost);
    Setup fmx{FmxSender{4000, 1'000'001}.packets()};
    for (std::size_t frame = 2001; frame <= 4000; ++frame)
      fmx[frame].sequence += lost, fmx[frame].time += lost * 1'000'001L, fmx[frame].timestamp += lost * 90;
    CHECK(fired(judge(fmx)) == fmt::format("rtp.loss x {}", lost));
    CHECK(std::lround(judge(fmx).streams.at(0).bucket.r_nominal) == 1000);
    CHECK(judge(fmx).verdict == Verdict::incomplete);
  }
  // 100 packets a second, for 700 s.
  Setup anc{AncSender{.frames = 25}.packets()};
  merge(anc.packets, AncSender{.start = kStart + 701, .first_sequence = 71'100}.packets());
  CHECK(fired(judge(anc)) == "rtp.loss x 70000");
  Capture blue = anc.packets;
  for (Packet& packet : blue) packet.flow = kBlue;
  merge(anc.packets, blue);
  CHECK(fired(judge(anc)) == "dup.loss x 70000, rtp.loss x 140000");
}

TEST_CASE("each of hundreds of formats in turn is judged by its own") {
  Setup setup{{}};
  for (int i = 0; i < 200; ++i) {
    const Capture part = (i % 2 == 0 ? AncSender{"1080p50", 50} : AncSender{"1080p25", 25}).packets();
    for (Packet packet : part) {
      packet.time += i * kNanosPerSecond;
      packet.timestamp += static_cast<std::uint32_t>(i) * 90000;
      packet.anc[0] = make_anc(0x50, 0x10, {1}, packet.anc[0].line, packet.anc[0].offset);
      setup.packets.push_back(packet);
    }
  }
  renumber(setup.packets);
  CHECK(fired(judge(setup)) == "anc.format-change x 199");
  CHECK(judge(setup).verdict == Verdict::pass);
}

TEST_CASE("a true TSDELAY passes at any delay and a false one does not") {
  const AncSender sender{"1080p59.94"};
  const auto declaring = [&](std::int64_t delay, std::int64_t early_ticks, std::int64_t lie) {
    Setup setup{sender.packets()};
    skew_clock(setup.packets, delay);
    setup.each([&](Packet& packet) { packet.timestamp -= static_cast<std::uint32_t>(early_ticks); });
    const std::int64_t first =
        setup[1].time - time_of(raster_spec(sender.format), {sender.first_frame(), 1, 0, '-'});
    setup.sdp = sender.sdp(
        fmt::format("VPID_Code=137; exactframerate=60000/1001; SSN=ST2110-40:2018; TSMODE=SAMP; TSDELAY={}",
                    (first + early_ticks * 100'000 / 9 + lie) / 1000));
    return fired(judge(setup));
  };
  for (std::int64_t delay = 0; delay < 40'000'000; delay += 245'000) {
    for (const std::int64_t early_ticks : {0, 720, 800}) {
      INFO(delay << " ns, with timestamps " << early_ticks << " ticks before the grid");
      CHECK(declaring(delay, early_ticks, 0).empty());
    }
  }
  CHECK(declaring(25'000'000, 0, -16'000'000) == "timing.late x 24");
  CHECK(declaring(0, 0, 9'000'000) == "timing.early x 24");
}

TEST_CASE("a TSDELAY that is the longest of a sender's delays fails no frame that is quicker") {
  const AncSender sender{"1080p59.94"};
  Setup setup{
      sender.packets(),
      sender.sdp("VPID_Code=137; exactframerate=60000/1001; SSN=ST2110-40:2018; TSMODE=PRES; TSDELAY=1500")};
  // An empty packet is due 1.59 ms into the frame.
  setup[6].anc.clear();
  setup[6].time += 1'330'000;
  CHECK(fired(judge(setup), Severity::warning).empty());
}

TEST_CASE("legs that only their likeness pairs are warned of and never failed") {
  Setup setup;
  Setup blue{AncSender{.flow = kBlue}.packets()};
  blue[6].anc = {make_anc(0x50, 0x10, {1}, 11)};
  merge(setup.packets, blue.packets);
  CHECK(fired(judge(setup), Severity::warning) == "dup.mismatch x 1");
  CHECK(judge(setup).verdict == Verdict::pass);
  setup.sdp = dup_sdp({}, {.flow = kBlue});
  CHECK(judge(setup).verdict == Verdict::fail);
}

TEST_CASE("a late leg whose twin is on time is put down to its path") {
  Setup setup;
  Capture blue = AncSender{.flow = kBlue}.packets();
  skew_clock(blue, 5'000'000);
  merge(setup.packets, blue);
  const Finding finding = judge(setup).streams.at(1).findings.at(0);
  CHECK(contains(finding.message, "path"));
  CHECK(contains(finding.advice, "path"));
  CHECK_FALSE(contains(finding.message, "TSMODE"));
  CHECK(contains(judge({blue}).streams.at(0).findings.at(0).message, "TSMODE"));
}

TEST_CASE("one stray timestamp is one finding wherever it is") {
  for (const std::size_t frame : {1U, 3U, 21U, 47U}) {
    for (const std::uint32_t by : {7000U, 0x40000000U}) {
      Setup setup;
      setup[frame].timestamp -= by;
      setup[frame + 1].timestamp -= by;
      INFO("frame " << frame << ": " << fired(judge(setup)));
      const auto findings = all_findings(judge(setup));
      REQUIRE(findings.size() == 1);
      CHECK(findings[0].rule == Rule::rtp_timestamp_step);
    }
  }
}

TEST_CASE("a format that no step shows is not named") {
  Setup setup{AncSender{"1080p50", 400}.packets()};
  std::erase_if(setup.packets, [](const Packet& packet) { return packet.sequence % 100 >= 2; });
  renumber(setup.packets);
  const StreamResult stream = judge(setup).streams.at(0);
  CHECK(to_text(stream.format) == "unknown format");
  CHECK(contains(stream.findings.at(0).message, "at least"));
}

TEST_CASE("the same packets on two VLANs are judged on each") {
  Setup setup;
  setup.each([](Packet& packet) { packet.flow.vlan = 10; });
  Capture copies = setup.packets;
  for (Packet& packet : copies) packet.flow.vlan = 20, packet.time += 5'000'000;
  merge(setup.packets, copies);
  const Result result = judge(setup);
  REQUIRE(result.streams.size() == 2);
  CHECK(result.streams[0].verdict == Verdict::pass);
  CHECK(result.streams[1].verdict == Verdict::fail);
}

TEST_CASE("a short absence that no number accounts for is no pass") {
  // By the frames of 1080p50 that are missing, and whether the next sender's numbers could follow on.
  for (const auto& [frames, ahead, verdict] : {std::tuple{3U, 9000U, Verdict::pass},
                                               {6U, 9000U, Verdict::incomplete},
                                               {20U, 0U, Verdict::incomplete}}) {
    for (const bool new_address : {false, true}) {
      INFO(frames << " " << new_address);
      Setup setup{AncSender{"1080p50", 150}.packets()};
      setup.lose(101, std::size_t{2} * frames);
      for (Packet& packet : std::span(setup.packets).subspan(100)) {
        packet.ssrc = 2;
        packet.sequence += ahead;
        if (new_address) packet.flow.source.address = IpAddress::v4(0xC000020B);
      }
      CHECK(judge(setup).verdict == verdict);
    }
  }
}

TEST_CASE("a long silence at a change of format is no pass") {
  Setup setup{AncSender{"1080p50", 50}.packets()};
  append(setup, {"1080p59.94", 60, AncSender{}.flow, kStart + 1});
  CHECK(judge(setup).verdict == Verdict::pass);
  append(setup, {"1080p50", 50, AncSender{}.flow, kStart + 3});
  CHECK(judge(setup).verdict == Verdict::incomplete);
}

TEST_CASE("a backup sender that hands back has not stopped") {
  Setup setup{AncSender{"1080p50", 400}.packets()};
  for (std::size_t i = 200; i < setup.packets.size(); ++i) {
    setup.packets[i].sequence += 20'000;
    if (i < 400) setup.packets[i].flow.source.address = IpAddress::v4(0xC000020B);
  }
  const Result result = judge(setup);
  CHECK(result.verdict == Verdict::pass);
  CHECK_FALSE(contains(fired(result), "rtp.stopped"));
}

TEST_CASE("numbers that wrap early or never move or skip by rule are no pass") {
  const auto numbered = [](Capture packets, const std::function<std::uint32_t(std::uint32_t)>& number) {
    for (Packet& packet : packets) packet.sequence = number(packet.sequence);
    return judge(Setup{packets});
  };
  const Capture anc = AncSender{"1080p50", 400}.packets();
  CHECK(contains(fired(numbered(anc, [](std::uint32_t n) { return n % 256; })), "rtp.sequence"));
  CHECK(fired(numbered(anc, [](std::uint32_t n) { return n < 1024 ? n - 768 : n - 1024; })) ==
        "rtp.restart x 1");
  CHECK(numbered(anc, [](std::uint32_t n) { return 2 * n; }).verdict == Verdict::incomplete);

  Capture same = FmxSender{}.packets();
  for (Packet& packet : same) packet.timestamp = 0, packet.packages = same.front().packages;
  Setup stuck{same, FmxSender{}.sdp()};
  stuck.each([](Packet& packet) { packet.sequence = 7; });
  CHECK(contains(fired(judge(stuck)), "rtp.sequence"));
}
