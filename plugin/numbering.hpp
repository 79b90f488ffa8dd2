// Wireshark numbers only the frames that it keeps: one that a read filter rejects shares its number with the
// next, and `tshark -M` starts again from 1. The engine is fed every frame, under its place in the file.
#pragma once

#include <algorithm>
#include <vector>

#include "core/net/frame.hpp"

namespace ancscope::plugin {

class Numbering {
 public:
  // The place of a frame on its first dissection, or 0 if it has been given one. `offset` is in the file.
  PacketNumber admit(PacketNumber shown, std::int64_t offset) {
    if (shown < last_shown_ || (shown == last_shown_ && offset == last_offset_)) return 0;
    last_ += std::max<PacketNumber>(shown - last_shown_, 1);
    last_shown_ = shown;
    last_offset_ = offset;
    if (runs_.back().shown == shown) runs_.pop_back();
    if (runs_.back().place + (shown - runs_.back().shown) != last_) runs_.push_back({shown, last_});
    return last_;
  }

  // The next frame will be shown as 1.
  void start_again() {
    runs_ = {{0, last_}};
    last_shown_ = 0;
  }

  PacketNumber place_of(PacketNumber shown) const {
    const Run& run = *std::prev(std::ranges::upper_bound(runs_, shown, {}, &Run::shown));
    return run.place + (shown - run.shown);
  }

  // 0 for a frame that is not shown.
  PacketNumber shown_as(PacketNumber place) const {
    const auto after = std::ranges::upper_bound(runs_, place, {}, &Run::place);
    if (after == runs_.begin()) return 0;
    const PacketNumber shown = std::prev(after)->shown + (place - std::prev(after)->place);
    return after == runs_.end() || shown < after->shown ? shown : 0;
  }

  PacketNumber last() const { return last_; }
  std::int64_t last_offset() const { return last_offset_; }
  bool differs() const { return last_ != last_shown_; }

 private:
  // From here on, both count together.
  struct Run {
    PacketNumber shown = 0;
    PacketNumber place = 0;
  };

  std::vector<Run> runs_{Run{}};
  PacketNumber last_ = 0;
  PacketNumber last_shown_ = 0;
  std::int64_t last_offset_ = 0;
};

}  // namespace ancscope::plugin
