// When `watch` raises and clears its alarms.
#include <fmt/format.h>

#include "analyzer/tests/reports.hpp"
#include "analyzer/tests/watching.hpp"
#include "synth/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

using Causes = std::vector<std::string>;
constexpr AlarmEvent::Kind kCleared = AlarmEvent::Kind::cleared;

Generated seconds_of_stream(std::int64_t seconds, bool dup = false) {
  return generated({.raster = &raster_spec("1080p29.97"), .duration = seconds * kNanosPerSecond, .dup = dup});
}

double second_of(std::int64_t time) { return static_cast<double>(time - kStart * kNanosPerSecond) / 1e9; }
double second_of(const AlarmEvent& event) { return second_of(event.time.time_since_epoch().count()); }

bool is_anc_between(const Packet& packet, double from, double to) {
  return packet.body == Packet::Body::anc && second_of(packet.time) >= from && second_of(packet.time) < to;
}

void spoil_checksum_at(Capture& capture, double second) {
  ++std::ranges::find_if(capture, [&](const Packet& packet) { return is_anc_between(packet, second, 1e9); })
        ->anc.back()
        .checksum;
}

void change_captions(Capture& capture, double from, double to,
                     const std::function<void(Packet&, std::size_t)>& change) {
  // The time code comes first.
  for (Packet& packet : capture) {
    if (is_anc_between(packet, from, to)) change(packet, 1);
  }
}

void check_one_alarm(const AlarmsHeard& heard, const std::string& cause, double began, double ended) {
  INFO(heard.text());
  REQUIRE(heard.causes() == Causes{cause});
  REQUIRE(heard.causes(kCleared) == Causes{cause});
  CHECK(second_of(heard.events[0]) > began);
  CHECK(second_of(heard.events[0]) <= began + 5);
  CHECK(second_of(heard.events[1]) > ended);
  CHECK(second_of(heard.events[1]) <= ended + 8);
}

}  // namespace

TEST_CASE("a stream that stops is one alarm until it is back, however long that takes") {
  const double length = GENERATE(4.5, 7.0, 9.5, 40.0);
  const bool all_traffic_stops = GENERATE(false, true);
  INFO(length << " s, all traffic: " << all_traffic_stops);
  Generated made = seconds_of_stream(75);
  std::erase_if(made.packets, [&](const Packet& packet) {
    return (all_traffic_stops || packet.body == Packet::Body::anc) && second_of(packet.time) >= 11 &&
           second_of(packet.time) < 11 + length;
  });
  check_one_alarm(watched(made.packets, settings_for(made)), "stream-stopped", 11, 11 + length);
}

TEST_CASE("a sender that paused is found at fault when its stream is back") {
  Generated made =
      generated({.raster = &raster_spec("1080p25"), .duration = 30 * kNanosPerSecond, .ptp = {}});
  std::erase_if(made.packets, [](const Packet& packet) { return is_anc_between(packet, 11, 15.5); });
  renumber(made.packets);
  const AlarmsHeard heard = watched(made.packets, settings_for(made));
  check_one_alarm(heard, "stream-stopped", 11, 15.5);
  CHECK(std::ranges::count(heard.events[1].alarm.problem.rules, Rule::anc_keep_alive) == 1);
  CHECK(heard.events[1].alarm.problem.effect == Problem::Effect::fails);
}

TEST_CASE("a leg that goes down is one alarm until it is back") {
  Generated made = seconds_of_stream(60, true);
  std::erase_if(made.packets, [](const Packet& packet) {
    return is_anc_between(packet, 11, 41) && packet.flow == Recipe().anc_legs[1];
  });
  check_one_alarm(watched(made.packets, settings_for(made)), "leg-down", 11, 41);
}

TEST_CASE("a caption outage is one alarm until the captions are back") {
  const double length = GENERATE(2.0, 8.5, 30.0);
  Generated made = seconds_of_stream(60);
  change_captions(made.packets, 11, 11 + length, [](Packet& packet, std::size_t at) {
    packet.anc.erase(packet.anc.begin() + static_cast<std::ptrdiff_t>(at));
  });
  check_one_alarm(watched(made.packets, settings_for(made)), "caption-outage", 11, 11 + length);
}

TEST_CASE("captions that are silent for longer than the profile allows raise an alarm, and others do not") {
  const auto silent_for = [](double length) {
    Generated made = seconds_of_stream(70);
    // The caption of second 11 is the last, and the next is loaded within a second of the end.
    change_captions(made.packets, 11.3, 10.2 + length, [](Packet& packet, std::size_t at) {
      Anc& cdp = packet.anc.at(at);
      const int counter = (cdp.words.at(8) & 0xFF) << 8 | (cdp.words.at(9) & 0xFF);
      cdp = make_anc(0x61, 0x01, caption_packet(4, counter, {{0xFC, 0x80, 0x80}, {0xFD, 0x80, 0x80}}),
                     cdp.line);
    });
    Settings settings = settings_for(
        made, R"({"expect": [{"stream": "233.252.0.40", "carries": ["cc1"], "max_silence_s": 30.5}]})");
    settings.ignored = find_rules("cea708.*");
    return watched(made.packets, settings);
  };
  check_quiet(silent_for(30));
  check_one_alarm(silent_for(31), "expected-text-missing", 41.5, 42);
  check_one_alarm(silent_for(45), "expected-text-missing", 41.5, 56);
}

TEST_CASE("the limit on silence passes also when no packet comes at all") {
  Generated made = seconds_of_stream(10);
  const Settings settings = settings_for(
      made, R"({"expect": [{"stream": "233.252.0.40", "carries": ["captions"], "max_silence_s": 20}]})");
  made.packets.push_back({.time = (kStart + 40) * kNanosPerSecond, .body = Packet::Body::layer2_ptp});
  const AlarmsHeard heard = watched(made.packets, settings);
  INFO(heard.text());
  REQUIRE(heard.causes() == Causes{"expected-text-missing", "stream-stopped"});
  CHECK(second_of(heard.events[1]) == Approx(31).margin(2));
}

TEST_CASE("triggers that a profile expects are not missed in each window that has none") {
  Recipe recipe{.raster = &raster_spec("1080p25"), .duration = 80 * kNanosPerSecond};
  const std::string profile = R"({"expect": [{"stream": "233.252.0.40", "carries": ["scte104"]}]})";
  const Generated without = generated(recipe);
  CHECK(watched(without.packets, settings_for(without, profile)).causes() ==
        Causes{"expected-content-missing"});
  recipe.breaks = {{65 * kNanosPerSecond}};
  const Generated with = generated(recipe);
  check_quiet(watched(with.packets, settings_for(with, profile)));
}

TEST_CASE("a fault that flaps does not flood the log, and each time is counted once") {
  const int period = GENERATE(3, 5, 6, 7, 20);
  Generated made = seconds_of_stream(400);
  std::size_t times = 0;
  for (int second = 5; second < 300; second += period, ++times) spoil_checksum_at(made.packets, second + 0.3);
  const AlarmsHeard heard = watched(made.packets, settings_for(made));
  INFO(heard.text());
  CHECK(heard.causes().size() <= 3);
  std::size_t counted_times = 0;
  for (const AlarmEvent& event : heard.events)
    counted_times += event.kind == kCleared
                         ? event.alarm.problem.incidents.size() + event.alarm.problem.incidents_omitted
                         : 0;
  CHECK(counted_times == times);
}

TEST_CASE("a step of the capture's clock blames no sender") {
  const std::int64_t step = GENERATE(as<std::int64_t>(), 37'000, -37'000, 3'600'000, 400, -400) * 1'000'000;
  Generated made = seconds_of_stream(40);
  for (Packet& packet : made.packets) packet.time += second_of(packet.time) > 15.3 ? step : 0;
  const AlarmsHeard heard = watched(made.packets, settings_for(made));
  INFO(step << "\n" << heard.text());
  CHECK(std::ranges::all_of(
      heard.events, [](const AlarmEvent& event) { return event.alarm.problem.owner == Owner::capture; }));
  CHECK(heard.causes() == heard.causes(kCleared));
}

TEST_CASE("packets that the capturing host dropped are its own") {
  const bool host_says_so = GENERATE(true, false);
  Generated made = seconds_of_stream(40);
  const auto first =
      std::ranges::find_if(made.packets, [](const Packet& packet) { return is_anc_between(packet, 15, 16); });
  made.packets.erase(first, first + 20)->drops_before = host_says_so ? 20 : 0;
  const AlarmsHeard heard = watched(made.packets, settings_for(made));
  check_one_alarm(heard, host_says_so ? "capture-drops" : "packet-loss", 15, 15);
  CHECK((heard.events[0].alarm.problem.owner == Owner::capture) == host_says_so);
}

TEST_CASE("the time that an interface is down is no stop of a stream, and no silence of its captions") {
  Generated made = seconds_of_stream(70);
  std::erase_if(made.packets, [](const Packet& packet) { return is_anc_between(packet, 10, 45); });
  const Settings settings = settings_for(
      made, R"({"expect": [{"stream": "233.252.0.40", "carries": ["cc1"], "max_silence_s": 20}]})");
  const auto unplug = [](const Packet& packet, Watcher& watcher) {
    if (second_of(packet.time) >= 45) return watcher.troubles().end("interface-down", "red");
    if (second_of(packet.time) >= 10)
      watcher.troubles().begin({.cause = "interface-down", .subject = "red", .blind_interface = 0});
  };
  check_one_alarm(watched(made.packets, settings, unplug), "interface-down", 10, 45);
}

TEST_CASE("new SDP is not held against the packets from before it") {
  const bool sender_follows = GENERATE(true, false);
  Generated made = seconds_of_stream(40);
  for (Packet& packet : made.packets)
    packet.payload_type = sender_follows && second_of(packet.time) >= 15 ? 101 : 100;
  std::string sdp = made.sdps[0];
  for (const char* place : {"AVP ", "rtpmap:", "fmtp:"})
    sdp = replaced(sdp, fmt::format("{}100", place), fmt::format("{}101", place));
  bool has_changed = false;
  const auto change = [&](const Packet& packet, Watcher& watcher) {
    if (second_of(packet.time) >= 15 && !std::exchange(has_changed, true))
      watcher.use_sdp(settings_for({{}, {sdp}}).sdp);
  };
  const AlarmsHeard heard = watched(made.packets, settings_for(made), change);
  INFO(heard.text());
  CHECK(std::ranges::count(heard.events, Owner::sdp, [](const AlarmEvent& event) {
          return event.alarm.problem.owner;
        }) == (sender_follows ? 0 : 1));
}

TEST_CASE("SDP that is announced seldom still holds in the windows between") {
  Generated made = seconds_of_stream(60);
  merge(made.packets,
        {sap_announcement(replaced(made.sdps[0], "exactframerate=30000/1001", "exactframerate=25"),
                          kStart * kNanosPerSecond)});
  const AlarmsHeard heard = watched(made.packets, {});
  INFO(heard.text());
  CHECK(heard.causes() == Causes{"sdp-other-format"});
  CHECK(heard.causes(kCleared).empty());
}

TEST_CASE("a fault is raised beside video and audio, of which little is kept") {
  constexpr int kSeconds = 14, kFrames = kSeconds * 25;
  Generated made = generated({.raster = &raster_spec("1080p25"), .duration = kSeconds * kNanosPerSecond});
  spoil_checksum_at(made.packets, 5);
  VideoSender video = VideoSender::of(raster_spec("1080p25"));
  video.frames = kFrames;
  video.flow = flow_of("192.0.2.30:50020", "239.1.20.1:50020");
  Capture others = other_rtp(flow_of("192.0.2.31:50030", "239.1.30.1:50030"), kSeconds * 1000, 1'000'000, 48,
                             [](int i) { return Buffer(288, static_cast<std::uint8_t>(i)); });
  // The first 40 packets of each frame and its last, which is still over 1000 a second.
  for (int frame = 0; frame < kFrames; ++frame) {
    for (int i = -1; i < 40; ++i) others.push_back(video.packet((frame + 1) * video.packets_per_field() + i));
  }
  merge(made.packets, others);
  check_one_alarm(watched(made.packets, settings_for(made)), "bad-checksum", 5, 5);

  const Settings settings;
  Thinner thinner(settings);
  std::size_t kept = 0, all = 0;
  for (const Packet& packet : others) {
    const Buffer bytes = frame_of(packet);
    Datagram datagram;
    const Carries carries = parse_frame(LinkType::ethernet, bytes, datagram);
    kept += thinner.bytes_to_keep({.number = 1, .time = CaptureTime{Duration{packet.time}}, .bytes = bytes},
                                  carries, datagram);
    all += bytes.size();
  }
  CHECK(kept < all / 4);
}

TEST_CASE("watch logs a line of JSON for each event, and exits as check does") {
  const Folder folder;
  REQUIRE(run_analyzer(
              {"generate", "--fault=anc.checksum", "--at=7", "--duration=20", "--out", folder / "a.pcap"})
              .code == 0);
  const Outcome piped = run_analyzer({"watch", "-", "--log=-"}, folder / "a.pcap");
  CHECK(piped.code == 1);
  const std::vector<std::string_view> lines = split(trim(piped.out), '\n');
  REQUIRE(lines.size() == 2);
  const Json raised = Json::parse(lines[0]), cleared = Json::parse(lines[1]);
  CHECK(raised.at("event") == "raised");
  CHECK(cleared.at("event") == "cleared");
  CHECK(raised.at("alarm") == cleared.at("alarm"));
  CHECK(second_of(raised.at("time_ns").get<std::int64_t>()) == Approx(9).margin(2));
  const Json problem = with_json({"check", folder / "a.pcap"}).report.at("problems").at(0);
  CHECK(raised.at("problem") == problem);
  // The log is added to.
  for (int i = 0; i < 2; ++i)
    CHECK(contains(run_analyzer({"watch", folder / "a.pcap", "--log", folder / "log"}).out,
                   "RAISED  #1 Error"));
  CHECK(contents_of(folder / "log") == piped.out + piped.out);
  CHECK(run_analyzer({"watch", folder / "a.pcap", "--ignore=anc.checksum"}).code == 0);
  for (const Command& wrong : {Command{"watch"},
                               {"watch", folder / "log"},
                               {"watch", folder / "a.pcap", "--log", folder / "no/log"}})
    CHECK(run_analyzer(wrong).code == 2);
}
