// Counts the packets that one window adds to a stream, and those that are missing among them.
#pragma once

#include "rules/observer.hpp"

namespace ancscope {

// A loss belongs to the packet after it, so each is counted in one window. A packet that was only overtaken
// is taken off again, even if it comes too late to be counted itself.
class PacketCount {
 public:
  // It is given all of the window's packets, in the order in which they came.
  void add(const StreamPacket& packet, bool is_new);

  std::uint64_t packets() const { return packets_; }
  std::uint64_t lost() const { return lost_; }

 private:
  struct Run {
    std::uint32_t highest = 0;
    // The new packets lead from above the first of these numbers to the second.
    std::uint32_t new_after = 0;
    std::uint32_t new_until = 0;
    bool has_begun = false;
  };

  // By session.
  std::vector<Run> runs_;
  std::uint64_t packets_ = 0;
  std::uint64_t lost_ = 0;
};

}  // namespace ancscope
