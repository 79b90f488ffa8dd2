// What the alignment works on: the things of one kind that a stream carries, and when the capture shows it.
// All times count from the stream's first packet.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "core/time.hpp"

namespace ancscope {

// An ANC packet, a Data Item, a message or a caption.
struct LaneItem {
  Duration time{};
  // Of its meaning.
  std::uint64_t print = 0;
  // Which of the stream's packets it ends in, from 0.
  std::uint32_t packet = 0;
  // How long before `time` its first part may have been sent.
  std::uint16_t lead_ms = 0;
  std::uint16_t line : 11 = 0;
  // It is filler.
  bool idle : 1 = false;
  // It says again what an item just before it said, and a receiver needs only one of them.
  bool copy : 1 = false;
  // It is flagged as a copy, but the capture does not have its original.
  bool stands_in : 1 = false;
  // The capture may have only a part of it.
  bool cut : 1 = false;

  Duration lead() const { return std::chrono::milliseconds{lead_ms}; }
  void set_lead(Duration lead) {
    lead_ms = static_cast<std::uint16_t>(std::clamp<std::int64_t>(lead / 1ms, 0, UINT16_MAX));
  }
};

// In order of time.
using Lane = std::span<const LaneItem>;

// Where a capture shows all that a stream carried. Only there does it prove that something is absent.
class Coverage {
 public:
  Coverage() = default;
  explicit Coverage(Duration length) : length_(length) {}

  void extend(Duration length) { length_ = length; }
  // In order of time. Anything may have been sent from `from` to `to`, both included.
  void add_gap(Duration from, Duration to) {
    if (gaps_.empty() || from > gaps_.back().to) gaps_.push_back({from, to});
    gaps_.back().to = std::max(gaps_.back().to, to);
  }

  Duration length() const { return length_; }
  bool includes(Duration time) const { return time >= 0ns && time <= length_; }
  // The first and the last picture may be there only in part, so they do not count.
  bool is_whole(Duration from, Duration to) const {
    if (from <= 0ns || to >= length_) return false;
    const auto gap = std::ranges::lower_bound(gaps_, from, {}, &Gap::to);
    return gap == gaps_.end() || gap->from > to;
  }

 private:
  struct Gap {
    Duration from;
    Duration to;
  };

  Duration length_{};
  std::vector<Gap> gaps_;
};

// Finds the items near each of a series of times that move little from one to the next.
template <class Item>
class TimeCursor {
 public:
  struct Indices {
    std::size_t first;
    std::size_t end;
  };

  explicit TimeCursor(std::span<const Item> items) : items_(items) {}

  Indices near(Duration time, Duration reach) {
    // No real picture has more, and the limit keeps the work linear where a broken sender's has.
    constexpr std::size_t kMost = 1024;
    while (at_ > 0 && items_[at_ - 1].time >= time - reach) --at_;
    while (at_ < items_.size() && items_[at_].time < time - reach) ++at_;
    std::size_t end = at_;
    while (end < items_.size() && end - at_ < kMost && items_[end].time <= time + reach) ++end;
    return {at_, end};
  }

 private:
  std::span<const Item> items_;
  std::size_t at_ = 0;
};

}  // namespace ancscope
