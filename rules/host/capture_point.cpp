#include "rules/host/capture_point.hpp"

#include <cmath>
#include <numeric>

namespace ancscope {
namespace {

// An interval is a whole number of ticks to within this, since a file may round both of its ends to
// microseconds.
constexpr Duration kTickRounding = 1500ns;
// Fewer packets could have round times by chance, and fewer than twice as many could fit a tick.
constexpr std::uint64_t kFewestToShowSteps = 8;
// A common divisor of the intervals that is finer than this decides nothing.
constexpr Duration kFinestProvenStep = 200us;
// A tick of Windows is the coarsest in use, so a greater divisor is a sender's period.
constexpr Duration kCoarsestStep = 16ms;
// The steps that round times suggest, though they do not prove them.
constexpr Duration kRoundSteps[] = {1us, 10us, 100us, 1ms, 4ms, 10ms};

constexpr std::size_t kMostSilences = 256;
// A point is busy if a stream has no more than this share of its packets,
using MostOwnPackets = std::ratio<2, 3>;
// and if it is silent for less than this share of the time.
using MostSilentTime = std::ratio<1, 4>;

}  // namespace

void CapturePoint::try_ticks(Duration interval) {
  tick_fits_ = false;
  for (Tick& tick : ticks_) {
    const double count = std::round(nanoseconds_in(interval) / tick.nanoseconds);
    if (std::abs(nanoseconds_in(interval) - count * tick.nanoseconds) > nanoseconds_in(kTickRounding))
      tick.divisor = -1;
    if (tick.divisor < 0) continue;
    tick.divisor = std::gcd(tick.divisor, static_cast<std::int64_t>(count));
    tick.most = std::max(tick.most, static_cast<std::int64_t>(count));
    tick_fits_ = true;
  }
}

void CapturePoint::note_interval(Duration interval) {
  if (tick_fits_) try_ticks(interval);
  if (interval >= kSuspectSilence) stalled_ = clamp_time(stalled_ + interval);
  if (divisor_ == 0ns || (divisor_ > resolution_ && interval % divisor_ != 0ns))
    divisor_ = Duration{std::gcd(divisor_.count(), interval.count())};
  repeats_ |= interval == 0ns;
  if (interval > 0ns) shortest_ = std::min(shortest_, interval);
  if (interval <= kShortestSilence) return;
  while (!silences_.empty() && silences_.back().length <= interval) silences_.pop_back();
  const CaptureTime end = last_.time + interval;
  // With no room, the last is taken to have been more recent, which can only overstate a silence.
  if (silences_.size() == kMostSilences) {
    silences_.back().end = end;
  } else {
    silences_.push_back({end, interval});
  }
}

Duration CapturePoint::longest_silence(CaptureTime from, const CapturedFrame& to) const {
  if (whole_ != nullptr && to.host_silence != CapturedFrame::kUnknownSilence)
    return std::min<Duration>(std::chrono::microseconds{to.host_silence}, to.time - from);
  Duration longest = kShortestSilence;
  for (auto at = silences_.rbegin(); at != silences_.rend() && at->end > from; ++at) longest = at->length;
  return std::min(longest, to.time - from);
}

PointFacts CapturePoint::facts() const {
  return {recorder_,
          interface_,
          TimeSource::capture,
          whole_ != nullptr ? whole_->frames : frames_,
          whole_ != nullptr ? whole_->stalled : stalled_,
          coarseness(),
          first_frame_,
          last_.frame};
}

bool CapturePoint::is_busy(std::uint64_t own) const {
  const PointFacts all = facts();
  return own * MostOwnPackets::den <= all.frames * MostOwnPackets::num &&
         all.stalled < (last_.time - first_time_) / MostSilentTime::den * MostSilentTime::num;
}

Coarseness CapturePoint::coarseness() const {
  if (whole_ != nullptr) return whole_->coarseness;
  Duration step = 0ns;
  bool proven = false;
  if (frames_ >= kFewestToShowSteps && divisor_ > resolution_) {
    proven = divisor_ >= kFinestProvenStep && divisor_ <= kCoarsestStep && (shortest_ > divisor_ || repeats_);
    for (const Duration round : kRoundSteps) {
      if (divisor_ % round == 0ns && first_time_.time_since_epoch() % round == 0ns) step = round;
    }
    if (proven) step = divisor_;
  }
  for (const Tick& tick : ticks_) {
    if (frames_ < 2 * kFewestToShowSteps || tick.divisor != 1 || tick.most < 2) continue;
    step = nearest_duration(tick.nanoseconds);
    proven = true;
  }
  // A file rounds its times down. A coarse clock may round either way.
  if (step <= std::max<Duration>(resolution_, 1us)) return {0ns, std::max(resolution_, step) - 1ns};
  return {step - 1ns, step - 1ns, proven};
}

}  // namespace ancscope
