// Video flows, ANC against them, and time code against PTP.
#include "core/text.hpp"
#include "rules/tests/judging.hpp"
#include "synth/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

std::string format_of(const Capture& video) {
  const Result result = judge({video});
  CHECK(result.streams.empty());
  return result.other_flows.at(0).format;
}

// ANC whose packets do not tell 720p from 1080p, with video.
Setup beside(const std::vector<VideoSender>& videos, const char* format = "720p50") {
  Setup setup{AncSender{format}.packets()};
  setup.each([](Packet& packet) { packet.anc[0].offset = 0; });
  for (const VideoSender& video : videos) merge(setup.packets, video.packets());
  return setup;
}

VideoSender video_at(const char* source, const char* destination, int height = 720) {
  return {height == 720 ? "720p50" : "1080p50", height * 16 / 9, height, 12, flow_of(source, destination)};
}

// "video tied-by format".
std::string tie_in(const Setup& setup) {
  const StreamResult stream = judge(setup).streams.at(0);
  if (!stream.video) return "none " + to_text(stream.format);
  return fmt::format("{} {}{} {}", to_text(stream.video->flow.destination.address),
                     to_text(stream.video->tied_by), stream.video->ambiguous ? "?" : "",
                     to_text(stream.format));
}

}  // namespace

TEST_CASE("a video flow has the format that its headers show") {
  for (const bool jpeg_xs : {false, true}) {
    const auto shown = [&](const char* format, int width, int height) {
      return format_of(
          VideoSender{.format = format, .width = width, .height = height, .frames = 4, .jpeg_xs = jpeg_xs}
              .packets());
    };
    for (const char* format :
         {"1080i50", "1080i59.94", "1080i60", "1080p23.98", "1080p24", "1080p59.94", "1080p60"})
      CHECK(shown(format, 1920, 1080) == format);
    CHECK(shown("720p59.94", 1280, 720) == "720p59.94");
    CHECK(shown("1080p50", 3840, 2160) == "2160p50");
    CHECK(shown("1080p24", 2048, 1080) == "2048x1080p24");
    CHECK(shown("525i59.94", 720, 486) == "525i59.94");
    CHECK(shown("625i50", 720, 576) == "625i50");
    CHECK(shown("1080p25", 640, 360) == "640x360p25");
  }
  CHECK(format_of(VideoSender{"1080psf25"}.packets()) == "1080psf25");
}

TEST_CASE("the format of video survives a short snap length and loss and disorder") {
  Setup cut{VideoSender{}.packets()};
  cut.each([](Packet& packet) { packet.snap_length = 62; });
  CHECK(format_of(cut.packets) == "1080i50");
  Setup compressed{VideoSender{.jpeg_xs = true}.packets()};
  compressed.each([](Packet& packet) { packet.snap_length = 66; });
  CHECK(format_of(compressed.packets) == "i50");
  Setup rough{VideoSender{}.packets()};
  rough.swap(9, 10);
  rough.lose(16, 5);
  rough.lose(1, 2);
  CHECK(format_of(rough.packets) == "1080i50");
  // In 4:2:0, the last row is 1078.
  Setup halved{VideoSender{"1080p50"}.packets()};
  halved.each([](Packet& packet) { packet.raw[5] &= 0xFE; });
  CHECK(format_of(halved.packets) == "1080p50");
}

TEST_CASE("ANC is tied to its video by SDP or else by sender or else by option and that settles its raster") {
  const VideoSender own = video_at("192.0.2.10:1", "239.1.20.1:5000"),
                    foreign = video_at("192.0.2.77:1", "239.7.7.7:5000", 1080);
  CHECK(tie_in(beside({foreign})) == "none 720p50 or 1080p50");
  CHECK(tie_in(beside({own, foreign})) == "239.1.20.1 sender 720p50");
  Setup setup = beside({foreign});
  setup.options["video"] = "239.7.7.7";
  CHECK(tie_in(setup) == "239.7.7.7 option 1080p50");
  merge(setup.packets, own.packets());
  CHECK(tie_in(setup) == "239.1.20.1 sender 720p50");
  setup.options["video"] = "239.1.40.1=239.7.7.7:5000";
  CHECK(tie_in(setup) == "239.7.7.7 option 1080p50");
  setup.options["video"] = "239.1.40.1=239.9.9.9";
  CHECK(contains(reason_for(judge(setup).streams.at(0), Rule::video_offset), "--video"));

  setup.options.clear();
  const std::string anc = AncSender{"720p50"}.sdp("exactframerate=50; SSN=ST2110-40:2018");
  setup.sdp = anc + foreign.sdp();
  CHECK(tie_in(setup) == "239.7.7.7 sdp 1080p50");
  setup.sdp = replaced(anc, "m=video", "a=group:FID A V\r\nm=video") + "a=mid:A\r\n" + own.sdp() +
              "a=mid:W\r\n" + foreign.sdp() + "a=mid:V\r\n";
  CHECK(tie_in(setup) == "239.7.7.7 sdp 1080p50");
  setup.sdp = anc + video_at("192.0.2.10:1", "239.9.9.9:5000").sdp();
  CHECK(tie_in(setup) == "none 720p50 or 1080p50");
}

TEST_CASE("JPEG XS with one timestamp for two fields is interlaced, wherever the capture begins") {
  for (const char* format : {"1080i50", "1080i59.94", "1080i60", "625i50", "525i59.94"}) {
    const RasterSpec& raster = raster_spec(format);
    VideoSender video{format, raster.active_samples, raster.sd() ? (raster.lines == 625 ? 576 : 486) : 1080,
                      4};
    video.jpeg_xs = video.stamps_frames = true;
    for (const bool in_slices : {false, true}) {
      video.in_slices = in_slices;
      Capture packets = video.packets();
      for (int missed = 0; missed < 6; ++missed) {
        INFO(format << " without its first " << missed);
        CHECK(format_of(packets) == format);
        packets.erase(packets.begin());
      }
    }
  }
  const Capture whole = VideoSender{.jpeg_xs = true, .stamps_frames = true}.packets();
  CHECK(format_of({whole.begin() + 3, whole.begin() + 9}) == "1080i50");
}

TEST_CASE("JPEG XS is PsF if its rate or its SDP or its ANC says so") {
  const auto video = [](const char* format) { return VideoSender{.format = format, .jpeg_xs = true}; };
  CHECK(format_of(video("1080psf23.98").packets()) == "1080psf23.98");
  CHECK(format_of(video("1080psf24").packets()) == "1080psf24");

  const std::string sdp = AncSender{}.sdp();
  Setup described{video("1080psf25").packets()};
  described.sdp = sdp + video("1080psf25").sdp() + "a=fmtp:96 packetmode=0; interlace; segmented\r\n";
  CHECK(judge(described).other_flows.at(0).format == "1080psf25");
  described.sdp = replaced(described.sdp, "; segmented", "");
  CHECK(judge(described).other_flows.at(0).format == "1080i50");

  for (const char* format : {"1080psf24", "1080psf25", "1080psf29.97"}) {
    const Result result = judge(beside({video(format)}, format));
    CHECK(fired(result).empty());
    CHECK(to_text(result.streams.at(0).format) == format);
    CHECK(result.other_flows.at(0).format == format);
    const Statistic offsets = result.streams.at(0).video.value_or(VideoRelation{}).relative_rtp_offset;
    CHECK(offsets.count == 11);
    CHECK(offsets.mean() == 0ns);
  }
}

TEST_CASE("JPEG XS settles the raster and pairs by field, whether it stamps fields or frames") {
  for (const char* format : {"1080i50", "1080i59.94"}) {
    for (const bool stamps_frames : {false, true}) {
      INFO(format << (stamps_frames ? " by frame" : " by field"));
      const VideoSender video{.format = format, .jpeg_xs = true, .stamps_frames = stamps_frames};
      const RasterSpec& raster = raster_spec(format);
      // One packet for each field, which names no line and so fits SD as well. Its deadline is that of the
      // second line after the switching line (ST 2110-40 6.2.1).
      const auto anc_at = [&](std::int64_t lateness) {
        Setup setup{AncSender{format}.packets()};
        std::erase_if(setup.packets, [](const Packet& packet) { return !packet.marker; });
        renumber(setup.packets);
        std::int64_t unit = 2 * AncSender{format}.first_frame();
        setup.each([&](Packet& packet) {
          packet.anc = {make_anc(0x41, 0x05, afd(8), 0x7FF, 0xFFF)};
          packet.time =
              time_of(raster, {unit / 2, raster.switching_line[unit % 2 == 0 ? 0 : 1] + 2}) + lateness;
          ++unit;
        });
        merge(setup.packets, video.packets());
        return setup;
      };
      const Result timely = judge(anc_at(-50'000));
      CHECK(fired(timely).empty());
      CHECK(to_text(timely.streams.at(0).format) == format);
      const Statistic offsets = timely.streams.at(0).video.value_or(VideoRelation{}).relative_rtp_offset;
      CHECK(offsets.count == 23);
      CHECK(offsets.range.low == 0);
      CHECK(offsets.range.high == 0);
      CHECK(fired(judge(anc_at(50'000))) == "timing.late x 24");

      Setup behind = anc_at(kNanosPerSecond * raster.rate_den / raster.rate_num / 2 - 500'000);
      behind.options["clock"] = "unlocked";
      CHECK(fired(judge(behind)) == "video.offset x 1");
    }
  }
}

TEST_CASE("a guess at the video convicts nobody") {
  VideoSender other_rate = video_at("192.0.2.10:1", "239.1.20.1:5000");
  other_rate.format = "720p59.94";
  CHECK(tie_in(beside({other_rate})) == "none 720p50 or 1080p50");
  CHECK(fired(judge(beside({VideoSender{}}, "1080p25"))).empty());
  Setup two = beside(
      {video_at("192.0.2.10:1", "239.1.20.2:5000"), video_at("192.0.2.10:2", "239.1.20.1:5000", 1080)});
  CHECK(tie_in(two) == "239.1.20.1 sender? 720p50 or 1080p50");
  two.each([](Packet& packet) { packet.timestamp += packet.anc.empty() ? 1800U : 0U; });
  CHECK(fired(judge(two)) == "video.offset x 1");
  CHECK(fired(judge(two), Severity::warning).empty());
  CHECK(contains(reason_for(judge(two, 10ms).streams.at(0), Rule::video_offset), "too coarse"));
}

TEST_CASE("the measures against the video have the signs of RP 2110-25 and two of them need no clock") {
  Setup setup = beside({video_at("192.0.2.10:1", "239.1.20.1:5000")});
  // The ANC comes 500 µs after its timestamp. The video comes 200 µs after that, and is stamped 100 µs later.
  setup.each([](Packet& packet) {
    const std::int64_t frame =
        kStart * kNanosPerSecond + std::int64_t{static_cast<std::int32_t>(
                                       packet.timestamp - static_cast<std::uint32_t>(kStart * 90000))} *
                                       100'000 / 9;
    packet.time = frame + (packet.anc.empty() ? 700'000 : 500'000) + (packet.marker ? 300'000 : 0);
    packet.timestamp += packet.anc.empty() ? 9U : 0U;
  });
  const auto means = [&] {
    const VideoRelation video = judge(setup).streams.at(0).video.value_or(VideoRelation{});
    std::vector<std::string> parts;
    for (const Statistic* each :
         {&video.anc_latency, &video.video_latency, &video.differential_latency, &video.relative_rtp_offset})
      parts.push_back(each->count == 0 ? "-" : to_text(each->mean()));
    return join(parts, ", ");
  };
  CHECK(means() == "500 µs, 600 µs, -100 µs, 100 µs");
  setup.each([](Packet& packet) { packet.interface = packet.anc.empty() ? 1 : 0; });
  setup.options["clock"] = "tai";
  CHECK(means() == "500 µs, 600 µs, -100 µs, 100 µs");
  setup.options.clear();
  skew_clock(setup.packets, 1234 * kNanosPerSecond);
  CHECK(means() == "-, -, -, -");
  setup.each([](Packet& packet) { packet.interface = 0; });
  CHECK(means() == "-, -, -100 µs, 100 µs");
}

TEST_CASE("with no video the place of time code tells 720p and other types do not") {
  const auto format_with = [](int did, int offset) {
    Setup setup{AncSender{"720p59.94"}.packets()};
    for (std::size_t at = 0; at < setup.packets.size(); at += 2) {
      Anc& anc = setup.packets[at].anc[0];
      anc = make_anc(did, 0x60, time_code({}, 1), anc.line, offset);
    }
    return to_text(judge(setup).streams.at(0).format);
  };
  CHECK(format_with(0x60, 1288) == "720p59.94");
  CHECK(format_with(0x60, 1279) == "720p59.94 or 1080p59.94");
  CHECK(format_with(0x50, 1288) == "720p59.94 or 1080p59.94");
}

TEST_CASE("time code is set against local time by either form of the SMPTE metadata") {
  // kStart is 08:00:00 on the PTP timescale, so with this offset it is 10:00:00, where the sender's time code
  // starts.
  const auto offset = [](const char* format, const PtpLeader& leader,
                         const std::function<TimeCode(int)>& make = {}) {
    Setup setup{AncSender{format}.packets()};
    if (make) set_time_code(setup.packets, format, make);
    merge(setup.packets, leader.packets(setup.packets));
    const Content time_code = judge(setup).streams.at(0).content.back();
    CHECK(time_code.first_offset_from_ptp == time_code.last_offset_from_ptp);
    return time_code.first_offset_from_ptp.value_or(9999);
  };
  for (const char* format : {"1080p25", "1080i50", "1080p50", "1080p24", "1080p60"}) {
    INFO(format);
    CHECK(offset(format, {.metadata = smpte_metadata(4, 0, 7200, 0)}) == 0);
  }
  CHECK(offset("1080i50", {.metadata = smpte_metadata(4, 0, 7201, 0), .metadata_in_announce = true}) == -25);
  CHECK(offset("1080i50", {}) == 9999);
  // Codewords ceil(1799996400 x 30000 / 1001) and ceil(1800000000 x 30000 / 1001) are 107892 apart: an hour
  // of drop frame.
  for (const int drop_flag : {1, 0}) {
    CHECK(offset("1080i59.94", {.metadata = smpte_metadata(4, drop_flag, 7200, kStart - 3600)},
                 [](int frame) { return TimeCode::after(60L * 17982 + 3 + frame, 30, true); }) == 3);
  }
}

TEST_CASE("a finding on timing says when it coincides with a change of grandmaster") {
  const auto event_at = [](int second) {
    Setup setup{AncSender{"1080p25", 250}.packets()};
    setup[50 * static_cast<std::size_t>(second) + 1].time += 2'000'000;
    Capture ptp = PtpLeader{}.packets(setup.packets);
    for (Packet& packet : ptp) {
      if (packet.raw[0] == 11 && packet.time > (kStart + 2) * kNanosPerSecond) packet.raw[60] ^= 1;
    }
    merge(setup.packets, ptp);
    const Finding late = judge(setup).streams.at(0).findings.at(0);
    CHECK(late.rule == Rule::timing_late);
    CHECK(contains(late.message, "coincides") == !late.ptp_event.empty());
    return late.ptp_event;
  };
  CHECK(event_at(1).empty());
  CHECK(contains(event_at(4), "the grandmaster changes"));
  CHECK(event_at(9).empty());
}

TEST_CASE("a finding on timing says when there was no PTP meanwhile") {
  Setup setup{AncSender{"1080p25", 250}.packets()};
  setup[251].time += 5'000'000;
  Capture ptp = PtpLeader{.two_step = false}.packets(setup.packets);
  std::erase_if(
      ptp, [](const Packet& p) { return std::abs(p.time - (kStart + 5) * kNanosPerSecond) < 1'950'000'000; });
  merge(setup.packets, ptp);
  CHECK(judge(setup).streams.at(0).findings.at(0).ptp_event == "In domain 127, no Sync comes for 4 s.");
}

TEST_CASE("video that changes its format settles no raster, however late it changes") {
  VideoSender first = video_at("192.0.2.10:1", "239.1.20.1:5000", 1080),
              second = video_at("192.0.2.10:1", "239.1.20.1:5000");
  first.frames = 50;
  second.frames = 5;
  second.start += 1;
  CHECK(tie_in(beside({first, second})) == "239.1.20.1 sender 720p50 or 1080p50");
  std::swap(first.format, second.format);
  std::swap(first.height, second.height);
  std::swap(first.width, second.width);
  second.format = "1080i50";
  CHECK(judge(beside({first, second})).other_flows.at(0).format == "720p50");
}

TEST_CASE("the sender's video is not a stream's if its lines, or a likelier stream, say otherwise") {
  const VideoSender video = video_at("192.0.2.10:1", "239.1.20.1:5000");
  Setup tall = beside({video});
  tall.each([](Packet& packet) {
    if (!packet.anc.empty() && packet.marker) packet.anc[0].line = 1123;
  });
  CHECK(tie_in(tall) == "none 1080p50");
  Setup two = beside({video});
  Setup other{AncSender{"720p50", 12, flow_of("192.0.2.10:2", "239.1.40.2:50040")}.packets()};
  merge(two.packets, other.packets);
  const Result result = judge(two);
  CHECK_FALSE(result.streams.at(0).video.value_or(VideoRelation{.ambiguous = true}).ambiguous);
  CHECK(result.streams.at(1).video.value_or(VideoRelation{}).ambiguous);
}

TEST_CASE("a video with an SDP of its own is a guess, and two legs of one are not") {
  const VideoSender red = video_at("192.0.2.77:1", "239.7.7.7:5000"),
                    blue = video_at("192.0.2.77:2", "239.8.7.7:5000");
  const std::string anc = AncSender{"720p50"}.sdp("exactframerate=50; SSN=ST2110-40:2018");
  Setup setup = beside({red});
  setup.sdp = anc + anc.substr(0, anc.find("m=")) + red.sdp();
  CHECK(tie_in(setup).starts_with("239.7.7.7 sdp? "));
  setup = beside({red, blue});
  setup.sdp = anc + red.sdp() + "a=mid:red\r\n" + blue.sdp() + "a=mid:blue\r\n";
  CHECK(tie_in(setup) == "239.7.7.7 sdp? 720p50");
  setup.sdp = replaced(setup.sdp, "m=video", "a=group:DUP red blue\r\nm=video");
  CHECK(tie_in(setup) == "239.7.7.7 sdp 720p50");
}

TEST_CASE("ANC midway between two pictures stays paired with one") {
  Setup setup = beside({video_at("192.0.2.10:1", "239.1.20.1:5000")});
  setup.each([](Packet& packet) {
    if (!packet.anc.empty()) packet.time -= 9'620'000 + (packet.sequence / 2 % 2 == 0 ? 300'000 : -300'000);
  });
  merge(setup.packets, {});
  const Range offsets = judge(setup).streams.at(0).video.value_or(VideoRelation{}).relative_rtp_offset.range;
  CHECK(offsets.low == offsets.high);
}
