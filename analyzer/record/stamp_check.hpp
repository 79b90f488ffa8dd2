// Whether a card's timestamps can be believed.
//
// A card's clock may read anything, since it need not be set. But it must keep pace with the system's, so the
// offset between a packet's two times is steady. Two things may move the offset of a sound card. A busy host
// takes the software time late, which lowers the offset for a moment. And PTP may step either clock, which
// moves the offset once and leaves it there.
//
// So a time is refused if it leaps away from the offset and the next ones do not follow it, or if the offset
// keeps on moving, as it does when the times are really addresses.
#pragma once

#include "analyzer/record/packet_source.hpp"

namespace ancscope {

enum class StampFault : std::uint8_t { missing, out_of_range, stray, off_pace };

// "its card ...", to follow the name of an interface.
std::string_view to_text(StampFault fault);

class StampCheck {
 public:
  // A fault is found within this time of its first packet, if packets come eight times a second or more, as
  // the Syncs of ST 2059-2 do.
  static constexpr Duration kLongestDoubt = 2s;

  // Takes the packets in the order that they came.
  std::optional<StampFault> add(const PacketStamps& times);
  // For when no more will come: what is in doubt then cannot be cleared.
  std::optional<StampFault> conclude() const;

 private:
  // Packets in a row whose offsets agree.
  struct Span {
    // By the system's clock.
    CaptureTime start;
    // The highest, which is that of the packet that the host held up least.
    Duration offset;
    std::uint64_t packets = 1;

    bool admits(Duration other) const;
    void add(Duration other);
  };

  std::optional<StampFault> end_span(const Span& span);

  std::uint64_t packets_ = 0;
  std::optional<Span> earlier_;
  std::optional<Span> current_;
  // Of an offset far from the current one, until it shows whether a clock was stepped.
  std::optional<Span> leap_;
  // Spans in a row whose offset moved too fast.
  int slips_ = 0;
  bool has_kept_pace_ = false;
};

}  // namespace ancscope
