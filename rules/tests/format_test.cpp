#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// With offsets of 0, which fit any raster.
Setup vague(const char* format) {
  Setup setup{AncSender{format}.packets()};
  setup.each([](Packet& packet) { packet.anc[0].offset = 0; });
  return setup;
}

Format format_of(const Setup& setup) { return judge(setup).streams.at(0).format; }

}  // namespace

TEST_CASE("a conforming stream in each raster passes with no SDP and no option") {
  for (const RasterSpec& raster : raster_specs()) {
    for (const bool field_bits : {true, false}) {
      Setup setup{AncSender{raster.name}.packets()};
      if (!field_bits) setup.each([](Packet& packet) { packet.field = 0; });
      const Result result = judge(setup);
      const Format& format = result.streams.at(0).format;
      INFO(raster.name << (field_bits ? "" : " with F = 00") << " was taken for " << to_text(format));
      CHECK(fired(result).empty());
      CHECK(result.verdict == Verdict::pass);
      CHECK(exact_text(format.rate.value()) == raster.exactframerate());
      CHECK(format.scan == (raster.scan == 'p'   ? Scan::progressive
                            : raster.scan == 'i' ? Scan::interlaced
                                                 : Scan::psf));
    }
  }
}

TEST_CASE("a stream of nothing but keep-alives passes in each raster") {
  for (const RasterSpec& raster : raster_specs()) {
    Setup setup{AncSender{raster.name}.packets()};
    std::erase_if(setup.packets, [](const Packet& packet) { return !packet.marker; });
    setup.each([](Packet& packet) { packet.anc.clear(); });
    renumber(setup.packets);
    INFO(raster.name);
    CHECK(fired(judge(setup)).empty());
    CHECK(judge(setup).verdict == Verdict::pass);
  }
}

TEST_CASE("a stream that leaves F at 00 passes in each raster") {
  for (const RasterSpec& raster : raster_specs()) {
    Setup setup{AncSender{raster.name}.packets()};
    setup.each([](Packet& packet) { packet.field = 0; });
    INFO(raster.name);
    CHECK(fired(judge(setup), Severity::warning).empty());
  }
}

TEST_CASE("each source of the raster is used and named") {
  Setup setup = vague("720p50");
  CHECK(to_text(format_of(setup)) == "720p50 or 1080p50");
  CHECK(format_of(setup).rate_origin == Origin::timestamps);
  CHECK(format_of(setup).raster_origin == Origin::assumed);
  const auto expect = [&](const char* name, Origin origin) {
    CHECK(to_text(format_of(setup)) == name);
    CHECK(format_of(setup).raster_origin == origin);
  };

  SECTION("an offset that 720p does not have") {
    setup.each([](Packet& packet) { packet.anc[0].offset = packet.marker ? 0 : 2000; });
    expect("1080p50", Origin::locations);
  }
  SECTION("VANC on a line that is picture in 720p") {
    setup.each([](Packet& packet) { packet.anc[0].line += packet.marker ? 20 : 0; });
    expect("1080p50", Origin::locations);
  }
  SECTION("VPID_Code") {
    setup.sdp = AncSender{"720p50"}.sdp();
    expect("720p50", Origin::vpid_code);
    CHECK(format_of(setup).rate_origin == Origin::sdp);
  }
  SECTION("VPID packets") {
    setup.each([](Packet& packet) {
      packet.anc.resize(packet.marker ? 2 : 1, make_anc(0x41, 0x01, from_hex("89C94001"), 12));
    });
    expect("2048x1080p50", Origin::vpid);
  }
  SECTION("the video beside it") {
    setup.sdp = AncSender{}.sdp("SSN=ST2110-40:2018") +
                "m=video 5000 RTP/AVP 96\r\nc=IN IP4 239.1.20.1/64\r\na=rtpmap:96 raw/90000\r\n"
                "a=fmtp:96 width=3840; height=2160; exactframerate=50\r\n";
    expect("1080p50", Origin::video_sdp);
    CHECK(format_of(setup).rate_origin == Origin::video_sdp);
  }
  SECTION("the option") {
    setup.options["video_format"] = "625p50";
    expect("625p50", Origin::option);
  }
}

TEST_CASE("the lines of the second field tell SD from HD") {
  for (const char* name : {"625i50", "1080i50", "525i59.94", "1080i59.94"})
    CHECK(to_text(format_of(vague(name))) == name);
}

TEST_CASE("a change between any two formats is one finding and each part is judged by its own") {
  const char* names[] = {"625i50",     "1080i50", "1080i59.94", "1080psf25", "1080p25",
                         "1080p23.98", "720p50",  "1080p59.94", "1080p60",   "1080p120"};
  for (const char* before : names) {
    for (const char* after : names) {
      if (before == after) continue;
      const RasterSpec& first = raster_spec(before);
      Setup setup{AncSender{before, static_cast<int>(first.rate_num * 9 / first.rate_den / 10)}.packets()};
      append(setup, {.format = after, .start = kStart + 1});
      // A new programme has its own time code.
      setup.each([](Packet& packet) {
        packet.anc[0] = make_anc(0x50, 0x10, {1}, packet.anc[0].line, packet.anc[0].offset);
      });
      const Result result = judge(setup);
      INFO(before << " to " << after);
      CHECK(fired(result) == "anc.format-change x 1");
      CHECK(result.streams.at(0).formats.size() == 2);

      setup.packets.back().time += 2'000'000;
      CHECK(fired(judge(setup)) == "anc.format-change x 1, timing.late x 1");
    }
  }
}

TEST_CASE("a restart in another format is a finding for each") {
  Setup setup;
  merge(setup.packets,
        AncSender{.format = "720p59.94", .start = kStart + 5, .first_sequence = 0, .ssrc = 99}.packets());
  CHECK(fired(judge(setup)) == "anc.format-change x 1, rtp.ssrc-change x 1");
}

TEST_CASE("a rate that cannot be told is not guessed") {
  Setup setup;
  setup.packets.resize(2);
  const Result result = judge(setup);
  CHECK(result.verdict == Verdict::incomplete);
  CHECK(contains(reason_for(result.streams.at(0), Rule::timing_late), "--video-format"));
  setup.options["video_format"] = "1080i50";
  CHECK(judge(setup).verdict == Verdict::pass);

  Setup slow{AncSender{"1080p30", 24}.packets()};
  std::erase_if(slow.packets, [](const Packet& packet) { return packet.sequence % 4 >= 2; });
  renumber(slow.packets);
  CHECK(fired(judge(slow), Severity::error).empty());
  CHECK(judge(slow).verdict == Verdict::incomplete);
}

TEST_CASE("timestamps from a jittery clock are steps and not another format") {
  Setup setup{AncSender{"1080p50", 60}.packets()};
  setup.each([](Packet& packet) { packet.timestamp += packet.sequence / 2 * 7 % 23; });
  const Result result = judge(setup);
  CHECK(result.streams.at(0).format.rate == Rate{50, 1});
  CHECK(fired(result, Severity::error) == "rtp.timestamp-step x 59");
}
