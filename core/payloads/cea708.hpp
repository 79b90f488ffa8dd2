// CEA-708: caption channel packets, their service blocks, and the codes in those.
#pragma once

#include <array>
#include <map>

#include "core/payloads/common.hpp"

namespace ancscope {

// Puts caption channel packets together from cc_data triplets.
class DtvccAssembler {
 public:
  // For a valid triplet of type 2 or 3. Calls `emit(packet, frames)` for each packet that ends here.
  template <class Emit>
  void add(Bytes triplet, PacketNumber frame, Emit&& emit) {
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
  bool open() const { return size_ > 0; }

  static constexpr std::size_t declared_size(std::uint8_t header) {
    return (header & 63) == 0 ? 128 : 2 * (header & 63U);
  }

 private:
  void note(PacketNumber frame) {
    if (frame_count_ > 0 && frames_[frame_count_ - 1] == frame) return;
    frame_count_ = std::min(frame_count_ + 1, frames_.size());
    frames_[frame_count_ - 1] = frame;
  }

  template <class Emit>
  void finish(PacketNumber frame, Emit& emit) {
    note(frame);
    emit(Bytes(packet_).first(size_), std::span<const PacketNumber>(frames_).first(frame_count_));
    reset();
  }

  std::size_t size_ = 0;
  std::size_t frame_count_ = 0;
  std::array<PacketNumber, 8> frames_{};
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
char32_t character_of(Bytes code, Charset charset = Charset::unicode);

// Text is sent and never shown. Only a decoder's screen can tell.
extern const PayloadFault cea708_unseen_fault;

void describe_dtvcc_packet(Bytes packet, Describer& out);

// Cuts the data of one service into codes, which may span blocks.
class CodeSplitter {
 public:
  template <class Visit>
  void add(Bytes block, Visit&& visit) {
    for (const std::uint8_t byte : block) {
      code_[size_++] = byte;
      const Bytes code = Bytes(code_).first(size_);
      if (code_size(code) > size_) continue;
      size_ = 0;
      visit(code);
    }
  }
  void reset() { size_ = 0; }

 private:
  // The longest is an extended code of variable length.
  std::array<std::uint8_t, 3 + 31> code_{};
  std::uint8_t size_ = 0;
};

// Follows the caption channel of one stream: checks its packets, and counts their text.
class DtvccWatcher {
 public:
  // For a valid triplet of type 2 or 3.
  void add(Bytes triplet, const PayloadContext& context, bool sound, PayloadEvents& events);
  // For all the triplets of a CDP that comes again. The packets that are whole in it are only told as
  // messages.
  void add_copy(Bytes triplets, PacketNumber frame, PayloadEvents& events) const;
  void set_language(unsigned service, std::string_view language) {
    charsets_[service].set_language(language);
  }
  // Reading goes on, but nothing is judged across this point.
  void doubt() {
    next_sequence_.reset();
    in_doubt_ = assembler_.open();
  }
  // Data is missing here.
  void interrupt();
  bool speaks(unsigned service) const { return services_.contains(service); }

 private:
  struct Service {
    CodeSplitter codes;
    TextCounter counter;
  };

  void add_packet(Bytes packet, Charset asked_for, PayloadEvents& events);
  void read(const ServiceBlock& block, Charset asked_for, PayloadEvents& events);

  DtvccAssembler assembler_;
  // About the packet in progress.
  bool in_doubt_ = false;
  std::optional<unsigned> next_sequence_;
  CounterWatch sequence_;
  std::map<unsigned, Service> services_;
  std::map<unsigned, CharsetChoice> charsets_;
  // As TextReading::euc_kr_services.
  std::uint64_t euc_kr_services_ = 0;
};

}  // namespace ancscope
