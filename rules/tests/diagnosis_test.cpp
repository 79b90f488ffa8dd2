// From findings to problems: one cause is one problem, with the owner that was planted.
#include <set>

#include "core/text.hpp"
#include "rules/diagnosis/cause.hpp"
#include "rules/tests/company.hpp"
#include "testdata/captions.hpp"
#include "testdata/neighbours.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// The party that a scenario makes misbehave, by the rule that it spoils and, where that varies, by how. It is
// `unknown` where the scenario leaves no evidence of who it was.
Owner planted_by(const Scenario& scenario, Rule rule) {
  const std::string id(info(rule).id);
  const std::map<std::string, Owner> by_scenario = {
      {"net.ip-header: from a group", Owner::sender},
      // These withhold the evidence: the SDP that pairs the legs, or sequence numbers that count.
      {"dup.mismatch: a payload, without SDP", Owner::unknown},
      {"anc.keep-alive: stuck, and a missing frame is still missed", Owner::unknown},
      // These plant both a loss and a pause of the sender, at one moment.
      {"rtp.loss: more missing than was lost", Owner::unknown},
      {"rtp.loss: too long for one lost packet", Owner::unknown}};
  if (const auto found = by_scenario.find(id + ": " + scenario.name); found != by_scenario.end())
    return found->second;
  const std::pair<Owner, const char*> by_rule[] = {
      {Owner::unknown,
       "rtp.duplicate rtp.stopped dup.loss timing.spread match.stream-missing expect.stream net.udp-checksum "
       "net.ip-header"},
      {Owner::network, "rtp.loss rtp.reorder dup.leg-down"},
      {Owner::content, "anc.format-change anc.block-number expect.content"},
      {Owner::capture, "capture.*"},
      {Owner::sdp, "sdp.* match.*"},
      {Owner::sender, "net.* rtp.* anc.* timing.* fmx.* dup.* video.* sadm.*"}};
  for (const auto& [owner, patterns] : by_rule) {
    for (const std::string_view pattern : words(patterns)) {
      if (std::ranges::count(find_rules(pattern), rule) > 0) return owner;
    }
  }
  return Owner::content;
}

// "cause owner xSTREAMS" of each.
std::string problems_in(const Result& result) {
  std::vector<std::string> parts;
  parts.reserve(result.problems.size());
  for (const Problem& problem : result.problems)
    parts.push_back(fmt::format("{} {} x{}", problem.cause, to_text(problem.owner), problem.streams.size()));
  return join(parts, ", ");
}

void spoil_checksums(Setup& setup, int sender) {
  setup.each([&](Packet& packet) {
    if (is_from(packet, sender) && !packet.anc.empty()) packet.anc[0].words.back() ^= 1;
  });
}

// Steady captions, of which the packets of frames [from, to) are never made.
Capture with_caption_gap(int from, int to) {
  std::vector<Buffer> cdps =
      CaptionScripts{.frames = 180, .field1 = every(30, std::vector<std::string>(6, "{1425}{142D}KITE"))}
          .cdps();
  std::fill(cdps.begin() + from, cdps.begin() + to, Buffer{});
  return carrying(0x61, 0x01, cdps, "1080p29.97");
}

}  // namespace

TEST_CASE(
    "in every scenario each warning and error is in exactly one problem with the owner that was planted") {
  for (const Scenario& scenario : all_scenarios()) {
    const Result result = judge(scenario.setup());
    INFO(scenario.rule << ": " << scenario.name << "\n" << problems_in(result));
    std::multiset<const Finding*> placed;
    for (const Problem& problem : result.problems) {
      for (const FindingPlace& place : problem.findings)
        placed.insert(
            &(place.stream ? result.streams.at(*place.stream).findings : result.findings).at(place.finding));
      for (const std::string& text : {problem.headline, problem.evidence, problem.next_step})
        CHECK((text.ends_with('.') || text.ends_with(".\"")));
      if (!problem.rules.empty())
        CHECK(to_text(problem.owner) == to_text(planted_by(scenario, problem.rules.front())));
    }
    const auto check_placed = [&](const std::vector<Finding>& findings) {
      for (const Finding& finding : findings)
        CHECK(placed.count(&finding) == (finding.severity > Severity::info ? 1U : 0U));
    };
    check_placed(result.findings);
    for (const StreamResult& stream : result.streams) check_placed(stream.findings);
    const auto effect = result.problems.empty() ? Problem::Effect::none : result.problems.front().effect;
    CHECK((effect == Problem::Effect::fails) == (result.verdict == Verdict::fail));
    CHECK((effect == Problem::Effect::incomplete) == (result.verdict == Verdict::incomplete));
  }
}

TEST_CASE("every rule can be worded as a problem when a profile raises it") {
  for (const Scenario& scenario : all_scenarios()) {
    const Rule rule = find_rules(scenario.rule).at(0);
    if (scenario.count == 0 || info(rule).severity != Severity::info || !scenario.setup().profile.empty())
      continue;
    Setup setup = scenario.setup();
    setup.profile = R"({"rules": {")" + scenario.rule + R"(": "error"}})";
    const Result result = judge(setup);
    INFO(scenario.rule << ": " << scenario.name);
    CHECK(std::ranges::any_of(result.problems, [&](const Problem& p) {
            return std::ranges::count(p.rules, rule) > 0;
          }) == contains(fired(result, Severity::warning), scenario.rule));
  }
  std::set<std::string_view> ids;
  for (const Cause& cause : all_causes()) {
    CHECK(ids.insert(cause.id).second);
    for (const std::string_view pattern : words(cause.rules)) CHECK_FALSE(find_rules(pattern).empty());
  }
}

TEST_CASE("one fault on the streams of one device is one problem and unrelated faults are two") {
  Setup setup = Neighbours{.senders = 3, .audio = true, .ptp = true}.setup();
  CHECK(problems_in(judge(setup)).empty());
  spoil_checksums(setup, 1);
  spoil_checksums(setup, 2);
  CHECK(problems_in(judge(setup)) == "bad-checksum sender x1, bad-checksum sender x1");
  CHECK(judge(setup).problems.at(0).filter != judge(setup).problems.at(1).filter);
  Setup one_device = setup;
  one_device.sdp.clear();
  const IpAddress device = Neighbours{}.sender(1).flow.source.address;
  one_device.each([&](Packet& packet) {
    if (is_from(packet, 2)) packet.flow.source.address = device;
  });
  CHECK(problems_in(judge(one_device)) == "bad-checksum sender x2");
  delay_frames(setup, 2, 2'000'000);
  CHECK(judge(setup).problems.size() == 3);

  Setup plant = Neighbours{.senders = 6, .ptp = true}.setup();
  for (int sender = 1; sender <= 5; ++sender) spoil_checksums(plant, sender);
  CHECK(problems_in(judge(plant)) == "bad-checksum sender x5");
}

TEST_CASE("each time that a problem happens is an incident with its time of day and time code") {
  Setup setup = Neighbours{.senders = 2, .frames = 250, .ptp = true}.setup();
  // At 50 frames/s, the first two are 0.98 s apart and the others 1.02 s.
  for (const int frame : {20, 69, 120, 171}) {
    setup.each([&](Packet& packet) {
      const std::int64_t since = packet.time - start_of_frame(frame);
      if (is_from(packet, 1) && since >= 0 && since < kNeighbourFrame)
        packet.anc[0].words.back() ^= packet.marker ? 1 : 0;
    });
  }
  const Result result = judge(setup);
  REQUIRE(problems_in(result) == "bad-checksum sender x1");
  const std::vector<Incident>& incidents = result.problems[0].incidents;
  REQUIRE(incidents.size() == 3);
  CHECK(incidents[0].length == 980ms);
  CHECK(incidents[1].first_frame == incidents[1].last_frame);
  // kStart is 08:00:00 TAI, and time code starts there at 10:00:00:00 with an address for each two frames.
  CHECK(iso_8601_text(incidents[1].utc.value_or(UtcTime{})).starts_with("2027-01-15T07:59:25.40"));
  CHECK(to_text(incidents[1].timecode.value_or(TimeAddress{})) == "10:00:02:10");
  setup.options["clock"] = "unlocked";
  CHECK_FALSE(judge(setup).problems.at(0).incidents.at(0).utc);
}

TEST_CASE("the time code of an incident follows a jump and is not given while it stands") {
  const auto at_frame_70 = [](const std::function<int(int)>& count) {
    Setup setup{AncSender{"1080p25", 100}.packets()};
    set_time_code(setup.packets, "1080p25",
                  [&](int frame) { return TimeCode::after(count(frame), 25, false); });
    setup[142].anc[0].words.back() ^= 1;
    const auto timecode = judge(setup).problems.at(0).incidents.at(0).timecode;
    return timecode ? to_text(*timecode) : "none";
  };
  CHECK(at_frame_70([](int frame) { return frame; }) == "00:00:02:20");
  CHECK(at_frame_70([](int frame) { return frame < 30 ? frame : frame + 250; }) == "00:00:12:20");
  CHECK(at_frame_70([](int frame) { return std::min(frame, 30); }) == "none");
}

TEST_CASE("a caption outage is a problem of the content unless the network lost the packets") {
  const Result vanished = judge({in_company(with_caption_gap(60, 150))});
  REQUIRE(problems_in(vanished) == "caption-outage content x1");
  CHECK(vanished.verdict == Verdict::pass);
  CHECK(vanished.problems[0].headline == "Captions were missing for 3.0 s.");
  CHECK(vanished.problems[0].rules == find_rules("cdp.counter"));
  CHECK(vanished.problems[0].incidents.at(0).length / 1ms == 3036);

  Setup lossy{with_caption_gap(0, 0)};
  lossy.lose(121, 40);
  CHECK(problems_in(judge({in_company(lossy.packets)})) == "packet-loss network x1");
  // Loss at another time does not explain the outage.
  Setup both{with_caption_gap(90, 150)};
  both.lose(11);
  CHECK(problems_in(judge(both)) == "packet-loss network x1, caption-outage content x1");
}

TEST_CASE("what a profile expects and misses is part of the problem that explains it") {
  Setup setup{
      CaptionScripts{.field1 = every(12, std::vector<std::string>(4, "{1420}{142E}{1470}KITE"))}.packets()};
  setup.profile = R"({"expect": [{"stream": "239.1.40.1", "carries": ["cc1"]}]})";
  const Result result = judge(setup);
  REQUIRE(problems_in(result) == "captions-unseen content x1");
  CHECK(result.problems[0].severity == Severity::error);
  CHECK(result.problems[0].rules.size() == 2);
}

TEST_CASE("a trigger that loses a part is lost to whoever lost the part") {
  std::vector<Buffer> packets(20);
  std::ranges::copy(st2010_packets(scte104_message({{0x101, splice_request(1, 7)}}), 20),
                    std::back_inserter(packets));
  packets.resize(40);
  Setup setup{carrying(0x41, 0x07, packets, "1080p25")};
  setup.lose(42);
  const Result lossy = judge(setup);
  REQUIRE(problems_in(lossy) == "packet-loss network x1");
  CHECK(contains(lossy.problems[0].evidence, "trigger"));
  // A capture that begins between the parts has lost nothing.
  setup.packets.erase(setup.packets.begin(), setup.packets.begin() + 41);
  CHECK(problems_in(judge(setup)).empty());
}

TEST_CASE("the reason for an incomplete verdict is a problem unless another problem is that reason") {
  Setup unlocked;
  skew_clock(unlocked.packets, 1'234'000'000'000);
  CHECK(problems_in(judge(unlocked)) == "no-clock capture x1");
  unlocked[5].anc[0].words.back() ^= 1;
  CHECK(problems_in(judge(unlocked)) == "bad-checksum sender x1, no-clock capture x1");
  Setup cut;
  cut.each([](Packet& packet) { packet.snap_length = 70; });
  CHECK(problems_in(judge(cut)) == "cut-packets capture x1");
  CHECK(problems_in(judge({Capture{}})) == "no-stream capture x0");
}

TEST_CASE("one event does not explain a fault that goes on before and after it") {
  Setup setup{AncSender{"1080p25", 250}.packets()};
  for (std::size_t at = 250; at < setup.packets.size(); ++at) ++setup.packets[at].ssrc;
  for (std::size_t packet = 480; packet > 0; packet -= 20) setup.lose(packet);
  CHECK(problems_in(judge(setup)) == "packet-loss network x1, sender-restart sender x1");

  Setup gated{CaptionScripts{.frames = 400, .field1 = {{0, "{1429}KITE"}}}.packets()};
  gated.profile = R"({"expect": [{"stream": "239.1.40.1", "carries": ["cc1", "cc3"]}]})";
  CHECK(problems_in(judge(gated)) == "expected-channel-absent content x1, caption-pause content x1");
}

TEST_CASE("loss on a pair is said to be covered only where the other leg was there") {
  const auto problems = [](const std::function<bool(int leg, std::size_t frame)>& is_missing) {
    const AncSender senders[] = {{"1080p25", 150}, {"1080p25", 150, kBlue}};
    Setup setup{{}, dup_sdp(senders[0], senders[1])};
    for (const int leg : {0, 1}) {
      Capture packets = senders[leg].packets();
      for (std::size_t at = packets.size(); at-- > 0;) {
        if (is_missing(leg, at / 2)) packets.erase(packets.begin() + static_cast<std::ptrdiff_t>(at));
      }
      merge(setup.packets, packets);
    }
    return problems_in(judge(setup));
  };
  CHECK(problems([](int leg, std::size_t frame) { return leg == 0 && frame == 20; }) ==
        "loss-on-one-leg network x1");
  CHECK(problems([](int leg, std::size_t frame) { return leg == 0 ? frame == 20 : frame < 45; }) ==
        "packet-loss network x1");
  CHECK(problems([](int leg, std::size_t frame) { return frame == 20 || (leg == 0 && frame == 100); }) ==
        "loss-on-every-leg unknown x2");
  CHECK(problems([](int leg, std::size_t frame) {
          return leg == 0 ? frame == 70 : frame > 20 && frame < 120;
        }) == "loss-on-last-leg network x2, leg-down network x1");
}

TEST_CASE("streams that stop are one problem only if they stop together") {
  const auto problems = [](int second_stops_at) {
    Setup setup = Neighbours{.senders = 3, .frames = 250}.setup();
    std::erase_if(setup.packets, [&](const Packet& packet) {
      return (is_from(packet, 1) && packet.time >= start_of_frame(50)) ||
             (is_from(packet, 2) && packet.time >= start_of_frame(second_stops_at));
    });
    return problems_in(judge(setup));
  };
  CHECK(problems(60) == "stream-stopped unknown x2");
  CHECK(problems(120) == "stream-stopped unknown x1, stream-stopped unknown x1");
}

TEST_CASE("the step of a timestamp that sticks is part of that problem though packets are lost then") {
  Setup setup{AncSender{"1080p25", 25}.packets()};
  for (std::size_t packet = 21; packet <= 50; ++packet) setup[packet].timestamp = setup[20].timestamp;
  setup.lose(31);
  CHECK(problems_in(judge(setup)) == "stuck-timestamp sender x1, packet-loss network x1");
}

TEST_CASE("a waived finding is a problem of its own that comes last") {
  Setup setup = Neighbours{.senders = 2, .ptp = true}.setup();
  spoil_checksums(setup, 1);
  delay_frames(setup, 2, 2'000'000, 50);
  setup.profile = R"({"waivers": [{"rule": "anc.checksum", "reason": "Known."}]})";
  const Result result = judge(setup);
  REQUIRE(problems_in(result) == "late-sender sender x1, bad-checksum sender x1");
  CHECK(result.problems[1].waived);
  CHECK(result.problems[1].effect == Problem::Effect::none);
}
