#include "bench/watched.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/generator.hpp"

namespace ancscope::testdata {
namespace {

using synth::Packet;

constexpr std::int64_t kSecond = kNanosPerSecond, kHour = 3600 * kSecond;

std::int64_t since_start(const Packet& packet) { return packet.time - synth::kStart * kSecond; }

// False if the packet is lost.
bool plant_hourly_fault(Packet& packet) {
  constexpr std::int64_t kFrame = kSecond / 25;
  constexpr int kCaptionDid = 0x61, kSubtitleDid = 0x43;
  const std::int64_t hour = since_start(packet) / kHour;
  // It falls on a different part of a window each time.
  const std::int64_t since = since_start(packet) % kHour - 600 * kSecond - hour * 7919 % 30'000 * kFrame;
  const auto within = [&](std::int64_t length) { return since >= 0 && since < length; };
  if (hour % 4 == 0 && within(kFrame)) ++packet.anc.back().checksum;
  if (hour % 4 == 3 && within(20 * kSecond))
    std::erase_if(packet.anc, [](const synth::Anc& anc) {
      return (anc.words.front() & 0xFF) == kCaptionDid || (anc.words.front() & 0xFF) == kSubtitleDid;
    });
  return !(hour % 4 == 1 && within(3 * kFrame)) && !(hour % 4 == 2 && within(20 * kSecond));
}

// It has the stream's time code, at a time when that has no fault.
void add_visitor(Packet packet, const PacketSink& sink) {
  const std::int64_t hour = since_start(packet) / kHour, second = since_start(packet) % kHour / kSecond;
  if (second < 2400 || second >= 2460) return;
  packet.flow = synth::flow_of(fmt::format("198.51.100.{}:5004", hour % 250 + 1),
                               fmt::format("239.2.{}.{}:5004", hour / 250 % 250, hour % 250 + 1));
  packet.time += 200;
  // Or it would be taken for a second leg.
  ++packet.ssrc;
  packet.sequence += 20'000;
  packet.anc.resize(1);
  sink(packet);
}

}  // namespace

void make_plant(int seconds, const PacketSink& sink) {
  constexpr int kStreams = 500, kSenders = 20;
  std::vector<FlowKey> flows;
  flows.reserve(kStreams);
  for (int i = 0; i < kStreams; ++i)
    flows.push_back(synth::flow_of(fmt::format("192.0.2.{}:5004", 10 + i % kSenders),
                                   fmt::format("239.1.{}.{}:5004", i / 250, i % 250 + 1)));
  synth::Generator generator({.raster = &synth::raster_spec("1080p59.94"), .duration = seconds * kSecond});
  bool has_fault = false;
  // The copies of one packet take 100 µs, and PTP may come among them.
  synth::Capture waiting;
  const auto pass_on = [&] {
    std::ranges::stable_sort(waiting, {}, &Packet::time);
    for (const Packet& each : std::exchange(waiting, {})) sink(each);
  };
  while (std::optional<Packet> packet = generator.next()) {
    if (packet->body != Packet::Body::anc) {
      waiting.push_back(*packet);
      continue;
    }
    pass_on();
    for (const FlowKey& flow : flows) {
      packet->flow = flow;
      packet->time += 200;
      ++packet->ssrc;
      waiting.push_back(*packet);
    }
    if (since_start(*packet) >= seconds * kSecond / 2 && !std::exchange(has_fault, true))
      ++waiting.back().anc.back().checksum;
  }
  pass_on();
}

void make_soak(int hours, const PacketSink& sink) {
  synth::Generator generator({.raster = &synth::raster_spec("1080p25"), .duration = hours * kHour});
  while (std::optional<Packet> packet = generator.next()) {
    const bool is_anc = packet->body == Packet::Body::anc;
    if (!is_anc || plant_hourly_fault(*packet)) sink(*packet);
    if (is_anc) add_visitor(*packet, sink);
  }
}

}  // namespace ancscope::testdata
