#include "testdata/plant.hpp"

#include <fmt/format.h>

#include <random>

#include "synth/video.hpp"
#include "testdata/audio.hpp"

namespace ancscope::testdata {
namespace {

// Of a sender other than that of our streams.
FlowKey essence_flow(int kind, int number) {
  return flow_of(fmt::format("192.0.2.{}:5000", 100 + kind + number),
                 fmt::format("239.2.{}.{}:5000", kind, 1 + number));
}

// What fills a picture or a sound: a few bytes or many, to be repeated.
Buffer draw_essence(Plant& plant, std::size_t group_bytes, Choices& choices) {
  enum class Look : std::uint8_t { black, zeros, flat, noise, faint_noise, contrived };
  const auto look = static_cast<Look>(choices.below(6));
  if (look == Look::black) return from_hex("8004080040");
  if (look == Look::zeros) return {0};
  if (look == Look::flat) return choices.bytes(group_bytes);
  if (look == Look::contrived) {
    plant.contrived = true;
    return choices.bytes(1 + choices.below(std::size_t{48}));
  }
  std::minstd_rand random(1U + choices.below(65536U));
  // A prime count of groups, so that no two packets start alike.
  Buffer noise(211 * group_bytes);
  for (std::size_t i = 0; i < noise.size(); ++i) {
    const bool quiet = look == Look::faint_noise && i % group_bytes == 0;
    noise[i] = quiet ? 0 : static_cast<std::uint8_t>(random() >> 8);
  }
  return noise;
}

VideoSender draw_video(Plant& plant, const RasterSpec& raster, Choices& choices) {
  VideoSender video = VideoSender::of(raster);
  video.jpeg_xs = choices.below(4) == 3;
  video.stamps_frames = video.jpeg_xs && choices.flag();
  video.in_slices = video.jpeg_xs && choices.flag();
  // ST 2110-20 6.2: 4:2:2 at 10, 8 and 12 bits, and 4:4:4 at 8, 10 and 12.
  video.group = choices.one_of<PixelGroup>({{5, 2}, {5, 2}, {4, 2}, {6, 2}, {3, 1}, {15, 4}, {9, 2}});
  // 1260 is the block packing mode. The others are usual in the general one.
  video.packet_bytes = choices.one_of({1200, 1260, 1320, 1428, 1000, 900});
  video.pixels = draw_essence(plant, static_cast<std::size_t>(video.group.bytes), choices);
  video.first_sequence = choices.flag() ? choices.below(UINT32_MAX) : choices.below(8U) << 16;
  return video;
}

// A run of packets from anywhere in the first frame. Of the fields after it, only the edges may follow, which
// is all that a filter in the capture need keep.
void add_video(Plant& plant, const VideoSender& video, std::size_t snap_length, Choices& choices) {
  const int per_field = video.packets_per_field(), fields = raster_spec(video.format).fields();
  const int first = choices.below(per_field * fields), run = 9 + choices.below(32);
  const int later_fields = choices.one_of({0, 3, 6});
  Capture capture;
  for (int number = first; number < first + run; ++number) capture.push_back(video.packet(number));
  const int next_field = (first + run) / per_field + 1;
  for (int field = next_field; field < next_field + later_fields; ++field) {
    for (const int index : {0, 1, per_field - 1}) capture.push_back(video.packet(field * per_field + index));
  }
  for (Packet& packet : capture) {
    packet.udp_checksum = 0;
    packet.snap_length = snap_length;
  }
  plant.description += fmt::format("; {} {} of {} bytes from packet {}", video.format,
                                   video.jpeg_xs ? "JPEG XS" : "video", video.packet_bytes, first);
  merge(plant.setup.packets, capture);
}

void add_audio(Plant& plant, int number, std::int64_t start, Choices& choices) {
  AudioSender audio{essence_flow(30, number), choices.one_of({2, 1, 4, 6, 8}), choices.one_of({3, 2, 4}),
                    choices.one_of({48, 6, 12})};
  // No packet may be larger than 1460 bytes.
  if (audio.channels * audio.sample_bytes * audio.samples > 1440) audio.channels = 2;
  audio.sound = draw_essence(plant, static_cast<std::size_t>(audio.sample_bytes), choices);
  audio.first_sequence = choices.below(65536U);
  plant.description +=
      fmt::format("; audio of {} x {} x {}", audio.channels, audio.sample_bytes, audio.samples);
  merge(plant.setup.packets, audio.packets(start + choices.below(40) * 1'000'000, 9 + choices.below(16)));
}

void add_stream(Plant& plant, const Capture& packets) {
  plant.streams[packets.front().flow] = packets.size();
  merge(plant.setup.packets, packets);
}

}  // namespace

void add_essence(Plant& plant, const RasterSpec& raster, Choices& choices) {
  const std::int64_t start =
      plant.setup.packets.empty() ? kStart * kNanosPerSecond : plant.setup.packets.front().time;
  const int videos = choices.one_of({1, 1, 2, 3}), sounds = choices.below(3);
  for (int number = 0; number < videos; ++number) {
    VideoSender video = draw_video(plant, number == 0 ? raster : choices.among(raster_specs()), choices);
    video.start = (start + kNanosPerSecond / 2) / kNanosPerSecond;
    // The first may be the video that the ANC belongs to.
    if (number > 0 || choices.flag()) video.flow = essence_flow(20, number);
    add_video(plant, video, choices.one_of<std::size_t>({0, 0, 0, 64, 96, 200}), choices);
  }
  for (int number = 0; number < sounds; ++number) add_audio(plant, number, start, choices);
}

Plant draw_plant(const RasterSpec& raster, Choices& choices) {
  Plant plant{{Capture()}, {}, raster.name};
  AncSender anc{raster.name, 4 + choices.below(5)};
  anc.first_sequence = choices.one_of({1000U, 65530U, UINT32_MAX - 5});
  add_stream(plant, anc.packets());
  AncSender blue = anc;
  blue.flow = kBlue;
  const bool paired = choices.below(4) == 3;
  if (paired) add_stream(plant, blue.packets());
  if (choices.flag()) plant.setup.sdp = paired ? dup_sdp(anc, blue) : anc.sdp();
  const Capture streams = plant.setup.packets;
  add_essence(plant, raster, choices);
  if (choices.flag()) add_stream(plant, FmxSender{4 + choices.below(4)}.packets());
  if (choices.flag()) {
    const PtpLeader leader{.two_step = choices.flag(),
                           .layer2 = choices.flag(),
                           .delay_mechanism = choices.one_of<char>({0, 'e', 'p', 'q'})};
    merge(plant.setup.packets, leader.packets(streams));
  }
  return plant;
}

}  // namespace ancscope::testdata
