#include "rules/context/sync_track.hpp"

#include <cmath>

#include "rules/host/statistics.hpp"

namespace ancscope {
namespace {

// As a share of the time. A crystal's rate changes by no more than this as it warms or cools.
constexpr double kWander = 2e-6;
// Across a gap in the Syncs that is this long, the clock may have done anything.
constexpr Duration kLongSyncGap = 1min;
// But if it has the same offset on both sides, to within this, it is locked. A step and a drift would hardly
// cancel.
constexpr Duration kSameOffset = 10us;

// A path delay may be measured this much below zero by rounding alone.
constexpr Duration kPathRounding = 1us;
// A path delay is in doubt by so many times the spread of its measurements, and by at least this part of the
// host's usual delay.
constexpr int kPathDoubtInSpreads = 2;
constexpr int kPartsOfUsualDelay = 4;

// A congested queue holds Syncs for no longer than this.
constexpr Duration kLongestQueue = 50ms;
// The congestion lasts no longer than this, nor for more pieces than this.
constexpr Duration kLongestCongestion = 30s;
constexpr std::ptrdiff_t kMostPiecesOfCongestion = 24;
// This close to either end of the Syncs, there is no telling whether a line that stepped down comes back.
constexpr Duration kNearEnd = 1500ms;
// A host whose usual delay is longer than this may be slow for several Syncs in a row.
constexpr Duration kNoisyHost = 200us;

bool steps_between(const ClockPiece& earlier, const ClockPiece& later) {
  return earlier.last_frame < later.first_frame;
}

}  // namespace

SyncTrack::SyncTrack(int number, const PtpDomain& domain) : measure_(domain.measure()) {
  if (empty()) return;
  measure_path();
  allow_for_queues();
  const Duration path = summary_.path_delay.value_or(0ns);
  double slopes = 0;
  for (const ClockPiece& piece : measure_.pieces) {
    slopes += piece.slope;
    if (piece.tentative && piece.first_frame == piece.last_frame && measure_.pieces.size() > 1) continue;
    offsets_.add((piece.offset + path).count());
    offsets_.add((piece.offset_at(piece.last) + path).count());
  }
  summary_.domain = number;
  summary_.grandmaster = domain.grandmaster;
  summary_.syncs = measure_.syncs;
  summary_.offset = measure_.pieces.front().offset + path;
  summary_.drift_ppb = std::llround(-1e9 * slopes / static_cast<double>(measure_.pieces.size()));
  summary_.scatter = (delays().longest_usual + 1ns) / 2;
  summary_.traceable = domain.grandmaster && domain.traceable;
  if (offsets_.empty()) offsets_.add(summary_.offset.count());
}

void SyncTrack::measure_path() {
  const std::vector<double>& measured = measure_.path_delays;
  if (measured.empty()) return;
  const double median = quantile(measured, 0.5);
  // A host that stamps late hides some of the way back, and may make the result a little negative.
  const Duration usual = measure_.pieces.front().usual_delay;
  if (median < -nanoseconds_in(usual + kPathRounding)) return;
  summary_.path_delay = nearest_duration(std::max(median, 0.0));
  const double spread = std::max(quantile(measured, 0.75) - median, median - quantile(measured, 0.25));
  path_doubt_ = std::max(kPathDoubtInSpreads * nearest_duration(spread), usual / kPartsOfUsualDelay);
}

// How far above a piece the firm lines past a step are, on one side of it: -1 is before, and 1 after.
Duration SyncTrack::rise_beyond_step(std::ptrdiff_t index, std::ptrdiff_t side) const {
  const auto at = [&](std::ptrdiff_t i) -> const ClockPiece& {
    return measure_.pieces[static_cast<std::size_t>(i)];
  };
  const ClockPiece& piece = at(index);
  Duration highest{};
  bool stepped = false;
  for (std::ptrdiff_t i = index + side; i >= 0 && i < std::ssize(measure_.pieces); i += side) {
    const ClockPiece& other = at(i);
    if (std::abs(i - index) > kMostPiecesOfCongestion || abs(other.first - piece.first) > kLongestCongestion)
      break;
    stepped |= side > 0 ? steps_between(at(i - 1), other) : steps_between(other, at(i + 1));
    if (!stepped || other.tentative) continue;
    for (const CaptureTime time : {piece.first, piece.last})
      highest = std::max(highest, other.offset_at(time) - piece.offset_at(time));
  }
  return highest;
}

// A line that steps down and soon back up may be a clock that did so, or a queue that held every Sync
// meanwhile.
void SyncTrack::allow_for_queues() {
  std::vector<ClockPiece>& pieces = measure_.pieces;
  const bool slow_in_a_row = delays().slow > 0 || delays().longest_usual > kNoisyHost;
  for (std::ptrdiff_t i = 0; i < std::ssize(pieces); ++i) {
    ClockPiece& piece = pieces[static_cast<std::size_t>(i)];
    const bool near_end =
        std::min(piece.last - pieces.front().first, pieces.back().last - piece.first) < kNearEnd;
    const Duration before = rise_beyond_step(i, -1);
    const Duration after = rise_beyond_step(i, 1);
    const Duration dip = near_end && slow_in_a_row ? std::max(before, after) : std::min(before, after);
    if (dip <= kLongestQueue) piece.line_doubt += dip;
  }
}

Reading SyncTrack::read_on(const ClockPiece& piece, CaptureTime time) const {
  const Duration path = summary_.path_delay.value_or(0ns);
  Reading reading{shifted(time, piece.offset_at(time) + path)};
  Duration wander{};
  if (const Duration outside = std::max(piece.first - time, time - piece.last); outside > 0ns) {
    const Duration span = piece.last - piece.first;
    const bool sloped = span > 0ns && measure_.syncs > 2;
    // The line may be wrong by its doubt at both ends, in opposite ways.
    reading.drift =
        sloped ? kWander + 2 * nanoseconds_in(piece.line_doubt) / nanoseconds_in(span) : kCrystalTolerance;
    wander = nearest_duration(reading.drift * nanoseconds_in(outside));
  }
  reading.usual_delay = piece.usual_delay;
  reading.jitter = piece.usual_delay + piece.line_doubt;
  // No path is shorter than nothing.
  reading.before = piece.usual_delay + std::min(path_doubt_, path) + wander;
  reading.after = piece.line_doubt + path_doubt_ + wander;
  reading.uncertainty = std::max(reading.before, reading.after);
  return reading;
}

// For a packet after the last Sync of one piece, whose `reading` is by that, and before the first of the
// next.
void SyncTrack::read_between(const ClockPiece& earlier, const ClockPiece& later, CaptureTime time,
                             Reading& reading, std::optional<Reading>& other) const {
  const Reading by_later = read_on(later, time);
  const Duration moved = abs(later.offset - earlier.offset_at(earlier.last));
  if (later.first - earlier.last < kLongSyncGap || moved > kSameOffset) {
    other = by_later;
    return;
  }
  // The further line, drawn out across the gap, would only add doubt.
  if (by_later.uncertainty < reading.uncertainty) reading = by_later;
  for (Duration* bound : {&reading.before, &reading.after, &reading.uncertainty}) *bound += moved;
}

Reading SyncTrack::read(const Stamp& stamp, std::optional<Reading>& other) const {
  const std::vector<ClockPiece>& pieces = measure_.pieces;
  const auto next =
      std::ranges::upper_bound(pieces.begin() + 1, pieces.end(), stamp.frame, {}, &ClockPiece::first_frame);
  const ClockPiece& piece = next[-1];
  Reading reading = read_on(piece, stamp.time);
  reading.beyond_syncs = stamp.frame < pieces.front().first_frame || stamp.frame > pieces.back().last_frame;
  // The pieces on the far side of a step at each end of this one, or null.
  const ClockPiece* before =
      next - 1 != pieces.begin() && steps_between(next[-2], piece) ? &next[-2] : nullptr;
  const ClockPiece* after = next != pieces.end() && steps_between(piece, *next) ? &*next : nullptr;
  if (before == nullptr && after == nullptr) return reading;
  if (after != nullptr && stamp.frame > piece.last_frame) {
    read_between(piece, *after, stamp.time, reading, other);
  } else if (piece.tentative) {
    other = read_on(before != nullptr ? *before : *after, stamp.time);
  } else if (stamp.frame < piece.firm_from || stamp.frame > piece.firm_until) {
    // Syncs from the higher side of a step, if they were slow, would be taken for the lower.
    const ClockPiece* neighbour = stamp.frame < piece.firm_from ? before : after;
    if (neighbour == nullptr) return reading;
    const Reading there = read_on(*neighbour, stamp.time);
    if (there.time > reading.time && there.time - reading.time <= delays().allowance) other = there;
  }
  return reading;
}

}  // namespace ancscope
