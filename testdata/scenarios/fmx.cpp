// fmx.*. The usual stream has a packet every 40 ms, each 100 µs after a drain of the bucket.
#include "testdata/scenario.hpp"

namespace ancscope::testdata {
namespace {

// `count` packets from frame 6 on come `spacing` apart, the first `delay` after its usual time.
void burst(Setup& s, std::size_t count, std::int64_t spacing, std::int64_t delay = 0) {
  const std::int64_t start = s[6].time + delay;
  for (std::size_t i = 0; i < count; ++i) s[6 + i].time = start + static_cast<std::int64_t>(i) * spacing;
}

void pause_before(Setup& s, std::size_t frame, std::int64_t silence) {
  const std::int64_t more = silence - (s[frame].time - s[frame - 1].time);
  for (; frame <= s.packets.size(); ++frame) s[frame].time += more;
}

void unlock(Setup& s) { skew_clock(s.packets, 12'345'678'901'234); }

Scenarios on_fast_metadata(Scenarios scenarios) {
  for (Scenario& scenario : scenarios) {
    scenario.arrange = [arrange = scenario.arrange](Setup& s) {
      s.packets = FmxSender{}.packets();
      arrange(s);
    };
  }
  return scenarios;
}

}  // namespace

Scenarios fmx_scenarios() {
  const auto typed = [](std::uint32_t type) { return [=](Setup& s) { s[6].packages[0].type = type; }; };
  // 2000 packets/s: T_DRAIN is 1 / 2200 s, or 454.5 µs.
  const auto fast = [](Setup& s) { s.packets = FmxSender{.count = 200, .interval = 500'000}.packets(); };
  return on_fast_metadata({
      {"fmx.marker", "one packet", 1, 6, [](Setup& s) { s[6].marker = true; }},
      {"fmx.marker", "every packet", 24, 1, [](Setup& s) { s.each([](Packet& p) { p.marker = true; }); }},
      {"fmx.marker", "the K bit instead", 0, 0, [](Setup& s) { s[6].packages[0].k = true; }},
      {"fmx.length", "0", 1, 6, [](Setup& s) { s[6].packages[0].length = 0; }},
      {"fmx.length", "a word too long", 1, 6, [](Setup& s) { s[6].packages[0].length = 4; }},
      {"fmx.length", "a word too short, before a word that looks reserved", 1, 6,
       [](Setup& s) {
         s[6].packages[0] = {0x2000A1, false, from_hex("00000000 C0000005"), 1};
       }},
      {"fmx.length", "two bytes left over", 1, 6,
       [](Setup& s) { s[6].tamper = [](Buffer& b) { put(b, 0, 2); }; }},
      {"fmx.length", "one word, the most that fit, several and none", 0, 0,
       [](Setup& s) {
         s[6].packages[0].contents.resize(4);
         s[7].packages[0].contents.resize(std::size_t{359} * 4);
         s[8].packages.resize(5, s[9].packages[0]);
         s[10].packages.clear();
       }},
      {"fmx.keep-alive", "500 ms and a nanosecond", 1, 6, [](Setup& s) { pause_before(s, 6, 500'000'001); }},
      {"fmx.keep-alive",
       "too long for one lost packet",
       1,
       6,
       [](Setup& s) { s.lose(6), pause_before(s, 6, 1'000'000'001); },
       {"rtp.loss"}},
      {"fmx.keep-alive", "500 ms", 0, 0, [](Setup& s) { pause_before(s, 6, 500'000'000); }},
      {"fmx.keep-alive", "nothing but empty packets", 0, 0,
       [](Setup& s) {
         s.packets = FmxSender{.interval = 500'000'000}.packets(),
         s.each([](Packet& p) { p.packages.clear(); });
       }},
      {"fmx.keep-alive",
       "a lost keep-alive",
       0,
       0,
       [](Setup& s) { s.packets = FmxSender{.interval = 400'000'000}.packets(), s.lose(6); },
       {"rtp.loss"}},
      {"fmx.keep-alive",
       "keep-alives out of order",
       0,
       0,
       [](Setup& s) { s.packets = FmxSender{.interval = 400'000'000}.packets(), s.swap(6, 7); },
       {"rtp.reorder"}},
      {"fmx.ncm", "five between two drains", 1, 10, [](Setup& s) { burst(s, 5, 1000); }},
      {"fmx.ncm", "the fifth a nanosecond before the drain", 1, 10,
       [](Setup& s) { burst(s, 5, 1000, 1'145'999); }},
      {"fmx.ncm", "four", 0, 0, [](Setup& s) { burst(s, 4, 1000); }},
      {"fmx.ncm", "the fifth on the drain", 0, 0, [](Setup& s) { burst(s, 5, 1000, 1'146'000); }},
      {"fmx.ncm", "five at an unknown phase", 0, 0, [](Setup& s) { burst(s, 5, 1000), unlock(s); }},
      {"fmx.ncm", "six at an unknown phase", 1, 11, [](Setup& s) { burst(s, 6, 1000), unlock(s); }},
      {"fmx.ncm", "a steady 2000 packets/s", 0, 0, fast},
      {"fmx.ncm", "five at 2000 packets/s", 0, 0, [=](Setup& s) { fast(s), burst(s, 5, 1000); }},
      {"fmx.ncm", "six at 2000 packets/s", 1, 11, [=](Setup& s) { fast(s), burst(s, 6, 1000); }},
      {"fmx.ncm",
       "copies do not count",
       0,
       0,
       [](Setup& s) { merge(s.packets, Capture(5, s[6])); },
       {"rtp.duplicate"}},
      {"fmx.reserved-type", "the first", 1, 6, typed(0x300000)},
      {"fmx.reserved-type", "the last, in every packet", 24, 1,
       [](Setup& s) { s.packets = FmxSender{.type = 0x3FEFFF}.packets(); }},
      {"fmx.reserved-type", "the last private type", 0, 0, typed(0x2FFFFF)},
      {"fmx.experimental-type", "the first", 1, 6, typed(0x3FF000)},
      {"fmx.experimental-type", "the last", 1, 6, typed(0x3FFFFF)},
      {"fmx.experimental-type", "the last reserved type", 0, 0, typed(0x3FEFFF), {"fmx.reserved-type"}},
  });
}

}  // namespace ancscope::testdata
