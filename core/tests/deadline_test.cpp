#include "core/video/deadline.hpp"

#include "core/text.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

TEST_CASE("offsets are those worked out from ST 2059-1 and ST 2110-21") {
  struct Row {
    const char* format;
    // Nanoseconds: the frame, TRO_DEFAULT, the LLTM's T_D, and T_EPO with no line and with no data.
    std::int64_t frame, default_offset, allowance, no_line, empty;
  };
  const Row rows[] = {
      {"525i59.94", 33366667, 1271111, 508444, 517481, 952148},
      {"625i50", 40000000, 1664000, 512000, 457778, 1343111},
      {"720p60", 16666667, 622222, 177778, 181279, 531852},
      {"720p59.94", 16683333, 622844, 177956, 181461, 532384},
      {"720p50", 20000000, 746667, 213333, 216835, 634074},
      {"1080i60", 33333333, 651852, 237037, 239623, 561778},
      {"1080i59.94", 33366667, 652504, 237274, 239863, 562340},
      {"1080i50", 40000000, 782222, 284444, 287030, 668444},
      {"1080psf24", 41666667, 814815, 296296, 298882, 695111},
      {"1080psf23.98", 41708333, 815630, 296593, 299181, 695806},
      {"1080p60", 16666667, 637037, 118519, 119811, 592000},
      {"2160p59.94", 16683333, 637674, 118637, 119931, 592592},
      {"2160p50", 20000000, 764444, 142222, 143515, 707556},
      {"1080p30", 33333333, 1274074, 237037, 239623, 1184000},
      {"1080p29.97", 33366667, 1275348, 237274, 239863, 1185184},
      {"1080p25", 40000000, 1528889, 284444, 287030, 1415111},
      {"1080p24", 41666667, 1592593, 296296, 298882, 1472889},
      {"1080p23.976", 41708333, 1594185, 296593, 299181, 1474362},
      {"1080p120", 8333333, 318519, 59259, 59906, 296000},
      {"1080p119.88", 8341667, 318837, 59319, 59966, 296296},
      {"1080p100", 10000000, 382222, 71111, 71758, 353778},
  };
  for (const Row& row : rows) {
    INFO(row.format);
    const VideoFormat* format = find_video_format(row.format);
    REQUIRE(format != nullptr);
    const Schedule schedule(*format, Model::lltm, 0us);
    const auto no_line = [&](int field) {
      return schedule
          .earliest_packet_offset(schedule.location_offset(Location::at(0x7FF, 0xFFF), field), field)
          .count();
    };
    CHECK(format->rate.period().count() == row.frame);
    CHECK(-schedule.shift().count() == row.default_offset);
    CHECK(schedule.allowance().count() == row.allowance);
    CHECK(no_line(0) == row.no_line);
    CHECK(schedule.earliest_packet_offset(schedule.empty_offset(0), 0).count() == row.empty);
    if (!format->raster->two_fields()) continue;
    // The second field is the same, but that 1080-line video switches one line sooner in it.
    CHECK(schedule.earliest_packet_offset(schedule.empty_offset(1), 1).count() == row.empty);
    CHECK(std::abs(no_line(1) - (row.no_line - (format->is_sd() ? 0 : row.frame / 1125))) <= 1);
  }
}

TEST_CASE("a timestamp names its frame across wraps of the RTP clock") {
  const Schedule schedule(*find_video_format("1080i59.94"), Model::ctm, {});
  // Frame 1430231 starts at tick 4294983693, just after the first wrap.
  for (const std::int64_t frame :
       {std::int64_t{1430230}, std::int64_t{1430231}, std::int64_t{53'946'053'946}}) {
    for (const int field : {0, 1}) {
      const auto timestamp = static_cast<std::uint32_t>(frame * 3003 + std::int64_t{1501} * field);
      for (const Duration away : {-900ms, 0ms, 900ms}) {
        const TaiTime near{frame * 100'100'000ns / 3 + away};
        const Ticks ticks = unwrap_timestamp(timestamp, near);
        CHECK(schedule.frame_of(ticks, field).number == frame);
        CHECK_FALSE(schedule.frame_of(ticks, field).or_next);
        CHECK(schedule.field_of(ticks) == field);
      }
    }
  }
}

TEST_CASE("format names are read in the ways that people write them") {
  for (const VideoFormat& format : video_formats()) {
    CHECK(find_video_format(to_text(format)) == &format);
  }
  const std::pair<const char*, const char*> aliases[] = {
      {"1080i25", "1080i50"},     {"1080I29.97", "1080i59.94"},           {"576i50", "625i50"},
      {"480i59.94", "525i59.94"}, {"3840x2160p60000/1001", "1080p59.94"}, {"1080PsF23.976", "1080psf23.98"},
      {"1080p48", "2048x1080p48"}};
  for (const auto& [alias, name] : aliases) {
    CHECK(find_video_format(name) != nullptr);
    CHECK(find_video_format(alias) == find_video_format(name));
  }
  for (const char* bad : {"", "1080", "1080p", "720i50", "1080p59.5", "1080p0", "p50", "1080p50x"})
    CHECK(find_video_format(bad) == nullptr);
}

TEST_CASE("seconds are read exactly") {
  CHECK(parse_seconds("1800000000.000000001") == 1'800'000'000'000'000'001ns);
  CHECK(parse_seconds("-.5") == -500ms);
  for (const char* bad : {"", ".", "1e3", "1.0000000001", "--1", "1,5", "99999999999"})
    CHECK_FALSE(parse_seconds(bad));
  CHECK(to_text(-15'093'420ns) == "-15.09 ms");
  CHECK(to_text(100us) == "100 µs");
}

TEST_CASE("printable text has no control codes and no invalid UTF-8") {
  CHECK(printable("ç ♪ 😀") == "ç ♪ 😀");
  CHECK(printable("a\x1B[2J\n") == "a\\x1B[2J\\x0A");
  CHECK(printable("\xC2\x9B \xFF \xC0\xAF \xED\xA0\x80 \xE2\x82") ==
        "\\xC2\\x9B \\xFF \\xC0\\xAF \\xED\\xA0\\x80 \\xE2\\x82");
  CHECK(printable(std::string{'\xE2', '\x80', '\xAE'}) == "\\xE2\\x80\\xAE");
}
