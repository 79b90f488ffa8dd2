// Caption decoders tell times. This finds the packet that such a time belongs to.
#pragma once

#include <algorithm>
#include <deque>

#include "reports/content/track.hpp"

namespace ancscope {

class RecentPackets {
 public:
  // Times must not go back.
  void add(PacketNumber packet, Duration time) {
    if (!places_.empty() && places_.back().frame == packet) return;
    if (places_.size() == kMost) places_.pop_front();
    places_.push_back({packet, time});
  }

  // The last with that time, or else the first after it, or else the last of all. 0 if there is none.
  PacketNumber at(Duration time) const {
    if (places_.empty()) return 0;
    const auto after = std::ranges::upper_bound(places_, time, {}, &Cuts::Place::time);
    const bool before =
        after == places_.end() || (after != places_.begin() && std::prev(after)->time == time);
    return before ? std::prev(after)->frame : after->frame;
  }

 private:
  // Over half a minute at 60 frames a second. Text that is older goes to the oldest packet.
  static constexpr std::size_t kMost = 2048;

  std::deque<Cuts::Place> places_;
};

}  // namespace ancscope
