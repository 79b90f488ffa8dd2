// Makes the blocks of a pcapng file.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/net/frame.hpp"

namespace ancscope {

constexpr std::size_t kLongestPcapngOption = 0xFFFF;

class PcapngBlocks {
 public:
  struct Packet {
    std::uint32_t interface = 0;
    CaptureTime time;
    Bytes bytes;
    std::size_t sent_size = 0;
    // By the capturing host, since the packet before.
    std::uint64_t dropped = 0;
    // As CapturedFrame::damaged.
    bool damaged = false;
    std::span<const std::string> comments;
    std::uint32_t host_silence = CapturedFrame::kUnknownSilence;
    Testimony testimony;
  };

  struct Statistics {
    CaptureTime time;
    std::uint64_t dropped_by_card = 0;
    std::uint64_t dropped_by_system = 0;

    std::uint64_t dropped() const { return dropped_by_card + dropped_by_system; }
  };

  // Begins the file. `excerpt` is as FileRemarks has it.
  explicit PcapngBlocks(const std::vector<std::string>& comments,
                        const std::vector<std::string>& excerpt = {});

  // Returns its number. A reader finds the same `resolution`, if that came of a file.
  std::uint32_t add_interface(const std::string& name, std::uint16_t linktype, Duration resolution,
                              Stamper stamper);
  void add(const Packet& packet);
  void add(std::uint32_t interface, const Statistics& statistics);

  // The whole blocks that were made since the last clear().
  std::string_view bytes() const { return bytes_; }
  void clear() { bytes_.clear(); }

 private:
  void begin(std::uint32_t type);
  void end();
  void put(std::uint64_t value, int size);
  void put_padded(std::string_view bytes);
  void put_time(std::uint32_t interface, CaptureTime time);
  void option(std::uint16_t code, std::string_view value);
  void option(std::uint16_t code, std::uint64_t value, int size);

  std::string bytes_;
  std::size_t block_at_ = 0;
  bool has_options_ = false;
  // By interface.
  std::vector<std::uint64_t> units_per_second_;
};

// The size of the blocks that lie wholly within `bytes`, which begin with one.
std::size_t size_of_whole_blocks(std::string_view bytes);

}  // namespace ancscope
