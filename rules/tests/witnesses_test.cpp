// What the other flows of a capture prove about one sender, and what they do not.
#include "rules/tests/judging.hpp"
#include "synth/video.hpp"
#include "testdata/audio.hpp"
#include "testdata/hosts.hpp"
#include "testdata/neighbours.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

constexpr int kOnce = 1000;
constexpr std::int64_t kHoursAway = 3 * 3600 * kNanosPerSecond + 123'456'789;

// A letter for each stream.
std::string verdicts_of(const Result& result) {
  std::string letters;
  for (const StreamResult& stream : result.streams) letters += to_text(stream.verdict).front();
  return letters;
}

std::string message_of(const Result& result, Rule rule) {
  const auto findings = all_findings(result);
  const auto found = std::ranges::find(findings, rule, &Finding::rule);
  return found != findings.end() ? found->message : "";
}

// One Sync is stamped 400 µs late.
void add_hiccup(Setup& setup) {
  std::ranges::find_if(setup.packets, [](const Packet& packet) {
    return packet.flow.destination.port == 319 && packet.time > start_of_frame(10);
  })->time += 400 * kMicro;
  merge(setup.packets, {});
}

Setup three_paced_senders() {
  Setup setup{{}};
  for (std::uint32_t number = 1; number <= 3; ++number) {
    const std::string last = std::to_string(number);
    Capture own =
        FmxSender{1500, 1'400'003, flow_of("192.0.2." + last + ":50041", "239.1.41." + last + ":50041")}
            .packets();
    for (Packet& packet : own)
      std::tie(packet.ssrc, packet.time) = std::pair(number, packet.time + number * 310 * kMicro);
    merge(setup.packets, own);
  }
  return setup;
}

// The first sender gets a second leg.
void add_second_leg(Setup& setup, const Neighbours& plant) {
  AncSender blue = plant.sender(1);
  blue.flow = kBlue;
  Capture copy;
  std::ranges::copy_if(setup.packets, std::back_inserter(copy),
                       [](const Packet& packet) { return is_from(packet, 1); });
  for (Packet& packet : copy) std::tie(packet.flow, packet.time) = std::pair(kBlue, packet.time + 2 * kMicro);
  merge(setup.packets, copy);
  setup.sdp = replaced(setup.sdp, plant.sender(1).sdp(), dup_sdp(plant.sender(1), blue));
}

}  // namespace

TEST_CASE("a stall of the host fails nobody, wherever it falls and whatever the clock") {
  for (const bool ptp : {false, true}) {
    for (const int frame : {0, 1, 52, 87, 88, 99, 100, 149}) {
      INFO("PTP " << ptp << ", frame " << frame);
      Setup setup = Neighbours{.frames = 150, .ptp = ptp}.setup();
      stall_host(setup.packets, start_of_frame(frame), 6 * kMilli);
      if (ptp) skew_clock(setup.packets, kHoursAway, 40);
      CHECK(fired(judge(setup)) == "capture.stall x 1");
    }
  }
}

TEST_CASE("packets in a stall pass where the next sender's schedule shows that they came in time") {
  Setup setup = Neighbours{}.setup();
  stall_host(setup.packets, start_of_frame(50), 6 * kMilli);
  const Result result = judge(setup);
  CHECK(verdicts_of(result) == "ppi");
  // The last was stamped 6 ms into the frame, and its deadline is 1.14 ms into it.
  const StreamResult& last = result.streams.at(2);
  CHECK(abs(last.timing.late_by_at_most.value() - 4860us) < 20us);
  CHECK(contains(reason_for(last, Rule::timing_late), "never more than 4.8"));
  CHECK(contains(reason_for(last, Rule::timing_late), "use hardware timestamps"));
}

TEST_CASE("a sender that is late while the host stalls does not pass with the others") {
  Setup setup = Neighbours{.audio = true}.setup();
  delay_frames(setup, 1, 3 * kMilli, 50, kOnce);
  stall_host(setup.packets, start_of_frame(50), 6 * kMilli);
  CHECK(judge(setup).streams.at(0).verdict == Verdict::incomplete);
}

TEST_CASE("a stall excuses a late packet at another time only if no witness clears the host") {
  for (const bool audio : {true, false}) {
    Setup setup = Neighbours{.audio = audio, .ptp = true}.setup();
    stall_host(setup.packets, start_of_frame(20), 5 * kMilli);
    delay_frames(setup, 2, 7 * kMilli, 70, kOnce);
    CHECK(judge(setup).streams.at(1).verdict == (audio ? Verdict::fail : Verdict::incomplete));
  }
}

TEST_CASE("one stall does not excuse a sender that is late in every fifth frame") {
  Setup setup = Neighbours{.frames = 200}.setup();
  delay_frames(setup, 3, 3 * kMilli, 1, 5);
  stall_host(setup.packets, start_of_frame(20), 5 * kMilli);
  CHECK(verdicts_of(judge(setup)) == "pif");
}

TEST_CASE("senders that are late together are late if anything is on schedule meanwhile") {
  for (const bool by_sync : {true, false}) {
    Setup setup = Neighbours{.stagger = 2 * kMicro, .audio = !by_sync, .ptp = true}.setup();
    // A Sync comes 18 ms into frame 30.
    for (const int sender : {1, 2, 3}) delay_frames(setup, sender, 19 * kMilli, by_sync ? 30 : 33, kOnce);
    CHECK(fired(judge(setup)) == "timing.late x 6");
  }
}

TEST_CASE("the two legs of one device do not vouch for each other") {
  const Neighbours plant{.senders = 1};
  Setup setup = plant.setup();
  delay_frames(setup, 1, 5 * kMilli, 50, kOnce);
  add_second_leg(setup, plant);
  CHECK(fired(judge(setup)) == "timing.late x 4");
}

TEST_CASE("a step of the clock is no stall of senders that send back to back") {
  for (const std::int64_t step : {5 * kMilli, 2 * kNanosPerSecond}) {
    for (const int frame : {70, 90, 170}) {
      Setup setup = Neighbours{.frames = 200, .stagger = 2 * kMicro, .ptp = true}.setup();
      setup.each([&](Packet& packet) { packet.time += packet.time > start_of_frame(frame) ? step : 0; });
      INFO(step << " ns in frame " << frame);
      const Result result = judge(setup);
      CHECK(fired(result).empty());
      CHECK(result.verdict == Verdict::pass);
    }
  }
}

TEST_CASE("senders that jitter on an exact rig show no stall and are judged exactly") {
  for (const int senders : {2, 6, 30}) {
    Setup setup = Neighbours{.senders = senders, .frames = 200, .stagger = 0, .ptp = senders != 6}.setup();
    Dice dice(1);
    std::map<std::uint32_t, std::int64_t> wobbles;
    setup.each([&](Packet& packet) {
      if (packet.anc.empty()) return;
      if (!packet.marker) wobbles[packet.ssrc] = dice.between(0, 900 * kMicro);
      packet.time += is_from(packet, 1) && packet.sequence / 2 == 550 ? kMilli : wobbles[packet.ssrc];
    });
    merge(setup.packets, {});
    // Without PTP, the jitter that all of them have may as well be the host's.
    CHECK(fired(judge(setup)) == (senders != 6 ? "timing.late x 2" : ""));
  }
}

TEST_CASE("on a host that hiccups, witnesses convict a sender that they overtake often but not once") {
  for (const int period : {10, kOnce}) {
    Setup setup = Neighbours{.audio = true, .ptp = true}.setup();
    add_hiccup(setup);
    delay_frames(setup, 1, 5 * kMilli, 5, period);
    const Result result = judge(setup);
    CHECK(verdicts_of(result) == (period == kOnce ? "ipp" : "fpp"));
    CHECK(contains(message_of(result, Rule::timing_late), "Other flows") == (period != kOnce));
  }
}

TEST_CASE("without PTP the flows show that the host hiccups") {
  for (const bool several_queues : {false, true}) {
    Setup setup = Neighbours{.frames = 200}.setup();
    Dice dice(2);
    delay_each(setup.packets, several_queues,
               [&] { return dice.chance(0.1) ? dice.between(kMilli, 4 * kMilli) : 0; });
    const Result result = judge(setup);
    CHECK(fired(result, Severity::warning).empty());
    CHECK(verdicts_of(result) == "iii");
  }
}

TEST_CASE("a host that stamps in batches is named, and hides no sender that is never prompt") {
  for (const std::int64_t delay : {0 * kMilli, 2 * kMilli}) {
    Setup setup = Neighbours{.frames = 200, .audio = true}.setup();
    delay_frames(setup, 1, delay);
    Dice dice(3);
    poll_host(setup.packets, 2 * kMilli, dice);
    const Result result = judge(setup);
    CHECK(verdicts_of(result) == (delay > 0 ? "fii" : "iii"));
    CHECK(contains(message_of(result, Rule::capture_stall), "in batches"));
  }
}

TEST_CASE("a host that polls in step with the frames does not fail a sender that it always holds") {
  for (const std::int64_t period : {4 * kMilli, 8 * kMilli}) {
    Setup setup = Neighbours{.senders = 1, .frames = 500, .ptp = true}.setup();
    Dice dice(4);
    setup.each(
        [&](Packet& packet) { packet.time += period - packet.time % period + dice.between(0, 20 * kMicro); });
    merge(setup.packets, {});
    CHECK(judge(setup).verdict != Verdict::fail);
  }
}

TEST_CASE("a stall overflows no bucket, but a sender that bursts alone does") {
  Setup held = three_paced_senders();
  stall_host(held.packets, start_of_frame(40), 15 * kMilli);
  CHECK(fired(judge(held)) == "capture.stall x 1");
  Setup alone = three_paced_senders();
  alone.each([](Packet& packet) {
    if (is_from(packet, 1) && packet.time > start_of_frame(40))
      packet.time = std::max(packet.time, start_of_frame(40) + 15 * kMilli + packet.sequence);
  });
  merge(alone.packets, {});
  CHECK(verdicts_of(judge(alone)) == "fpp");
}

TEST_CASE("a stall stretches no keep-alive") {
  Setup setup = Neighbours{.senders = 2, .frames = 200}.setup();
  merge(setup.packets, FmxSender{8, 490 * kMilli}.packets());
  stall_host(setup.packets, start_of_frame(0) + 970 * kMilli, 40 * kMilli);
  CHECK(fired(judge(setup)) == "capture.stall x 1");
}

TEST_CASE("loss on both legs is undecided in a blackout, and an error at any other time") {
  const Neighbours plant{.audio = true};
  for (const bool also_alone : {false, true}) {
    Setup setup = plant.setup();
    if (also_alone)
      std::erase_if(setup.packets,
                    [](const Packet& packet) { return is_from(packet, 1) && packet.sequence == 1160; });
    add_second_leg(setup, plant);
    black_out(setup.packets, start_of_frame(30) - kMilli, 5 * kMilli);
    const Result result = judge(setup);
    CHECK(fired(result, Severity::warning) == (also_alone ? "dup.loss x 1, rtp.loss x 6" : ""));
    CHECK(result.verdict == (also_alone ? Verdict::fail : Verdict::incomplete));
  }
}

TEST_CASE("video is a witness between the starts of its pictures") {
  for (const bool stalls : {true, false}) {
    Setup setup = Neighbours{.senders = 1, .frames = 30}.setup();
    VideoSender video{"1080p50"};
    for (int number = 0; number < 30 * video.packets_per_field(); number += 80)
      setup.packets.push_back(video.packet(number));
    merge(setup.packets, {});
    stall_host(setup.packets, start_of_frame(10), 4 * kMilli);
    if (!stalls) delay_frames(setup, 1, 4 * kMilli, 20, kOnce);
    CHECK(fired(judge(setup)) == (stalls ? "capture.stall x 1" : "capture.stall x 1, timing.late x 2"));
  }
}

TEST_CASE("a presumed clock is refuted by most senders, and borne out by most") {
  const auto with_late = [](int late_senders) {
    Setup setup = Neighbours{.senders = 5}.setup();
    for (int sender = 1; sender <= late_senders; ++sender) delay_frames(setup, sender, 5 * kMilli);
    return verdicts_of(judge(setup));
  };
  CHECK(with_late(2) == "ffppp");
  CHECK(with_late(3) == "iiiii");
}

TEST_CASE("the odd sender is named on any clock, and changes no other's verdict") {
  for (const std::int64_t offset :
       {0L, -37 * kNanosPerSecond, kHoursAway, -kStart * kNanosPerSecond + kHoursAway}) {
    INFO(offset);
    Setup setup = Neighbours{.senders = 4}.setup();
    skew_clock(setup.packets, offset, offset == 0 ? 0 : 80);
    const std::string before = verdicts_of(judge(setup));
    set_behind(setup, 4, 37 * 50);
    const Result result = judge(setup);
    CHECK(fired(result) == "rtp.offset x 1");
    CHECK(contains(result.streams.at(3).findings.at(0).message, "TAI and UTC"));
    CHECK(verdicts_of(result).substr(0, 3) == before.substr(0, 3));
  }
}

TEST_CASE("a sender is not odd by what it declares, by another domain, or against PTP that bears it out") {
  const Neighbours plant;
  const auto fired_with = [&](const std::string& from, const std::string& to) {
    Setup setup = plant.setup();
    set_behind(setup, 3, 5);
    setup.sdp = replaced(setup.sdp, plant.sender(3).sdp(), replaced(plant.sender(3).sdp(), from, to));
    setup.options["clock"] = "unlocked";
    return fired(judge(setup), Severity::warning);
  };
  CHECK(fired_with("SSN", "SSN") == "rtp.offset x 1");
  CHECK(fired_with("SSN", "TSMODE=SAMP; TSDELAY=100360; SSN").empty());
  CHECK(fired_with("53-01:127", "53-01:100").empty());

  Setup lone_right = Neighbours{.ptp = true}.setup();
  for (const int sender : {1, 2}) set_behind(lone_right, sender, 37 * 50);
  lone_right.options["clock"] = "unlocked";
  CHECK(fired(judge(lone_right)).empty());
}

TEST_CASE("audio senders that agree outvote a lone ANC sender") {
  for (const int frames : {0, 37 * 50}) {
    Setup setup = Neighbours{.senders = 1, .audio = true}.setup();
    const AudioSender second{.flow = flow_of("192.0.2.31:50030", "239.1.30.2:50030"), .first_sequence = 77};
    merge(setup.packets, second.packets(start_of_frame(0), 2000));
    set_behind(setup, 1, frames);
    skew_clock(setup.packets, kHoursAway);
    CHECK(fired(judge(setup)) == (frames != 0 ? "rtp.offset x 1" : ""));
  }
}

TEST_CASE("video.offset allows for a declared delay of either, and names the odd one") {
  const AncSender anc{"1080p50"};
  const VideoSender video{"1080p50"};
  const auto with_delays = [&](std::int64_t of_anc, std::int64_t of_video, const std::string& sdp) {
    Setup setup{anc.packets(), sdp};
    skew_clock(setup.packets, of_anc);
    Capture pictures = video.packets();
    skew_clock(pictures, of_video);
    merge(setup.packets, pictures);
    return message_of(judge(setup), Rule::video_offset);
  };
  const std::string both = anc.sdp() + video.sdp();
  const std::string declared = both + "a=fmtp:96 TSMODE=SAMP; TSDELAY=40600\r\n";
  CHECK(contains(with_delays(0, 40 * kMilli, both), "the video is the odd one"));
  CHECK(contains(with_delays(40 * kMilli, 0, both), "the ANC is the odd one"));
  CHECK(with_delays(0, 40 * kMilli, declared).empty());
  CHECK(contains(with_delays(0, 80 * kMilli, declared), "2 frames"));
  CHECK(contains(with_delays(17 * kMilli, 0, both), "1 frame"));
  CHECK(with_delays(17 * kMilli, 0, replaced(both, "SSN", "TROFF=17764; SSN")).empty());
}

TEST_CASE("a constant lateness with no SDP is said to be one that TROFF could allow") {
  for (const bool with_sdp : {false, true}) {
    Setup setup = Neighbours{.senders = 1, .ptp = true}.setup();
    delay_frames(setup, 1, 3 * kMilli);
    if (!with_sdp) setup.sdp.clear();
    const std::string message = message_of(judge(setup), Rule::timing_late);
    CHECK(contains(message, "after the CTM deadline"));
    CHECK(contains(message, "TROFF") == !with_sdp);
  }
}

TEST_CASE("a stream has the UTC offset of its own domain, and is told when that domain is missing") {
  for (const int own : {127, 100, 50}) {
    Setup setup = Neighbours{.senders = 1, .ptp = true}.setup();
    merge(setup.packets, PtpLeader{.domain = 100, .identity = 9, .utc_offset = 36}.packets(setup.packets));
    setup.sdp = replaced(setup.sdp, ":127", ":" + std::to_string(own));
    const ClockSummary clock = judge(setup).streams.at(0).clock;
    if (own != 50) CHECK(clock.utc_offset == (own == 127 ? 37s : 36s));
    CHECK(clock.missing_domain == (own == 50 ? std::optional(50) : std::nullopt));
  }
}

TEST_CASE("a sender that shares the capture clock's error of seconds does not fail the others") {
  Setup setup = Neighbours{.senders = 5}.setup();
  skew_clock(setup.packets, 5 * kNanosPerSecond);
  set_behind(setup, 5, -250);
  const Result result = judge(setup);
  CHECK(verdicts_of(result) == "iiiii");
  CHECK(fired(result) == "rtp.offset x 1");
}

TEST_CASE("audio agrees with ANC however many wraps the capture clock is off") {
  Setup setup = Neighbours{.senders = 1, .audio = true}.setup();
  const AudioSender second{.flow = flow_of("192.0.2.31:50030", "239.1.30.2:50030"), .first_sequence = 77};
  merge(setup.packets, second.packets(start_of_frame(0), 2000));
  skew_clock(setup.packets, 86'400 * kNanosPerSecond);
  CHECK(fired(judge(setup)).empty());
}

TEST_CASE("among dense audio, a stall at the start is found and a long one spoils nothing after it") {
  Setup setup = Neighbours{.senders = 2, .frames = 60}.setup();
  for (std::uint32_t number = 1; number <= 24; ++number) {
    const std::string last = std::to_string(number);
    const AudioSender sound{.flow = flow_of("192.0.2." + last + ":50030", "239.1.30." + last + ":50030"),
                            .channels = 1,
                            .samples = 24,
                            .first_sequence = 1000 * number};
    std::ranges::move(sound.packets(start_of_frame(0), 2400), std::back_inserter(setup.packets));
  }
  delay_frames(setup, 1, 5 * kMilli, 55, kOnce);
  stall_host(setup.packets, start_of_frame(1), 60 * kMilli);
  stall_host(setup.packets, start_of_frame(25), 400 * kMilli);
  CHECK(fired(judge(setup)) == "capture.stall x 2, timing.late x 2");
}

TEST_CASE("the packets of a picture are no batch, so they excuse no senders that are late in it") {
  Setup setup = Neighbours{.senders = 2, .frames = 12}.setup();
  const VideoSender video{"1080p50"};
  for (int number = 0; number < 12 * video.packets_per_field(); number += 8)
    setup.packets.push_back(video.packet(number));
  delay_frames(setup, 1, 3 * kMilli, 6, kOnce);
  delay_frames(setup, 2, 12 * kMilli, 6, kOnce);
  CHECK(fired(judge(setup)) == "timing.late x 4");
}

TEST_CASE("a precise sender that is late now and then is no evidence of hiccups") {
  Setup setup = Neighbours{.senders = 1, .frames = 200, .audio = true}.setup();
  Dice dice(5);
  setup.each([&](Packet& packet) { packet.time += packet.anc.empty() ? dice.between(0, 100 * kMicro) : 0; });
  delay_frames(setup, 1, 5 * kMilli, 10, 70);
  CHECK(fired(judge(setup)) == "timing.late x 6");
}

TEST_CASE("two senders that lose frames while audio goes on show no blackout") {
  Setup setup = Neighbours{.senders = 2, .audio = true}.setup();
  std::erase_if(setup.packets, [](const Packet& packet) {
    return !packet.anc.empty() && packet.time > start_of_frame(50) && packet.time < start_of_frame(53);
  });
  CHECK(fired(judge(setup), Severity::warning) == "rtp.loss x 12");
}

TEST_CASE("a stall at one interface is found, and excuses nothing at another") {
  Setup setup = Neighbours{.senders = 4, .frames = 300}.setup();
  Capture second;
  setup.each([](Packet& packet) { packet.interface = static_cast<int>(packet.ssrc % 2); });
  std::ranges::copy_if(setup.packets, std::back_inserter(second),
                       [](const Packet& packet) { return packet.interface == 0; });
  std::erase_if(setup.packets, [](const Packet& packet) { return packet.interface == 0; });
  delay_frames(setup, 1, 5 * kMilli, 150, kOnce);
  stall_host(second, start_of_frame(150), 6 * kMilli);
  merge(setup.packets, second);
  const Result result = judge(setup);
  CHECK(fired(result) == "capture.stall x 1, timing.late x 2");
  CHECK(result.streams.at(0).verdict == Verdict::fail);
}
