// Timestamps, payload identifiers and time code that contradict their own stream. Field or frame n, from 0,
// is in frames 2n + 1 and 2n + 2.
#include "testdata/scenario.hpp"

namespace ancscope::testdata {
namespace {

// `held` fields or frames from `first` on have the timestamp of the one before, in a stream of 40 frames.
Scenario standing(const char* name, const char* format, std::size_t first, std::size_t held,
                  std::uint64_t count, const std::function<void(Setup&)>& change = {},
                  std::vector<std::string> also = {}) {
  if (count > 0) also.emplace_back("rtp.timestamp-step");
  const auto arrange = [=](Setup& s) {
    s.packets = AncSender{format, 40}.packets();
    hold_timestamp(s.packets, first, held);
    if (change) change(s);
  };
  return {"rtp.timestamp-stuck", name, count, count > 0 ? 2 * first + 1 : 0, arrange, std::move(also)};
}

Scenarios standing_timestamps() {
  const auto marked = [](bool marker) {
    return [=](Setup& s) { s.each([=](Packet& p) { p.marker = marker; }); };
  };
  return {
      standing("from the start", "1080p50", 1, 39, 39),
      standing("from the start, with an SDP", "1080p50", 1, 39, 39,
               [](Setup& s) { s.sdp = AncSender{"1080p50"}.sdp(); }),
      standing("from the start of interlace", "1080i50", 1, 79, 79),
      standing("for the last three quarters", "1080p59.94", 10, 30, 30),
      standing("three frames under one timestamp", "1080p50", 10, 2, 2),
      standing("two frames under one timestamp", "1080p50", 10, 1, 0, {}, {"anc.marker"}),
      standing("three fields under one timestamp", "1080i59.94", 11, 2, 2),
      standing("two fields under one timestamp", "1080i59.94", 11, 1, 0, {}, {"anc.field"}),
      standing("three frames of PsF under one timestamp", "1080psf25", 10, 4, 2),
      standing("the segments of PsF", "1080psf23.98", 1, 0, 0),
      standing("three frames at 120 frames/s", "1080p120", 10, 2, 2),
      standing("with no marker", "1080p50", 1, 39, 39, marked(false)),
      standing("with lost packets", "1080p50", 10, 10, 8, [](Setup& s) { s.lose(27, 4); }, {"rtp.loss"}),
      standing("with a duplicate", "1080p50", 10, 10, 10,
               [](Setup& s) { s.packets.insert(s.packets.begin() + 26, Packet(s[26])); }, {"rtp.duplicate"}),
      standing("a marker on every packet", "1080p50", 1, 0, 0, marked(true), {"anc.marker"}),
      {"rtp.timestamp-stuck", "ST 2110-41, whose Data Items say what a timestamp means", 0, 0,
       [](Setup& s) { s.packets = FmxSender{}.packets(), s.each([](Packet& p) { p.timestamp = 7; }); }},
  };
}

// Byte 2 has progressive transport (80), a progressive picture (40) and the rate: 2 is 23.98, 3 is 24, 5 is
// 25, 6 is 29.97, 9 is 50, A is 59.94, B is 60, E is 119.88 and F is 120.
Scenario identified(const char* format, const char* vpid, bool fires, int frames = 12) {
  return {"vpid.mismatch", std::string(vpid) + " in " + std::to_string(frames) + " frames of " + format,
          fires ? 1U : 0U, fires ? 2U : 0U, [=](Setup& s) {
            s.packets = AncSender{format, frames}.packets(), add_vpids(s.packets, vpid);
          }};
}

// 1080i50 and then 720p59.94, whose first `lag` frames still have the old VPID.
Scenario lagging(std::size_t lag, bool fires) {
  const auto arrange = [=](Setup& s) {
    append(s, {.format = "720p59.94", .frames = 30, .start = kStart + 1});
    add_vpids(s.packets, "85050001", 0, 24 + lag);
    add_vpids(s.packets, "844A0001", 24 + lag);
  };
  return {"vpid.mismatch",      "a lag of " + std::to_string(lag), fires ? 1U : 0U, fires ? 50U : 0U, arrange,
          {"anc.format-change"}};
}

Scenarios payload_identifiers() {
  return {
      identified("1080i59.94", "85050001", true),
      identified("1080i59.94", "85060001", false),
      identified("1080i59.94", "850A0001", true),
      identified("1080i50", "85C50001", true),
      identified("1080i50", "89C90001", true),
      identified("1080i50", "85450001", false),
      identified("1080i50", "85000001", false),
      identified("1080p50", "85050001", true),
      identified("1080p50", "85C50001", true),
      identified("1080p25", "85050001", true),
      identified("1080p25", "89C90001", true),
      identified("1080p25", "85C50001", false),
      identified("1080psf25", "85C50001", true),
      identified("1080psf25", "85450001", false),
      identified("720p50", "84490001", false),
      identified("625i50", "81450001", false),
      identified("625i50", "81060001", true),
      // Level B, in its container and out of it, and quad link.
      identified("1080i50", "8A490001", false),
      identified("1080p50", "8A490001", false),
      identified("1080i59.94", "8A490001", true),
      identified("1080i59.94", "984A0001", false),
      identified("1080p50", "97C90001", false),
      // Twins, and the shortest stream that shows a rate.
      identified("1080p59.94", "89CB0001", true),
      identified("1080p23.98", "85C30001", true),
      identified("1080p120", "C1CE0001", true),
      identified("1080p119.88", "C1CE0001", false),
      identified("1080p25", "85C60001", true, 5),
      identified("1080p25", "85C60001", false, 4),
      lagging(8, false),
      lagging(9, true),
      {"vpid.mismatch", "wrong for a while", 1, 22,
       [](Setup& s) {
         s.packets = AncSender{"1080p50", 40}.packets();
         add_vpids(s.packets, "89C90001", 0, 10), add_vpids(s.packets, "89CA0001", 10, 30);
         add_vpids(s.packets, "89C90001", 30);
       }},
      {"vpid.mismatch",
       "a new format that has no VPID",
       0,
       0,
       [](Setup& s) {
         add_vpids(s.packets, "85050001"), append(s, {.format = "720p59.94", .start = kStart + 1});
       },
       {"anc.format-change"}},
  };
}

// A generator that counts `base` frames to the second, from frame 20 on, in 16 frames.
Scenario counting(const char* rule, const char* format, int base, std::uint64_t count, PacketNumber frame) {
  return {rule, std::to_string(base) + " a second in " + format, count, frame, [=](Setup& s) {
            s.packets = AncSender{format, 16}.packets();
            set_time_code(s.packets, format, [=](int i) { return TimeCode::after(20 + i, base, false); });
          }};
}

Scenarios time_code_rates() {
  return {
      counting("timecode.value", "1080p25", 30, 5, 11), counting("timecode.value", "1080p24", 25, 1, 9),
      counting("timecode.value", "1080p25", 25, 0, 0),  counting("timecode.jump", "1080p29.97", 25, 1, 11),
      counting("timecode.jump", "1080p25", 24, 1, 9),   counting("timecode.jump", "1080p29.97", 30, 0, 0),
  };
}

}  // namespace

Scenarios contradiction_scenarios() {
  return joined({standing_timestamps(), payload_identifiers(), time_code_rates()});
}

}  // namespace ancscope::testdata
