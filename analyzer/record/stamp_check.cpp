#include "analyzer/record/stamp_check.hpp"

#include <utility>

namespace ancscope {
namespace {

// No working host takes a software time so late. A greater change of offset is a leap of one of the clocks.
constexpr Duration kLongestHoldUp = 1s;
// After a step, other receive queues may hand over packets with the old offset for this long.
constexpr Duration kStepSettling = 100ms;
// The pace of the card's clock is measured between spans of this length. Most hold a packet that was not held
// up for long.
constexpr Duration kPaceSpan = 200ms;
// The offset may move by one part in this many of the time that passes. That is three times the fastest slew
// of chrony, and a quarter of the slip of a clock that stands still.
constexpr int kPaceParts = 4;
// Spans in a row that may move faster. A small step accounts for one, and a stall of the host for two.
constexpr int kMostSlips = 3;

}  // namespace

std::string_view to_text(StampFault fault) {
  switch (fault) {
    case StampFault::missing: return "its card left a packet without a timestamp";
    case StampFault::out_of_range: return "its driver gave a timestamp that is not a time";
    case StampFault::stray: return "its card gave a timestamp that is far from those around it";
    case StampFault::off_pace: return "its card's timestamps do not keep pace with the system's clock";
  }
  return {};
}

bool StampCheck::Span::admits(Duration other) const {
  return other >= offset - kLongestHoldUp && other <= offset + kLongestHoldUp;
}

void StampCheck::Span::add(Duration other) {
  offset = std::max(offset, other);
  ++packets;
}

std::optional<StampFault> StampCheck::add(const PacketStamps& times) {
  if (!times.hardware) return StampFault::missing;
  if (*times.hardware < CaptureTime{} || *times.hardware > CaptureTime{kLatestTime})
    return StampFault::out_of_range;
  const Duration offset = *times.hardware - times.software;
  ++packets_;
  const Span fresh{times.software, offset};
  if (!current_) {
    current_ = fresh;
  } else if (leap_) {
    const bool settled = std::chrono::abs(times.software - leap_->start) >= kStepSettling;
    if (!leap_->admits(offset))
      return !settled && current_->admits(offset) ? std::nullopt : std::optional(StampFault::stray);
    leap_->add(offset);
    if (!settled) return {};
    current_ = fresh;
    leap_.reset();
    earlier_.reset();
  } else if (!current_->admits(offset)) {
    // Nothing vouches for a first time that the second does not follow.
    if (packets_ == 2) return StampFault::stray;
    leap_ = fresh;
  } else if (std::chrono::abs(times.software - current_->start) < kPaceSpan) {
    current_->add(offset);
  } else {
    const Span ended = *current_;
    current_ = fresh;
    return end_span(ended);
  }
  return {};
}

std::optional<StampFault> StampCheck::end_span(const Span& span) {
  const std::optional<Span> before = std::exchange(earlier_, span);
  if (!before) return {};
  const bool kept_pace = std::chrono::abs(span.offset - before->offset) <=
                         std::chrono::abs(span.start - before->start) / kPaceParts;
  has_kept_pace_ |= kept_pace;
  slips_ = kept_pace ? 0 : slips_ + 1;
  return slips_ > kMostSlips ? std::optional(StampFault::off_pace) : std::nullopt;
}

std::optional<StampFault> StampCheck::conclude() const {
  if (leap_ && leap_->packets == 1) return StampFault::stray;
  return slips_ > 0 && !has_kept_pace_ ? std::optional(StampFault::off_pace) : std::nullopt;
}

}  // namespace ancscope
