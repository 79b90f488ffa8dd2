// timing.* and dup.*. The rules' own tests take the edges through every raster.
#include <utility>

#include "testdata/scenario.hpp"

namespace ancscope::testdata {
namespace {

constexpr std::int64_t kFrame = 40'000'000;

// Frame 6 has AFD on line 11 of the second video frame.
std::int64_t deadline_of_frame6(char model, std::optional<int> troff = {}) {
  return time_of(raster_spec("1080i50"), {AncSender{}.first_frame() + 1, 11, 0, model, troff});
}

void with_parameters(Setup& s, const std::string& more) {
  s.sdp = AncSender{}.sdp("VPID_Code=133; exactframerate=25; " + more);
}

// Frame 1 has time code on line 9, and may come a frame before its deadline.
void open_window(Setup& s, std::int64_t nanoseconds) {
  s[1].time = time_of(raster_spec("1080i50"), {AncSender{}.first_frame() - 1, 9, 1932}) + nanoseconds;
}

Scenarios deadlines() {
  return {
      {"timing.late", "a nanosecond", 1, 6, [](Setup& s) { s[6].time = deadline_of_frame6('c') + 1; }},
      {"timing.late", "on the deadline", 0, 0, [](Setup& s) { s[6].time = deadline_of_frame6('c'); }},
      {"timing.late", "LLTM by the SDP", 1, 6,
       [](Setup& s) {
         with_parameters(s, "TM=LLTM; SSN=ST2110-40:2023"), s[6].time = deadline_of_frame6('l') + 1;
       }},
      {"timing.late", "LLTM by an SDP announced after the packet", 1, 6,
       [](Setup& s) {
         with_parameters(s, "TM=LLTM; SSN=ST2110-40:2023");
         s[6].time = deadline_of_frame6('l') + 1;
         merge(s.packets, {sap_announcement(std::exchange(s.sdp, ""), s[40].time)});
       }},
      {"timing.late", "the option overrides the SDP", 0, 0,
       [](Setup& s) {
         with_parameters(s, "TM=LLTM; SSN=ST2110-40:2023"), s.options["model"] = "ctm",
                                                            s[6].time = deadline_of_frame6('c');
       }},
      {"timing.late", "TROFF", 1, 6,
       [](Setup& s) {
         with_parameters(s, "TROFF=5000; SSN=ST2110-40:2018"), s[6].time = deadline_of_frame6('c', 5000) + 1;
       }},
      {"timing.late", "just within TROFF", 0, 0,
       [](Setup& s) {
         with_parameters(s, "TROFF=5000; SSN=ST2110-40:2018"), s[6].time = deadline_of_frame6('c', 5000);
       }},
      {"timing.late", "the earliest location counts, not the last", 1, 6,
       [](Setup& s) {
         s[6].anc.push_back(make_anc(0x50, 0x10, {1}, 20)), s[6].time = deadline_of_frame6('c') + 1;
       }},
      {"timing.late", "two frames behind", 48, 1, [](Setup& s) { skew_clock(s.packets, 2 * kFrame); }},
      {"timing.late", "two frames behind by TSDELAY", 0, 0,
       [](Setup& s) {
         skew_clock(s.packets, 2 * kFrame),
             with_parameters(s, "TSMODE=PRES; TSDELAY=80300; SSN=ST2110-40:2018");
       }},
      {"timing.early", "a TSDELAY that is all TROFF is no frame delay", 0, 0,
       [](Setup& s) {
         skew_clock(s.packets, 29'000'000);
         with_parameters(s, "TROFF=30000; TSMODE=SAMP; TSDELAY=29300; SSN=ST2110-40:2018");
       }},
      {"timing.late", "TSDELAY of a sender that resets time", 48, 1,
       [](Setup& s) {
         skew_clock(s.packets, 2 * kFrame),
             with_parameters(s, "TSMODE=NEW; TSDELAY=80300; SSN=ST2110-40:2018");
       }},
      {"timing.late", "two frames behind by the option", 0, 0,
       [](Setup& s) { skew_clock(s.packets, 2 * kFrame), s.options["frame_delay"] = "2"; }},
      {"timing.late", "on UTC by the option", 1, 6,
       [](Setup& s) {
         s[6].time = deadline_of_frame6('c') + 1, skew_clock(s.packets, -37 * kNanosPerSecond),
         s.options["clock"] = "utc";
       }},
      {"timing.late", "at an offset by the option", 1, 6,
       [](Setup& s) {
         s[6].time = deadline_of_frame6('c') + 1, skew_clock(s.packets, 5'000'000'123),
         s.options["clock_offset"] = "-5.000000123";
       }},
      {"timing.late", "a capture clock 3 ms fast, which PTP shows", 0, 0,
       [](Setup& s) {
         merge(s.packets, PtpLeader{}.packets(s.packets)), skew_clock(s.packets, 3'000'000), s.lose(1, 5);
       }},
      {"timing.early", "a nanosecond", 1, 1, [](Setup& s) { open_window(s, 0); }},
      {"timing.early", "as the window opens", 0, 0, [](Setup& s) { open_window(s, 1); }},
      {"timing.early", "timestamps a frame ahead", 48, 1, [](Setup& s) { skew_clock(s.packets, -kFrame); }},
  };
}

// The blue leg is 30 µs behind the red, so the packets of the two alternate.
void two_legs(Setup& s, bool with_sdp, const std::function<void(Setup& red, Setup& blue)>& change) {
  const AncSender second{.flow = kBlue};
  Setup blue{second.packets()};
  skew_clock(blue.packets, 30'000);
  change(s, blue);
  merge(s.packets, blue.packets);
  if (with_sdp) s.sdp = dup_sdp({}, second);
}

Scenarios redundancy() {
  const auto other_afd = [](Setup&, Setup& blue) {
    blue[6].anc = {make_anc(0x41, 0x05, from_hex("5400000000000000"), 11)};
  };
  return {
      {"dup.mismatch", "a payload", 1, 12, [=](Setup& s) { two_legs(s, true, other_afd); }},
      {"dup.mismatch", "a payload, without SDP", 1, 12, [=](Setup& s) { two_legs(s, false, other_afd); }},
      {"dup.mismatch", "the SSRC", 48, 2,
       [](Setup& s) {
         two_legs(s, true, [](Setup&, Setup& blue) { blue.each([](Packet& p) { p.ssrc = 2; }); });
       }},
      {"dup.mismatch", "unrelated sequence numbers", 1, 1,
       [](Setup& s) {
         two_legs(s, true,
                  [](Setup&, Setup& blue) { blue.each([](Packet& p) { p.ssrc = 2, p.sequence += 30000; }); });
       }},
      {"dup.mismatch", "only addresses and checksums", 0, 0,
       [](Setup& s) { two_legs(s, true, [](Setup&, Setup& blue) { blue[6].udp_checksum = 0; }); }},
      {"dup.mismatch", "two channels that share only their empty packets", 0, 0,
       [](Setup& s) {
         two_legs(s, false, [](Setup& red, Setup& blue) {
           for (Setup* leg : {&red, &blue}) leg->each([](Packet& p) { p.anc.resize(p.marker ? 0 : 1); });
           blue.each([](Packet& p) { p.anc.resize(p.anc.size() * 2, make_anc(0x50, 0x10, {1}, 0x7FF)); });
         });
       }},
      {"dup.mismatch", "legs that differ in their source alone", 0, 0,
       [](Setup& s) {
         two_legs(s, false, [](Setup& red, Setup& blue) {
           blue.each([&](Packet& p) { p.flow.destination = red[1].flow.destination; });
         });
       }},
      {"dup.loss",
       "on both legs",
       1,
       11,
       [](Setup& s) { two_legs(s, true, [](Setup& red, Setup& blue) { red.lose(6), blue.lose(6); }); },
       {"rtp.loss"}},
      {"dup.loss",
       "on both legs, without SDP",
       2,
       11,
       [](Setup& s) { two_legs(s, false, [](Setup& red, Setup& blue) { red.lose(6, 2), blue.lose(6, 3); }); },
       {"rtp.loss"}},
      {"dup.loss",
       "neighbours on different legs",
       0,
       0,
       [](Setup& s) { two_legs(s, true, [](Setup& red, Setup& blue) { red.lose(6), blue.lose(7); }); },
       {"rtp.loss"}},
      {"dup.loss",
       "before one leg's first packet, and after its last",
       0,
       0,
       [](Setup& s) {
         two_legs(s, true, [](Setup& red, Setup& blue) {
           red.lose(45, 4), red.lose(1, 4), blue.lose(46), blue.lose(2);
         });
       },
       {"rtp.loss"}},
  };
}

}  // namespace

Scenarios timing_scenarios() { return joined({deadlines(), redundancy()}); }

}  // namespace ancscope::testdata
