#include "testdata/audio.hpp"

namespace ancscope::testdata {

Capture AudioSender::packets(std::int64_t from, int count) const {
  // Six samples take 125 µs.
  const std::int64_t interval = std::int64_t{125'000} * samples / 6;
  const auto size = static_cast<std::size_t>(channels) * static_cast<std::size_t>(sample_bytes * samples);
  Capture capture;
  for (int i = 0; i < count; ++i) {
    const std::int64_t number = from / interval + i;
    Packet& packet = capture.emplace_back();
    packet.body = Packet::Body::raw_rtp;
    packet.flow = flow;
    packet.payload_type = 97;
    packet.sequence = first_sequence + static_cast<std::uint32_t>(i);
    packet.timestamp = static_cast<std::uint32_t>(number * samples);
    // It leaves once its last sample has been taken.
    packet.time = (number + 1) * interval;
    put_repeated(packet.raw, sound, static_cast<std::size_t>(i) * size, size);
  }
  return capture;
}

}  // namespace ancscope::testdata
