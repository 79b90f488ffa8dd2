// Metadata that contradicts its stream, in every raster and among the traffic of a plant.
#include <fmt/format.h>

#include "rules/tests/company.hpp"
#include "testdata/neighbours.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// As ST 352 has it for the raster.
std::string true_vpid(const RasterSpec& raster) {
  const std::map<std::string, int> rates = {
      {"96000/1001", 1}, {"24000/1001", 2}, {"24", 3},   {"48000/1001", 4},   {"25", 5},
      {"30000/1001", 6}, {"30", 7},         {"48", 8},   {"50", 9},           {"60000/1001", 10},
      {"60", 11},        {"96", 12},        {"100", 13}, {"120000/1001", 14}, {"120", 15}};
  const int scan = raster.scan == 'p' ? 0xC0 : raster.scan == 'i' ? 0 : 0x40;
  return fmt::format("{:02X}{:02X}0001", raster.vpid_code, scan | rates.at(raster.exactframerate()));
}

std::string first_message(const Setup& setup) { return all_findings(judge(setup)).at(0).message; }

Setup counting_to(const std::string& format, int base) {
  Setup setup{AncSender{format, 16}.packets()};
  set_time_code(setup.packets, format, [=](int i) { return TimeCode::after(20 + i, base, false); });
  return setup;
}

}  // namespace

TEST_CASE("a timestamp that stands and moves on is the same two findings in each raster") {
  for (const RasterSpec& raster : raster_specs()) {
    for (const bool field_bits : {true, false}) {
      const auto fields = static_cast<std::size_t>(raster.fields());
      Setup setup{AncSender{raster.name, 40}.packets()};
      hold_timestamp(setup.packets, 10 * fields, 10 * fields);
      if (!field_bits) setup.each([](Packet& packet) { packet.field = 0; });
      INFO(raster.name << (field_bits ? "" : " with F = 00"));
      CHECK(fired(judge(setup), Severity::warning) ==
            fmt::format("rtp.timestamp-step x 1, rtp.timestamp-stuck x {}", raster.scan == 'i' ? 20 : 10));
    }
  }
}

TEST_CASE("a stuck timestamp is blamed on no other rule and no other sender") {
  for (const bool ptp : {false, true}) {
    for (const auto& [first, count] : {std::pair{1U, 199U}, {50U, 150U}, {50U, 20U}, {20U, 150U}}) {
      const Neighbours plant{.frames = 200, .audio = true, .ptp = ptp};
      Setup setup = plant.setup();
      Capture own = plant.sender(1).packets();
      hold_timestamp(own, first, count);
      std::erase_if(setup.packets, [](const Packet& packet) { return is_from(packet, 1); });
      merge(setup.packets, own);
      const Result result = judge(setup);
      CAPTURE(ptp, first, count);
      CHECK(fired(result) == fmt::format("rtp.timestamp-step x 1, rtp.timestamp-stuck x {}", count));
      CHECK(result.streams.at(0).verdict == Verdict::fail);
      CHECK(result.streams.at(1).verdict == Verdict::pass);
    }
  }
}

TEST_CASE("a stuck timestamp is not blamed on the captions") {
  for (const std::size_t count : {10U, 80U}) {
    Setup setup{captioned({{0, line21_pairs("{1425}{142D}A ROW OF TEXT THAT GOES ON")}}, 90)};
    hold_timestamp(setup.packets, 10, count);
    CHECK(fired(judge(setup), Severity::warning) ==
          fmt::format("rtp.timestamp-step x 1, rtp.timestamp-stuck x {}", count));
  }
}

TEST_CASE("a host that stalls within a frame does not make its timestamp stuck") {
  for (const char* format : {"1080p50", "1080i50", "1080psf25"}) {
    for (std::size_t from = 20; from < 24; ++from) {
      Setup setup{AncSender{format, 40}.packets()};
      const std::int64_t until = setup.packets[from].time + 300'000'000;
      for (std::size_t at = from; at < setup.packets.size(); ++at)
        setup.packets[at].time = std::max(setup.packets[at].time, until);
      CHECK_FALSE(contains(fired(judge(setup)), "rtp.timestamp"));
    }
  }
}

TEST_CASE("a true VPID passes in each raster, and with loss") {
  for (const RasterSpec& raster : raster_specs()) {
    for (const bool field_bits : {true, false}) {
      Setup setup{AncSender{raster.name, 30}.packets()};
      add_vpids(setup.packets, true_vpid(raster));
      if (!field_bits) setup.each([](Packet& packet) { packet.field = 0; });
      INFO(raster.name << (field_bits ? "" : " with F = 00"));
      const Result result = judge(setup);
      CHECK(fired(result).empty());
      CHECK(std::ranges::count(result.streams.at(0).passed, find_rules("vpid.mismatch").at(0)) == 1);
      for (const unsigned period : {3U, 4U, 7U}) {
        Setup lossy = setup;
        std::erase_if(lossy.packets, [&](const Packet& packet) { return packet.sequence % period == 0; });
        CHECK_FALSE(contains(fired(judge(lossy)), "vpid"));
      }
    }
  }
}

TEST_CASE("a VPID that follows a change of format passes") {
  const char* names[] = {"625i50",     "1080i50", "1080i59.94", "1080psf25",   "1080p25",
                         "1080p23.98", "1080p50", "1080p59.94", "1080p119.88", "1080p120"};
  for (const char* before : names) {
    for (const char* after : names) {
      for (const int frames : {1, 3, 30}) {
        const RasterSpec& first = raster_spec(before);
        Setup setup{AncSender{before, static_cast<int>(first.rate_num * 9 / first.rate_den / 10)}.packets()};
        const std::size_t change = setup.packets.size() / 2;
        append(setup, {.format = after, .frames = frames, .start = kStart + 1});
        add_vpids(setup.packets, true_vpid(first), 0, change);
        add_vpids(setup.packets, true_vpid(raster_spec(after)), change);
        INFO(before << " to " << frames << " frames of " << after);
        CHECK_FALSE(contains(fired(judge(setup)), "vpid"));
      }
    }
  }
}

TEST_CASE("a wrong VPID is found beside plant traffic, through loss and against its SDP") {
  const AncSender sender{"1080i59.94", 60};
  Setup setup{sender.packets(), sender.sdp()};
  add_vpids(setup.packets, "85050001");
  CHECK(
      first_message(setup) ==
      "The VPID (85050001) says interlaced video at 25 frames/s, but the stream is interlaced video at 29.97 "
      "frames/s.");
  setup.lose(100, 5);
  setup.lose(31);
  setup.packets = in_company(setup.packets);
  CHECK(fired(judge(setup)) == "rtp.loss x 6, vpid.mismatch x 1");
}

TEST_CASE("time code at the wrong rate is told how it counts") {
  CHECK(contains(first_message(counting_to("1080i50", 30)), "counts 30 or more frames to the second"));
  CHECK(contains(first_message(counting_to("1080p24", 25)), "counts 25 or more frames to the second"));
  CHECK(contains(first_message(counting_to("1080i59.94", 25)), "counts 25 frames to the second"));
  CHECK(contains(first_message(counting_to("1080p29.97", 24)), "counts 24 frames to the second"));
  CHECK(contains(first_message(counting_to("1080p50", 25)), "share an address in pairs"));
}

TEST_CASE("an SDP that names the boundary clock is told so") {
  Setup setup{.sdp = AncSender{}.sdp()};
  merge(setup.packets, PtpLeader{.grandmaster = kGrandmaster + 1}.packets(setup.packets));
  CHECK(contains(first_message(setup), "boundary clock"));
  CHECK(contains(first_message(setup), "the grandmaster, 00-00-5E-FF-FE-00-53-02"));
}
