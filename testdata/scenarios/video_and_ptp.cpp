// ANC against its video, and the health of PTP.
#include "synth/video.hpp"
#include "testdata/scenario.hpp"

namespace ancscope::testdata {
namespace {

using Change = std::function<void(Setup&)>;

// A field or frame has five packets, of which ANC's are the first two. `change` gets each packet of the
// video.
Change with_video(const char* format, const std::function<void(Packet&, int unit)>& change) {
  return [=](Setup& s) {
    s.packets = AncSender{format}.packets();
    Capture video = VideoSender{format}.packets();
    for (std::size_t i = 0; i < video.size(); ++i) change(video[i], static_cast<int>(i / 3));
    merge(s.packets, video);
  };
}

Scenarios video_offsets() {
  const auto stamped = [](int ticks, int from = 0, int until = 99) {
    return [=](Packet& packet, int unit) {
      packet.timestamp += static_cast<std::uint32_t>(unit >= from && unit < until ? ticks : 0);
    };
  };
  // The video is sent so much later, under the same timestamps.
  const auto delayed = [](std::int64_t delay) { return [=](Packet& packet, int) { packet.time += delay; }; };
  return {
      {"video.offset", "ANC stamped a frame before", 1, 21, with_video("1080p50", stamped(1800))},
      {"video.offset", "ANC stamped a frame after, in fields", 1, 21, with_video("1080i50", stamped(-3600))},
      {"video.offset", "ANC stamped a field before", 1, 21, with_video("1080i50", stamped(1800))},
      {"video.offset", "video that is held for a frame", 1, 18, with_video("1080p50", delayed(20'000'000))},
      {"video.offset", "a slip of 10 ticks a field, for 24 fields", 2, 46,
       with_video("1080i50",
                  [](Packet& packet, int unit) { packet.timestamp += 10U * static_cast<unsigned>(unit); })},
      {"video.offset", "video stamped 0.6 ms into its frame", 0, 0, with_video("1080p50", stamped(55))},
      {"video.offset", "ANC as early as its window allows", 0, 0, with_video("1080p50", delayed(18'900'000))},
      {"video.offset", "the same at 25 frames/s, with the video as late as TRO_DEFAULT", 0, 0,
       [](Setup& s) {
         with_video("1080p25", [](Packet& packet, int) { packet.time += 900'000; })(s);
         s.each([](Packet& packet) { packet.time -= packet.anc.empty() ? 0 : 38'900'000; });
         merge(s.packets, {});
       }},
      {"video.offset", "ANC 14 ms after its video", 0, 0, with_video("1080p50", delayed(-14'000'000))},
      {"video.offset", "a step of 45 ticks, which is 500 µs", 0, 0, with_video("1080i50", stamped(45, 8))},
      {"video.offset", "three fields astray", 0, 0, with_video("1080i50", stamped(900, 8, 11))},
      {"video.offset", "the sender's own video on another clock", 1, 21,
       with_video("1080p50", stamped(123'456'789))},
      {"video.offset", "another device's video on another clock", 0, 0,
       [=](Setup& s) {
         with_video("1080p50", stamped(123'456'789))(s);
         s.each([](Packet& packet) {
           packet.flow.source = packet.anc.empty() ? kBlue.source : packet.flow.source;
         });
         s.options["video"] = "239.1.20.1";
       }},
  };
}

// Four seconds. The first frames of the capture are a Sync, its Follow_Up and an Announce.
Change led_by(const PtpLeader& leader, const Change& change = {}) {
  return [=](Setup& s) {
    s.packets = AncSender{"1080p25", 100}.packets();
    merge(s.packets, leader.packets(s.packets));
    if (change) change(s);
  };
}

// Another leader sends from `from` to `until`, and the first until `first_until`, in milliseconds.
Change succeeded(int first_until, int from, int until) {
  return led_by({}, [=](Setup& s) {
    const auto outside = [](const Packet& packet, int low, int high) {
      const std::int64_t ms = packet.time / 1'000'000 - kStart * 1000;
      return packet.body == Packet::Body::raw_udp && (ms < low || ms >= high);
    };
    Capture other = PtpLeader{.identity = kGrandmaster + 1, .path_delay = 300'000}.packets(
        AncSender{"1080p25", 100}.packets());
    std::erase_if(other, [&](const Packet& packet) { return outside(packet, from, until); });
    std::erase_if(s.packets, [&](const Packet& packet) { return outside(packet, -999, first_until); });
    for (Packet& packet : other) packet.time -= 300'000 - 1000;
    merge(s.packets, other);
  });
}

// In six seconds, messages of a type, or with -1 all, are missing between two times in milliseconds.
Change silent(int from, int until, int type) {
  return [=](Setup& s) {
    s.packets = AncSender{"1080p25", 150}.packets();
    s.profile = R"({"rules": {"ptp.outage": "info"}})";
    merge(s.packets, PtpLeader{.two_step = false}.packets(s.packets));
    std::erase_if(s.packets, [&](const Packet& p) {
      const std::int64_t ms = p.time / 1'000'000 - kStart * 1000;
      return !p.raw.empty() && (type < 0 || p.raw[0] == type) && ms > from && ms < until;
    });
  };
}

Scenarios ptp_faults() {
  const auto without = [](int type, int sequence) {
    return [=](Setup& s) {
      std::erase_if(s.packets, [&](const Packet& p) {
        return !p.raw.empty() && p.raw[0] == type && (sequence < 0 || p.raw[31] == sequence);
      });
    };
  };
  const auto every_other_sync_lost = [](Setup& s) {
    std::erase_if(s.packets,
                  [](const Packet& p) { return !p.raw.empty() && p.raw[0] != 11 && p.raw[31] % 2 == 1; });
  };
  return {
      {"ptp.grandmaster-change", "a changeover", 1, 127, succeeded(1500, 1800, 9999)},
      {"ptp.grandmaster-change", "another port of the same grandmaster", 0, 0,
       led_by({},
              [](Setup& s) {
                s.each([](Packet& p) {
                  if (!p.raw.empty() && p.time > (kStart + 2) * kNanosPerSecond) p.raw[27] ^= 0x40;
                });
              })},
      {"ptp.two-leaders", "throughout", 1, 2, succeeded(9999, -999, 9999)},
      {"ptp.two-leaders",
       "for a second of a changeover",
       0,
       0,
       succeeded(1900, 800, 9999),
       {"ptp.grandmaster-change"}},
      {"ptp.grandmaster-change", "another leads for 1.2 s between", 2, 127,
       [](Setup& s) {
         succeeded(1500, 1800, 3000)(s);
         Capture back = PtpLeader{}.packets(AncSender{"1080p25", 130}.packets());
         std::erase_if(back,
                       [](const Packet& p) { return p.time < kStart * kNanosPerSecond + 3'100'000'000; });
         merge(s.packets, back);
       }},
      {"ptp.two-leaders", "one that comes for 1.2 s and goes", 1, 80, succeeded(9999, 1000, 2200)},
      {"ptp.two-leaders",
       "while the first goes into holdover",
       1,
       2,
       [](Setup& s) {
         succeeded(9999, -999, 9999)(s);
         s.each([](Packet& p) {
           if (p.raw.size() == 64 && p.raw[27] == 1 && p.time > (kStart + 1) * kNanosPerSecond) p.raw[48] = 7;
         });
       },
       {"ptp.clock-class"}},
      {"ptp.outage", "nothing for 3.125 s", 1, 3, silent(0, 3100, -1)},
      {"ptp.outage", "no Sync for 3 s", 0, 0, silent(0, 2950, 0)},
      {"ptp.outage", "Sync ends", 1, 3, silent(0, 9999, 0)},
      {"ptp.outage", "Announce ends", 1, 55, silent(1000, 9999, 11)},
      {"ptp.interval", "a header that changes", 1, 164,
       led_by({},
              [](Setup& s) {
                s.each([](Packet& p) {
                  if (p.raw.size() == 44 && p.raw[31] == 20) p.raw[33] = 0;
                });
              })},
      {"ptp.interval", "Sync 31 % slow", 1, 1, led_by({.announces = false, .sync_interval = 163'750'000})},
      {"ptp.interval", "Sync 29 % slow", 0, 0, led_by({.sync_interval = 161'250'000})},
      {"ptp.interval", "Announce at half the pace of its header", 1, 3,
       led_by({.log_announce_interval = -1})},
      {"ptp.interval", "one Sync a second", 1, 1,
       led_by({.announces = false, .log_sync_interval = 0, .sync_interval = 1'000'000'000})},
      {"ptp.interval", "two Syncs a second", 0, 0,
       led_by({.announces = false, .log_sync_interval = -1, .sync_interval = 500'000'000})},
      {"ptp.interval", "Syncs that the capture lacks", 0, 0, led_by({}, every_other_sync_lost)},
      {"ptp.clock-class", "holdover", 1, 3, led_by({.clock_class = 7})},
      {"ptp.clock-class", "locked", 0, 0, led_by({})},
      {"ptp.timescale", "arbitrary", 1, 3, led_by({.ptp_timescale = false})},
      {"ptp.timescale", "a UTC offset of 36", 1, 3, led_by({.utc_offset = 36})},
      {"ptp.timescale", "one of 0 that is not flagged valid", 0, 0,
       led_by({.utc_offset = 0, .utc_offset_valid = false})},
      {"ptp.follow-up", "one is missing", 1, 1, led_by({}, without(8, 0))},
      {"ptp.follow-up", "the capture ends before the last", 0, 0,
       led_by({}, [](Setup& s) { s.packets.pop_back(); })},
      {"ptp.follow-up", "they are cut short", 0, 0,
       led_by({}, [](Setup& s) { s.each([](Packet& p) { p.snap_length = p.raw.empty() ? 0 : 80; }); })},
      {"ptp.metadata", "free-running", 1, 4, led_by({.metadata = smpte_metadata(1, 0, -37, 0)})},
      {"ptp.metadata", "locking, in an Announce", 1, 3,
       led_by({.metadata = smpte_metadata(3, 0, -37, 0), .metadata_in_announce = true})},
      {"ptp.metadata", "locked", 0, 0, led_by({.metadata = smpte_metadata(4, 0, -37, 0)})},
  };
}

}  // namespace

Scenarios video_and_ptp_scenarios() { return joined({video_offsets(), ptp_faults()}); }

}  // namespace ancscope::testdata
