// Writes one of the benchmark's captures to standard output.
#include <fmt/format.h>

#include <cstdio>
#include <random>

#include "bench/watched.hpp"
#include "synth/files.hpp"
#include "synth/payloads.hpp"
#include "testdata/programme.hpp"
#include "testdata/senders.hpp"
#include "testdata/zip_file.hpp"

namespace ancscope::testdata {
namespace {

void write(const Buffer& bytes) { std::fwrite(bytes.data(), 1, bytes.size(), stdout); }

void write(std::int64_t time, const Buffer& frame) {
  Buffer record;
  append_pcap_record(record, time, frame, frame.size());
  write(record);
}

void write(const Packet& packet) { write(packet.time, frame_of(packet)); }

// One frame of 1080p59.94: LTC, VITC and a caption packet with running text, sent 20 µs after line 9.
Packet ancillary(int index) {
  static const RasterSpec& raster = raster_spec("1080p59.94");
  static const FlowKey flow = AncSender{}.flow;
  static const auto text = line21_pairs("{1425}{142D}{1470}The quick brown fox jumps over");
  const std::int64_t frame = raster.frame_at(kStart) + index;
  const TimeCode time = TimeCode::after(index / 2, 30, true);
  const std::uint64_t second_of_pair = index % 2 == 0 ? 0 : 1U << 27;
  const auto pair = text[static_cast<std::size_t>(index / 2) % text.size()];
  const Triplets triplets =
      index % 2 == 0 ? Triplets{{0xFC, pair[0], pair[1]}} : Triplets{{0xFD, 0x80, 0x80}};
  Packet packet;
  packet.time = time_of(raster, {frame, 9, 0, '-'}) + 20'000;
  packet.flow = flow;
  packet.marker = true;
  packet.sequence = static_cast<std::uint32_t>(index);
  packet.timestamp = raster.timestamp(frame, 0);
  packet.anc = {make_anc(0x61, 0x01, caption_packet(7, index & 0xFFFF, triplets), 9),
                make_anc(0x60, 0x60, time_code(time, 0, second_of_pair), 10, raster.hanc_offset()),
                make_anc(0x60, 0x60, time_code(time, 1, second_of_pair), 11, raster.hanc_offset())};
  return packet;
}

void write_ancillary(int packets, bool faulty) {
  for (int i = 0; i < packets; ++i) {
    Packet packet = ancillary(i);
    if (faulty) {
      packet.time += 2'000'000;
      packet.anc[2].checksum ^= 1;
      packet.udp_checksum = 1;
    }
    write(packet);
  }
}

FlowKey nth_flow(int i) {
  return flow_of("192.0.2.10:50040", fmt::format("239.1.{}.{}:50040", i / 250, i % 250 + 1));
}

// Into the working folder: files of the same five seconds, each with a stream of its own.
void write_overlapping(int files) {
  Capture capture;
  for (int i = 0; i < 300; ++i) capture.push_back(ancillary(i));
  for (int i = 0; i < files; ++i) {
    for (Packet& packet : capture) {
      packet.flow = nth_flow(i);
      packet.time += 200;
      ++packet.ssrc;
    }
    write_file(fmt::format("{}.pcap", i), as_pcap(capture));
  }
}

// A zip of a ring buffer, with its files in order of time or in any order.
void write_ring(int files, bool shuffled) {
  constexpr int kPerFile = 50;
  Capture capture;
  for (int i = 0; i < kPerFile * files; ++i) capture.push_back(ancillary(i));
  std::vector<Zipped> members = ring_buffer_of(capture, kPerFile);
  if (shuffled) std::shuffle(members.begin(), members.end(), std::mt19937(21));
  write(as_zip(members));
}

// One stream whose SDP is announced anew every second.
void write_versions(int versions) {
  for (int i = 0; i < 60 * versions; ++i) {
    const Packet packet = ancillary(i);
    if (i % 60 == 0)
      write(sap_announcement(AncSender{"1080p59.94"}.sdp() + fmt::format("a=x-version:{}\r\n", i),
                             packet.time));
    write(packet);
  }
}

void write_streams(int streams, int packets) {
  std::vector<FlowKey> flows;
  flows.reserve(static_cast<std::size_t>(streams));
  for (int i = 0; i < streams; ++i) flows.push_back(nth_flow(i));
  for (int i = 0; i < packets / streams; ++i) {
    Packet packet = ancillary(i);
    for (const FlowKey& flow : flows) {
      packet.flow = flow;
      packet.time += 200;
      write(packet);
    }
  }
}

// ST 2110-20 at 4:2:2 and ten bits: four packets of 1200 bytes for each line.
void write_video(int packets) {
  constexpr int kPerFrame = 4320;
  std::mt19937 random(20);
  Buffer pixels(1200);
  for (std::uint8_t& byte : pixels) byte = static_cast<std::uint8_t>(random());
  Packet video;
  video.flow = flow_of("192.0.2.10:50020", "239.1.20.1:50020");
  video.body = Packet::Body::raw_rtp;
  video.payload_type = 96;
  video.udp_checksum = 0;
  for (int frame = 0; frame < packets / kPerFrame; ++frame) {
    const Packet anc = ancillary(frame);
    write(anc);
    video.timestamp = anc.timestamp;
    for (unsigned i = 0; i < kPerFrame; ++i, ++video.sequence) {
      video.time = anc.time + 500'000 + std::int64_t{i} * 3707;
      video.marker = i + 1 == kPerFrame;
      video.raw.clear();
      for (const unsigned word : {video.sequence >> 16, 1200U, i / 4, i % 4 * 480}) put(video.raw, word, 2);
      put(video.raw, pixels);
      write(video);
    }
  }
}

void write_fast_metadata(int packets) {
  Packet packet = FmxSender{}.packets().front();
  const std::uint32_t first_timestamp = packet.timestamp;
  for (int i = 0; i < packets; ++i, ++packet.sequence, packet.time += 10'000) {
    packet.timestamp = first_timestamp + static_cast<std::uint32_t>(std::int64_t{i} * 9 / 10);
    write(packet);
  }
}

// 1080i59.94 with time code, captions, AFD and a trigger each minute, before or after a device that delays
// each by its own amount and renumbers them.
void write_programme(int seconds, bool after_device) {
  constexpr int kPerMinute = 3600;
  TestProgramme programme{.pictures = 60 * seconds, .ltc = true};
  for (int picture = kPerMinute / 2; picture < programme.pictures; picture += kPerMinute)
    programme.triggers[picture] = static_cast<std::uint32_t>(picture);
  Signal signal = programme.signal();
  if (after_device) {
    signal.delay(4);
    signal.delay(kCdpType, 8);
    signal.renumber(5000);
  }
  const SignalSender sender = after_device ? kDeviceOutput : SignalSender{};
  for (const Packet& packet : sender.packets(signal, after_device ? 20 : 0, programme.pictures))
    write(packet);
}

void write_workload(std::string_view name, int packets) {
  if (name == "files") return write_overlapping(packets);
  if (name == "ring" || name == "shuffled-ring") return write_ring(packets, name != "ring");
  write(pcap_header());
  if (name == "versions") return write_versions(packets);
  if (name == "video") return write_video(packets);
  if (name == "anc" || name == "faulty") return write_ancillary(packets, name == "faulty");
  if (name == "streams" || name == "most-streams")
    return write_streams(name == "streams" ? 2000 : 4096, packets);
  if (name == "before" || name == "after") return write_programme(packets, name == "after");
  if (name == "plant") return make_plant(packets, [](const Packet& packet) { write(packet); });
  if (name == "soak") return make_soak(packets, [](const Packet& packet) { write(packet); });
  if (name == "fmx") return write_fast_metadata(packets);
  throw std::invalid_argument("there is no such workload");
}

}  // namespace
}  // namespace ancscope::testdata

int main(int argc, char** argv) {
  try {
    if (argc != 3)
      throw std::invalid_argument(
          "usage: bench-workload video|anc|faulty|streams|most-streams|fmx|files|ring|shuffled-ring|versions "
          "COUNT, before|after|plant SECONDS, or soak HOURS");
    ancscope::testdata::write_workload(argv[1], std::stoi(argv[2]));
    return std::fflush(stdout) == 0 && std::ferror(stdout) == 0 ? 0 : 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
