// Tells a caption distribution packet that is sent again from one that only says the same, as happens under a
// counter that never counts.
#pragma once

#include <algorithm>
#include <array>

#include "core/bytes.hpp"

namespace ancscope {

class CopyWatch {
 public:
  enum class Kind : std::uint8_t { other, same, copy };

  // `packet` has a whole header, whose counter is in bytes 5 and 6.
  Kind add(Bytes packet, std::uint32_t timestamp) {
    const Bytes last = Bytes(last_).first(size_);
    const bool counted = size_ != 0 && be16(packet, 5) != be16(last, 5);
    if (!counted && std::ranges::equal(packet, last)) {
      const bool is_copy = copies_left_ > 0 && (counts_ || timestamp == timestamp_);
      copies_left_ = is_copy ? copies_left_ - 1 : 0;
      return is_copy ? Kind::copy : Kind::same;
    }
    copies_left_ = counted || size_ == 0 ? kMostCopies : 0;
    counts_ = counted;
    timestamp_ = timestamp;
    size_ = std::min(packet.size(), last_.size());
    std::ranges::copy(packet.first(size_), last_.begin());
    return Kind::other;
  }
  void reset() { size_ = 0; }

 private:
  // A converter from 30 to 120 frames/s repeats a packet this often. With more, the counter has stopped.
  static constexpr int kMostCopies = 3;

  std::array<std::uint8_t, 255> last_{};
  std::size_t size_ = 0;
  std::uint32_t timestamp_ = 0;
  int copies_left_ = 0;
  // The counter moved at the last packet that was no copy.
  bool counts_ = false;
};

}  // namespace ancscope
