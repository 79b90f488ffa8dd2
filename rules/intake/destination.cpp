#include "rules/intake/destination.hpp"

namespace ancscope {
namespace {

// In usual intervals. A sender that has left out its turn comes after two, and one that has not, after one.
constexpr double kShortestAbsence = 1.5;

}  // namespace

void Spell::begin(CaptureTime time) {
  since_ = time;
  if (!first_) first_ = time;
}

bool Spell::was_succeeded() const {
  return successor_since_ && last_ - *successor_since_ <= longest_pause(kind_);
}

bool Destination::switches_back(const Spell& sender, CaptureTime time, std::uint32_t timestamp,
                                bool follows) const {
  const StreamSummary& stream = sender.stream();
  if (!sender.was_succeeded() || stream.across_flows.proven() || stream.within_flow.proven()) return false;
  const Duration usual = sender.usual_ > 0ns ? sender.usual_ : holder_->usual_;
  // Two senders that only ever send single packets, far apart, take turns without any switch.
  if (usual == 0ns) return false;
  const Duration pause = longest_pause(stream.kind);
  if (time - sender.last_ > pause) return true;
  // So far, a sender of ST 2110-41 may have shown only the intervals within one burst.
  const bool shows_pace =
      stream.kind == StreamKind::anc || sender.last_ - sender.first_.value_or(time) > pause;
  return (shows_pace || !follows) &&
         nanoseconds_in(sender.interval_to(time, timestamp)) > kShortestAbsence * nanoseconds_in(usual);
}

void Destination::pass_to(Spell& sender, const Stamp& stamp) {
  if (holder_ != nullptr) {
    holder_->successor_since_ = sender.since_;
    const Duration gap = stamp.time - holder_->last_;
    if (gap > longest_pause(sender.stream().kind)) last_vacancy_ = {gap, stamp.frame};
  }
  holder_ = &sender;
}

}  // namespace ancscope
