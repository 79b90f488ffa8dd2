// CEA-708: caption channel packets, their service blocks, and the codes in those.
#pragma once

#include <array>

#include "core/payloads/common.hpp"

namespace ancscope {

// Puts caption channel packets together from cc_data triplets.
class DtvccAssembler {
 public:
  // For a valid triplet of type 2 or 3. Calls `emit(packet, frames)` for each packet that ends here.
  template <class Emit>
  void add(Bytes triplet, FrameNumber frame, Emit&& emit) {
    const bool starts = (triplet[0] & 3) == 3;
    // The next start ends a packet even if it is short.
    if (starts && size_ > 0) finish(frame, emit);
    if (!starts && size_ == 0) return;
    note(frame);
    packet_[size_++] = triplet[1];
    packet_[size_++] = triplet[2];
    if (size_ >= declared_size(packet_[0])) finish(frame, emit);
  }

  void reset() { size_ = frame_count_ = 0; }

  static constexpr std::size_t declared_size(std::uint8_t header) {
    return (header & 63) == 0 ? 128 : 2 * (header & 63U);
  }

 private:
  void note(FrameNumber frame) {
    if (frame_count_ > 0 && frames_[frame_count_ - 1] == frame) return;
    frame_count_ = std::min(frame_count_ + 1, frames_.size());
    frames_[frame_count_ - 1] = frame;
  }

  template <class Emit>
  void finish(FrameNumber frame, Emit& emit) {
    note(frame);
    emit(Bytes(packet_).first(size_), std::span<const FrameNumber>(frames_).first(frame_count_));
    reset();
  }

  std::size_t size_ = 0;
  std::size_t frame_count_ = 0;
  std::array<FrameNumber, 8> frames_{};
  std::array<std::uint8_t, 128> packet_{};
};

struct ServiceBlock {
  unsigned service = 0;
  // Within the packet.
  std::size_t header_at = 0;
  std::size_t data_at = 0;
  std::size_t declared_size = 0;
  // Shorter than declared if the packet ends first.
  Bytes data;
};

template <class Visit>
void for_each_block(Bytes packet, Visit&& visit) {
  for (std::size_t at = 1; at < packet.size() && packet[at] >> 5 != 0;) {
    ServiceBlock block{static_cast<unsigned>(packet[at] >> 5), at, at + 1, packet[at] & 31U};
    if (block.service == 7 && block.declared_size > 0 && block.data_at < packet.size())
      block.service = packet[block.data_at++] & 63U;
    block.data = slice(packet, block.data_at, block.declared_size);
    visit(block);
    at = block.data_at + block.declared_size;
  }
}

// The size of the character or command that `codes` starts with, which may be more than is there.
std::size_t code_size(Bytes codes);
// What a whole code adds to the screen; 0 for a command.
char32_t character_of(Bytes code);

void describe_dtvcc_packet(Bytes packet, Describer& out);

// Checks packets, and remembers which services they speak on.
class DtvccWatcher {
 public:
  void add(Bytes packet, PayloadEvents& events);
  void reset() { next_sequence_.reset(); }
  // A bit for each service number.
  std::uint64_t services() const { return services_; }

 private:
  std::optional<unsigned> next_sequence_;
  std::uint64_t services_ = 0;
};

}  // namespace ancscope
