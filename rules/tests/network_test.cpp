// What a network does to a conforming stream must never be put down to its sender.
#include <random>
#include <set>

#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

struct Damage {
  std::uint64_t lost = 0;
  std::uint64_t duplicated = 0;
  std::uint64_t delayed = 0;
  // Of the delayed ones.
  std::uint64_t past_deadline = 0;
};

// The sender is 980 us ahead of its deadlines. The first and last packets are spared, since their loss cannot
// show.
Damage spoil(Capture& capture, std::mt19937& random, unsigned percent, bool timed) {
  Damage damage;
  Capture result;
  for (const Packet& packet : capture) {
    const bool spared =
        &packet == &capture.front() || &packet == &capture.back() || random() % 100 >= percent;
    const auto what = random() % 3;
    const std::int64_t delay =
        timed && random() % 2 == 0 ? 500'000 : 1'000'000 + static_cast<std::int64_t>(random() % 90'000'000);
    if (spared || what == 1) result.push_back(packet);
    if (spared) continue;
    ++(what == 0 ? damage.lost : what == 1 ? damage.duplicated : damage.delayed);
    if (what == 0) continue;
    result.push_back(packet);
    result.back().time += delay;
    damage.past_deadline += what == 2 && delay > 980'000 ? 1U : 0U;
  }
  capture.clear();
  merge(capture, result);
  return damage;
}

std::uint64_t count_of(const Result& result, Rule rule) {
  std::uint64_t count = 0;
  for (const Finding& finding : all_findings(result)) count += finding.rule == rule ? finding.count : 0;
  return count;
}

void check_only_network_findings(const Result& result, const Damage& damage) {
  CHECK(count_of(result, Rule::rtp_loss) == damage.lost);
  CHECK(count_of(result, Rule::rtp_duplicate) == damage.duplicated);
  for (const Finding& finding : all_findings(result)) {
    INFO(info(finding.rule).id << " at frame " << finding.examples.front().frame << ": " << finding.message);
    CHECK(std::set{Rule::rtp_loss, Rule::rtp_duplicate, Rule::rtp_reorder, Rule::timing_late}.contains(
        finding.rule));
  }
}

}  // namespace

TEST_CASE("losing and duplicating and reordering ANC packets gives only the errors that it causes") {
  for (unsigned seed = 0; seed < 400; ++seed) {
    std::mt19937 random(seed);
    const RasterSpec& raster = raster_specs()[seed % raster_specs().size()];
    const AncSender sender{.format = raster.name, .frames = 40, .first_sequence = 65500};
    Setup setup{sender.packets()};
    if (seed % 3 == 0) setup.sdp = sender.sdp();
    if (seed % 5 == 0) setup.each([](Packet& packet) { packet.field = 0; });
    const Damage damage = spoil(setup.packets, random, 2 + seed % 25, true);
    const Result result = judge(setup);
    INFO("seed " << seed << ", " << raster.name << " taken for " << to_text(result.streams.at(0).format));
    check_only_network_findings(result, damage);
    // A lenient raster may allow a delay of just over a millisecond.
    CHECK(count_of(result, Rule::timing_late) <= damage.past_deadline);
    CHECK(count_of(result, Rule::timing_late) + 1 >= damage.past_deadline);
  }
}

TEST_CASE("losing and duplicating and reordering fast metadata gives no error") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    std::mt19937 random(seed);
    Setup setup{FmxSender{.count = 80, .interval = seed % 2 == 0 ? 40'000'000 : 400'000'000}.packets()};
    const Damage damage = spoil(setup.packets, random, 2 + seed % 25, false);
    INFO("seed " << seed);
    check_only_network_findings(judge(setup), damage);
  }
}

TEST_CASE("legs are paired and their loss and skew and class are reported") {
  const std::pair<std::int64_t, const char*> classes[] = {
      {150'000, "D"},    {150'001, "A"},     {10'000'000, "A"},    {10'000'001, "B"},
      {50'000'001, "C"}, {450'000'000, "C"}, {450'000'001, "none"}};
  for (const auto& [skew, name] : classes) {
    for (const bool with_sdp : {true, false}) {
      const AncSender red{.frames = 50, .first_sequence = 65500};
      AncSender second = red;
      second.flow = kBlue;
      Setup setup{red.packets(), with_sdp ? dup_sdp(red, second) : ""};
      Setup blue{second.packets()};
      setup.lose(100, 3);
      blue.lose(102, 5);
      skew_clock(blue.packets, skew);
      merge(setup.packets, blue.packets);
      INFO(skew << (with_sdp ? " ns with SDP" : " ns"));
      const Redundancy pair = judge(setup).streams.at(1).redundancy.value();
      CHECK(pair.from_sdp == with_sdp);
      CHECK(pair.legs.at(0).lost == 3);
      CHECK(pair.legs.at(1).lost == 5);
      CHECK(pair.lost_after_merge == 1);
      CHECK(pair.compared == 193);
      CHECK(pair.differing == 0);
      CHECK(pair.skew.low == skew);
      CHECK(pair.skew.high == skew);
      CHECK(skew_class(pair.skew) == name);
    }
  }
}

TEST_CASE("four legs are compared, and of five it is said that they are not") {
  for (const int legs : {4, 5}) {
    Setup setup;
    for (int leg = 2; leg <= legs; ++leg)
      merge(setup.packets,
            AncSender{.flow = flow_of("192.0.2.10:50040", fmt::format("239.{}.40.1:50040", leg))}.packets());
    const StreamResult stream = judge(setup).streams.at(0);
    CHECK(stream.redundancy.has_value() == (legs == 4));
    CHECK(contains(reason_for(stream, Rule::dup_mismatch), "over 4 legs") == (legs == 5));
  }
}

TEST_CASE("legs that restart together are still one stream") {
  Setup setup;
  merge(setup.packets, AncSender{.start = kStart + 1, .first_sequence = 0}.packets());
  Capture blue = setup.packets;
  for (Packet& packet : blue) packet.flow = kBlue, packet.time += 500'000;
  merge(setup.packets, blue);
  CHECK(fired(judge(setup)) == "rtp.restart x 2");
  CHECK(judge(setup).streams.at(0).redundancy.value().compared == 96);
}

TEST_CASE("a stream that stops while the capture goes on is said to and is not failed") {
  Setup setup;
  merge(setup.packets, FmxSender{100}.packets());
  const Result result = judge(setup);
  CHECK(fired(result) == "rtp.stopped x 1");
  const StreamResult& stopped = *std::ranges::find(result.streams, StreamKind::anc, &StreamResult::kind);
  CHECK(contains(reason_for(stopped, Rule::anc_keep_alive), "absent for the last 3.5"));
}

TEST_CASE("one leg of a pair in the capture is no failure") {
  Setup setup;
  setup.sdp = dup_sdp({}, {.flow = kBlue});
  const Result result = judge(setup);
  CHECK(result.verdict == Verdict::pass);
  CHECK(result.findings.at(0).severity == Severity::info);
  CHECK(contains(reason_for(result.streams.at(0), Rule::dup_loss), "no other leg"));
}

TEST_CASE("the bucket follows the formulas of clause 7") {
  const auto bucket = [](int count, std::int64_t interval) {
    return judge({FmxSender{count, interval}.packets()}).streams.at(0).bucket;
  };
  CHECK(bucket(26, 40'000'000).r_nominal == 25.0);
  CHECK(bucket(26, 40'000'000).t_drain == 1250us);
  CHECK(bucket(26, 40'000'000).phase_known);
  // 1 / (1.1 x 1000) s.
  CHECK(bucket(200, 1'000'000).t_drain == 909'091ns);
  CHECK_FALSE(bucket(200, 1'000'000).phase_known);
  // INT(200000 / 43200) and INT(250000 / 43200).
  CHECK(bucket(200, 5000).c_max == 4);
  CHECK(bucket(200, 4000).c_max == 5);
  CHECK(contains(reason_for(judge({FmxSender{250}.packets()}).streams.at(0), Rule::fmx_ncm), "10 s"));
  CHECK(reason_for(judge({FmxSender{251}.packets()}).streams.at(0), Rule::fmx_ncm).empty());
}

TEST_CASE("legs are compared in order of arrival among hundreds of other streams") {
  Setup setup{AncSender{.frames = 50}.packets()};
  Setup blue{AncSender{.frames = 50, .flow = kBlue}.packets()};
  setup.lose(100, 3);
  blue.lose(102, 5);
  skew_clock(blue.packets, 150'000);
  for (std::uint32_t i = 0; i < 300; ++i) {
    AncSender other{.frames = 3, .ssrc = i};
    other.flow.destination.address = IpAddress::v4(0xEF030000 + i);
    std::ranges::move(other.packets(), std::back_inserter(blue.packets));
  }
  merge(setup.packets, blue.packets);
  const Result result = judge(setup);
  REQUIRE(result.streams.size() == 302);
  CHECK(count_of(result, Rule::rtp_loss) == 8);
  CHECK(count_of(result, Rule::rtp_reorder) == 0);
  const Redundancy pair = result.streams.at(0).redundancy.value();
  CHECK(pair.lost_after_merge == 1);
  CHECK(pair.compared == 193);
  CHECK(pair.skew.high == 150'000);
}

TEST_CASE("each of hundreds of streams keeps its own findings, on a second thread too") {
  constexpr std::size_t kStreams = 300;
  Capture all;
  for (std::uint32_t i = 0; i < kStreams; ++i) {
    AncSender sender{.frames = 10, .ssrc = i};
    sender.flow.destination.address = IpAddress::v4(0xEF030000 + i);
    Setup one{sender.packets()};
    // The journal stores the items of a packet that has this many, and not only their layout.
    one[2].anc.resize(17 + i % 3, one[2].anc.at(0));
    one.lose(20 + i % 7, i % 3);
    std::ranges::move(one.packets, std::back_inserter(all));
  }
  std::ranges::stable_sort(all, {}, &Packet::time);
  for (const bool own_thread : {false, true}) {
    Settings settings;
    settings.payload_thread = own_thread;
    Engine engine(settings);
    feed(engine, all);
    const Result result = engine.finish();
    REQUIRE(result.streams.size() == kStreams);
    for (std::size_t i = 0; i < kStreams; ++i) {
      INFO(i);
      CHECK(result.streams[i].lost == i % 3);
      CHECK(result.streams[i].packets == 40 - i % 3);
      CHECK(result.streams[i].timing.judged == 40 - i % 3);
    }
  }
}
