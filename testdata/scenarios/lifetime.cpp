// What goes wrong with a stream over time, and needs no clock to show: numbers that do not count, stalls, and
// ends.
#include <bit>

#include "testdata/scenario.hpp"

namespace ancscope::testdata {
namespace {

constexpr std::int64_t kFar = 5'000 * kNanosPerSecond + 1;

// Something else is captured so long after the last packet.
void go_on_for(Setup& s, std::int64_t nanoseconds) {
  merge(s.packets, {sap_announcement("", s.packets.back().time + nanoseconds)});
}

void number_by(Setup& s, const std::function<std::uint32_t(std::uint32_t)>& number) {
  s.each([&](Packet& p) { p.sequence = number(p.sequence - 1000) & 0xFFFF; });
}

Scenarios numbering() {
  return {
      {"rtp.sequence", "stuck", 47, 2, [](Setup& s) { number_by(s, [](std::uint32_t) { return 7U; }); }},
      {"rtp.sequence",
       "stuck, and a late packet is still late",
       47,
       2,
       [](Setup& s) { number_by(s, [](std::uint32_t) { return 7U; }), s[6].time += 2'000'000; },
       {"timing.late"}},
      {"rtp.sequence",
       "stuck, and a missing frame is still missed",
       43,
       2,
       [](Setup& s) { s.omit(21, 4), number_by(s, [](std::uint32_t) { return 7U; }); },
       {"anc.keep-alive"}},
      {"rtp.sequence", "stuck in ST 2110-41", 23, 2,
       [](Setup& s) { s.packets = FmxSender{}.packets(), s.each([](Packet& p) { p.sequence = 0; }); }},
      {"rtp.sequence", "counting frames, not packets", 24, 2,
       [](Setup& s) { number_by(s, [](std::uint32_t i) { return 9 + i / 2; }); }},
      {"rtp.sequence", "little-endian", 45, 4,
       [](Setup& s) {
         number_by(s, [](std::uint32_t i) { return std::rotl(static_cast<std::uint16_t>(i + 2), 8); });
       }},
      {"rtp.sequence", "once", 1, 25,
       [](Setup& s) { s.each([](Packet& p) { p.sequence -= p.sequence >= 1024 ? 1 : 0; }); }},
      {"rtp.sequence", "a true copy", 0, 0, [](Setup& s) { merge(s.packets, {s[6]}); }, {"rtp.duplicate"}},
      {"rtp.sequence",
       "a switch to another source and back",
       0,
       0,
       [](Setup& s) { s[25].sequence += 20000, s[26].sequence += 20000; },
       {"rtp.restart"}},
      {"rtp.loss",
       "across a change of SSRC",
       4,
       25,
       [](Setup& s) { s.lose(25, 4), s.each([](Packet& p) { p.ssrc += p.sequence > 1024 ? 1 : 0; }); },
       {"rtp.ssrc-change"}},
      {"rtp.loss", "across a change of source port", 4, 25,
       [](Setup& s) {
         s.lose(25, 4), s.each([](Packet& p) { p.flow.source.port = p.sequence > 1024 ? 4000 : 4001; });
       }},
  };
}

// Three seconds of a stream, by a clock that gains `ppm` on its timestamps.
void run_slow(Setup& s, std::int64_t ppm) {
  s.packets = AncSender{.frames = 75}.packets();
  skew_clock(s.packets, kFar, ppm);
}

// The fields from frame 41 on are held until the first of them is so long overdue, and then come at once.
void stall(Setup& s, std::int64_t overdue) {
  s.packets = AncSender{.frames = 25}.packets();
  std::int64_t release = s[41].time + overdue;
  for (std::size_t frame = 41; s[frame].time < release; ++frame) s[frame].time = release++;
}

Scenarios without_a_clock() {
  const auto other_traffic = [](Setup& s) {
    merge(s.packets, other_rtp(flow_of("192.0.2.20:5000", "239.1.30.1:5000"), 980, 1'000'003, 48,
                               [](int) { return Buffer(288); }));
  };
  return {
      {"rtp.clock-rate", "720 ppm slow", 1, 1, [](Setup& s) { run_slow(s, 720); }},
      {"rtp.clock-rate", "720 ppm fast", 1, 1, [](Setup& s) { run_slow(s, -720); }},
      {"rtp.clock-rate", "48 kHz", 1, 1,
       [](Setup& s) {
         s.sdp = AncSender{}.sdp(), s.each([](Packet& p) { p.timestamp = (p.sequence - 1000) / 2 * 960; });
       }},
      {"rtp.clock-rate", "680 ppm slow", 0, 0, [](Setup& s) { run_slow(s, 680); }},
      {"rtp.clock-rate", "680 ppm fast", 0, 0, [](Setup& s) { run_slow(s, -680); }},
      {"rtp.clock-rate", "two senders alike, by a capture clock that is being slewed", 0, 0,
       [](Setup& s) {
         s.packets = AncSender{.frames = 75}.packets();
         merge(s.packets,
               AncSender{.frames = 75, .flow = flow_of("192.0.2.11:5000", "239.1.40.2:5000"), .ssrc = 2}
                   .packets());
         skew_clock(s.packets, kFar, 5000);
       }},
      // The window is 40 ms, line 9 comes 0.3 ms into it, and 700 ppm of a field is allowed for drift.
      {"timing.spread", "a stall of just over a window", 2, 41,
       [](Setup& s) { stall(s, 40'400'000), skew_clock(s.packets, kFar); }},
      {"timing.spread", "a stall of a window", 0, 0,
       [](Setup& s) { stall(s, 40'000'000), skew_clock(s.packets, kFar); }},
      {"timing.spread", "a stall of 110 ms", 8, 41,
       [](Setup& s) { stall(s, 110'000'000), skew_clock(s.packets, kFar); }},
      {"timing.spread",
       "with a clock, it is lateness",
       0,
       0,
       [](Setup& s) { stall(s, 110'000'000); },
       {"timing.late"}},
      {"timing.spread",
       "beside traffic that goes on, it is lateness",
       0,
       0,
       [=](Setup& s) { stall(s, 110'000'000), other_traffic(s), skew_clock(s.packets, kFar); },
       {"timing.late"}},
      {"timing.late",
       "not if the other traffic stalls too",
       0,
       0,
       [=](Setup& s) {
         stall(s, 110'000'000), other_traffic(s);
         s.each([](Packet& p) {
           p.time = p.time % kNanosPerSecond / 10'000'000 > 39
                        ? std::max(p.time, kStart * kNanosPerSecond + 510'000'000)
                        : p.time;
         });
         merge(s.packets, {}), skew_clock(s.packets, kFar);
       },
       {"capture.stall"}},
  };
}

// Three seconds on two legs, of which the second loses `count` packets from its frame `first`.
void leg_loses(Setup& s, std::size_t first, std::size_t count) {
  const AncSender second{.frames = 75, .flow = kBlue};
  Setup blue{second.packets()};
  blue.lose(first, count);
  s.packets = AncSender{.frames = 75}.packets();
  merge(s.packets, blue.packets);
  s.sdp = dup_sdp({}, second);
}

Scenarios endings() {
  const std::string every_frame =
      R"({"expect": [{"stream": "239.1.40.1", "carries": ["afd"], "every_frame": true}]})";
  return {
      {"rtp.stopped", "2 s and a nanosecond", 1, 48, [](Setup& s) { go_on_for(s, 2'000'000'001); }},
      {"rtp.stopped", "2 s", 0, 0, [](Setup& s) { go_on_for(s, 2'000'000'000); }},
      {"rtp.stopped", "ST 2110-41", 1, 24,
       [](Setup& s) { s.packets = FmxSender{}.packets(), go_on_for(s, 3'000'000'000); }},
      {"rtp.stopped", "only another interface goes on", 1, 48,
       [](Setup& s) { go_on_for(s, 1), go_on_for(s, 3'000'000'000), s[49].interface = s[50].interface = 1; }},
      {"rtp.stopped", "a late start", 0, 0,
       [](Setup& s) { merge(s.packets, {sap_announcement("", s[1].time - 9'000'000'000)}); }},
      {"rtp.stopped", "a backup sender takes over", 0, 0,
       [](Setup& s) {
         s.packets = AncSender{.frames = 25}.packets();
         merge(s.packets, AncSender{.frames = 75,
                                    .flow = flow_of("192.0.2.11:50040", "239.1.40.1:50040"),
                                    .start = kStart + 1,
                                    .ssrc = 2}
                              .packets());
       }},
      {"dup.leg-down", "for the last 2.02 s", 1, 196, [](Setup& s) { leg_loses(s, 99, 202); }},
      {"dup.leg-down", "for the last 1.98 s", 0, 0, [](Setup& s) { leg_loses(s, 103, 198); }},
      {"dup.leg-down", "for 2.2 s, and back", 1, 80, [](Setup& s) { leg_loses(s, 41, 220); }, {"rtp.loss"}},
      {"dup.leg-down", "a leg that is joined late", 0, 0, [](Setup& s) { leg_loses(s, 1, 240); }},
      {"dup.leg-down",
       "both legs stop",
       0,
       0,
       [](Setup& s) { leg_loses(s, 1, 0), go_on_for(s, 2'500'000'000); },
       {"rtp.stopped"}},
      {"expect.content",
       "every frame, to the end of the capture",
       1,
       48,
       [=](Setup& s) { s.profile = every_frame, go_on_for(s, 2'000'000'001); },
       {"rtp.stopped"}},
      {"expect.content", "every frame, until the host leaves", 0, 0,
       [=](Setup& s) { s.profile = every_frame, go_on_for(s, 2'000'000'000); }},
  };
}

// The SDP changes from the CTM to the LLTM at the start of the third of six seconds. `frame` is late only for
// the LLTM.
void tightened(Setup& s, std::size_t frame) {
  const AncSender sender{.frames = 150};
  s.packets = sender.packets();
  s[frame].time += 500'000;
  merge(s.packets, {sap_announcement(sender.sdp(), s[1].time - 1),
                    sap_announcement(replaced(sender.sdp(), ":2018", ":2023; TM=LLTM"),
                                     (kStart + 2) * kNanosPerSecond)});
}

Scenarios announcements() {
  return {
      {"timing.late", "a second after the SDP tightens", 1, 304, [](Setup& s) { tightened(s, 302); }},
      {"timing.late", "just within a second of it", 0, 0, [](Setup& s) { tightened(s, 300); }},
      {"timing.late", "before it", 0, 0, [](Setup& s) { tightened(s, 6); }},
      {"timing.late", "after the first SDP is announced again", 0, 0,
       [](Setup& s) {
         tightened(s, 502),
             merge(s.packets, {sap_announcement(AncSender{}.sdp(), (kStart + 3) * kNanosPerSecond)});
       }},
      {"match.frame-rate", "the SDP changes and the packets do not", 1, 103,
       [](Setup& s) {
         s.packets = AncSender{.frames = 50}.packets();
         merge(s.packets, {sap_announcement(AncSender{}.sdp(), s[1].time - 2),
                           sap_announcement(AncSender{"1080i59.94"}.sdp(), s[1].time - 1)});
       }},
  };
}

}  // namespace

Scenarios lifetime_scenarios() {
  return joined({numbering(), without_a_clock(), endings(), announcements()});
}

}  // namespace ancscope::testdata
