// Our streams among the video and audio of a plant, wherever the capture joins them.
#include "testdata/plant.hpp"

#include <random>

#include "rules/intake/recognise.hpp"
#include "rules/tests/judging.hpp"
#include "synth/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// `scan` is as RasterSpec has it.
void judge_plants(char scan, unsigned first_seed, unsigned count) {
  std::vector<RasterSpec> rasters;
  std::ranges::copy_if(raster_specs(), std::back_inserter(rasters),
                       [&](const RasterSpec& raster) { return raster.scan == scan; });
  for (unsigned seed = first_seed; seed < first_seed + count; ++seed) {
    std::mt19937 random(seed);
    Buffer bytes(400);
    for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random());
    Choices choices(bytes);
    const Plant plant = draw_plant(choices.among(rasters), choices);
    const Result result = judge(plant.setup);
    INFO("seed " << seed << ": " << plant.description);
    std::map<FlowKey, std::uint64_t> found;
    for (const StreamResult& stream : result.streams) found[stream.flow] = stream.packets;
    CHECK(found == plant.streams);
    CHECK(fired(result, Severity::warning).empty());
    CHECK(result.verdict == Verdict::pass);
  }
}

}  // namespace

// Together these are 2,000 plants, each with one to three videos.
TEST_CASE("ANC passes beside 800 random starts of interlaced video and audio") { judge_plants('i', 0, 800); }
TEST_CASE("ANC passes beside 600 random starts of PsF video and audio") { judge_plants('s', 800, 600); }
TEST_CASE("ANC passes beside 600 random starts of progressive video and audio") {
  judge_plants('p', 1400, 600);
}

TEST_CASE("no packet of a whole frame of video is taken for ANC") {
  for (const auto& [format, packet_bytes] :
       {std::pair{"1080i50", 1200}, {"1080psf25", 1260}, {"720p50", 1428}, {"625i50", 900}}) {
    VideoSender video = VideoSender::of(raster_spec(format));
    video.packet_bytes = packet_bytes;
    video.pixels = from_hex("8004080040");
    int alike = 0;
    for (int number = 0; number < video.packets_per_field() * raster_spec(format).fields(); ++number) {
      const Buffer bytes = udp_payload_of(video.packet(number));
      alike += likeness_of(parse_rtp(bytes, bytes.size())).strength > Likeness::Strength::faint ? 1 : 0;
    }
    INFO(format);
    CHECK(alike == 0);
  }
}

TEST_CASE("video whose pixels happen to be an ANC packet is never ours") {
  Packet lookalike;
  lookalike.anc = {make_anc(0x41, 0x05, afd(8), 11)};
  const Buffer rtp = udp_payload_of(lookalike);
  VideoSender video = VideoSender::of(raster_spec("1080i50"));
  video.packet_bytes = 1200;
  // These twenty bytes begin every packet.
  video.pixels.assign(rtp.begin() + 20, rtp.end());
  // From row 256 on, and in the second field, ANC_Count is not 0. In row 256 the reserved bits are 0 too.
  for (const int first : {0, 4 * 256, 4 * 300 + 1, 4 * 540 - 1, 4 * 540, 4 * 1080 - 1}) {
    Setup setup{Capture()};
    for (int number = first; number < first + 200; ++number) setup.packets.push_back(video.packet(number));
    INFO("from packet " << first);
    CHECK(judge(setup).streams.empty());
  }
}

TEST_CASE("ANC with a counter in its reserved bits is not taken for rows of video") {
  for (const std::size_t at : {17U, 19U}) {
    Setup setup{AncSender{"1080p50"}.packets()};
    setup.each([&](Packet& packet) {
      const auto count = static_cast<std::uint8_t>(packet.sequence - 999);
      packet.tamper = [=](Buffer& bytes) { bytes[at] = count; };
    });
    CHECK(contains(fired(judge(setup)), "anc.reserved x 24"));
  }
}

TEST_CASE("one packet of ANC is a stream, although it adds up as video does") {
  Setup setup{{AncSender{}.packets().front()}};
  setup[1].tamper = [](Buffer& bytes) { bytes[19] = 0x40; };
  CHECK(fired(judge(setup), Severity::warning) == "anc.reserved x 1");
}
