#include "rules/context/clock.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ancscope {
namespace {

// An ordinary crystal is within this of its nominal rate.
constexpr double kCrystalTolerance = 100e-6;
// And its rate changes by no more than this as it warms or cools.
constexpr double kWander = 2e-6;
// Fewer Syncs lie on a line whatever the host does.
constexpr std::uint64_t kFewestToShowHost = 4;
// How long a host may take now and then to stamp a packet, where the Syncs cannot rule that out.
constexpr Duration kUnseenHiccup = 10ms;

TaiTime shifted(CaptureTime time, Duration offset) {
  return TaiTime{clamp_time(time.time_since_epoch() + offset)};
}

}  // namespace

void Reading::widen(const Reading& other) {
  before = std::max(before, time - other.earliest());
  after = std::max(after, other.latest() - time);
  uncertainty = std::max(before, after);
  hiccup = std::max(hiccup, other.hiccup);
  jitter = std::max(jitter, other.jitter);
  drift = std::max(drift, other.drift);
}

SyncTrack::SyncTrack(int number, const PtpDomain& domain) : measure_(domain.measure()) {
  if (empty()) return;
  if (const std::vector<double>& delays = measure_.path_delays; !delays.empty()) {
    // A host that stamps late hides some of the way back, and may make the result a little negative.
    const double median = quantile(delays, 0.5);
    const Duration usual = measure_.pieces.front().usual_delay;
    if (median >= -nanoseconds_in(usual) - 1000) {
      summary_.path_delay = nearest_duration(std::max(median, 0.0));
      const auto spread =
          nearest_duration(std::max(quantile(delays, 0.75) - median, median - quantile(delays, 0.25)));
      path_doubt_ = std::max(2 * spread, usual / 4);
    }
  }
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
  summary_.syncs = host().syncs;
  summary_.offset = measure_.pieces.front().offset + path;
  summary_.drift_ppb = std::llround(-1e9 * slopes / static_cast<double>(measure_.pieces.size()));
  summary_.scatter = host().scatter;
  summary_.traceable = domain.grandmaster && domain.traceable;
  if (offsets_.empty()) offsets_.add(summary_.offset.count());
  if (host().syncs < kFewestToShowHost) measure_.host.longest = std::max<Duration>(host().longest, 1ms);
}

// A line that steps down and soon back up may be a clock that did so, or a queue that held every Sync
// meanwhile.
void SyncTrack::allow_for_queues() {
  constexpr std::ptrdiff_t kReach = 24;
  constexpr Duration kLongestQueue = 50ms;
  std::vector<ClockPiece>& pieces = measure_.pieces;
  for (std::ptrdiff_t i = 0; i < std::ssize(pieces); ++i) {
    ClockPiece& piece = pieces[static_cast<std::size_t>(i)];
    // How far above it the first firm line past a step is, on one side.
    const auto rise = [&](std::ptrdiff_t side) {
      Duration highest{};
      bool stepped = false;
      for (std::ptrdiff_t j = i + side; j >= 0 && j < std::ssize(pieces) && std::abs(j - i) <= kReach;
           j += side) {
        const ClockPiece& other = pieces[static_cast<std::size_t>(j)];
        const ClockPiece& nearer = pieces[static_cast<std::size_t>(j - side)];
        stepped |= side > 0 ? nearer.last_frame < other.first_frame : other.last_frame < nearer.first_frame;
        if (abs(other.first - piece.first) > 30s) break;
        if (!stepped || other.tentative) continue;
        for (const CaptureTime time : {piece.first, piece.last})
          highest = std::max(highest, other.offset_at(time) - piece.offset_at(time));
      }
      return highest;
    };
    // Near either end there is no telling whether they come back, and a host that hiccups may do so in a row.
    const bool near_end =
        std::min(piece.last - pieces.front().first, pieces.back().last - piece.first) < 1500ms;
    const bool hiccups = host().slow > 0 || host().scatter > 100us;
    const Duration dip = near_end && hiccups ? std::max(rise(-1), rise(1)) : std::min(rise(-1), rise(1));
    if (dip <= kLongestQueue) piece.lead += dip;
  }
}

Reading SyncTrack::read_on(const ClockPiece& piece, CaptureTime time) const {
  Reading reading{shifted(time, piece.offset_at(time) + summary_.path_delay.value_or(0ns))};
  reading.jitter = piece.usual_delay + piece.lead;
  Duration doubt = path_doubt_;
  if (const Duration outside = std::max(piece.first - time, time - piece.last); outside > 0ns) {
    const Duration span = piece.last - piece.first;
    const bool sloped = span > 0ns && host().syncs > 2;
    reading.drift =
        sloped ? kWander + 2 * nanoseconds_in(piece.lead) / nanoseconds_in(span) : kCrystalTolerance;
    doubt += nearest_duration(reading.drift * nanoseconds_in(outside));
  }
  reading.before = piece.usual_delay + doubt;
  reading.after = piece.lead + doubt;
  reading.uncertainty = std::max(reading.before, reading.after);
  reading.hiccup = std::max(host().longest - piece.usual_delay, 0ns);
  return reading;
}

Reading SyncTrack::read(const Stamp& stamp, std::optional<Reading>& other) const {
  const std::vector<ClockPiece>& pieces = measure_.pieces;
  const auto next =
      std::ranges::upper_bound(pieces.begin() + 1, pieces.end(), stamp.frame, {}, &ClockPiece::first_frame);
  const auto piece = next - 1;
  Reading reading = read_on(*piece, stamp.time);
  reading.beyond_syncs = stamp.frame < pieces.front().first_frame || stamp.frame > pieces.back().last_frame;
  const auto before =
      piece != pieces.begin() && (piece - 1)->last_frame < piece->first_frame ? piece - 1 : pieces.end();
  const auto after = next != pieces.end() && piece->last_frame < next->first_frame ? next : pieces.end();
  if (before == pieces.end() && after == pieces.end()) return reading;
  if (stamp.frame > piece->last_frame && after != pieces.end()) {
    other = read_on(*after, stamp.time);
  } else if (piece->tentative) {
    other = read_on(before != pieces.end() ? *before : *after, stamp.time);
  } else if (const auto beside = stamp.frame < piece->firm_from    ? before
                                 : stamp.frame > piece->firm_until ? after
                                                                   : pieces.end();
             beside != pieces.end()) {
    // Syncs from the higher side of a step, if they were slow, would be taken for the lower.
    const Reading there = read_on(*beside, stamp.time);
    if (there.time > reading.time && there.time - reading.time <= host().longest) other = there;
  }
  return reading;
}

Reading Clock::read(const Stamp& stamp, std::optional<Reading>& other) const {
  Reading reading{shifted(stamp.time, summary.offset)};
  std::optional<Reading> unused;
  if (followed) {
    const Reading measured = followed->read(stamp, other);
    // A locked clock is taken as it is. What PTP measures beside that is path delay or error, and so doubt.
    if (summary.base == ClockBase::offset) reading = measured;
    reading.widen(measured);
    reading.beyond_syncs = measured.beyond_syncs;
  } else if (witness) {
    const Reading measured = witness->read(stamp, unused);
    reading.before = reading.uncertainty = reading.jitter = measured.jitter;
    reading.hiccup = witness->host().syncs >= kFewestToShowHost ? measured.hiccup : 0ns;
  }
  if (!summary.trusted) reading.drift = kCrystalTolerance;
  const auto complete = [&](Reading& each) {
    for (const Track& rival : rivals) {
      each.widen(rival->read(stamp, unused));
      if (unused) each.widen(*std::exchange(unused, std::nullopt));
    }
    if (rival_offset) each.widen({shifted(stamp.time, *rival_offset)});
    // Syncs are stamped in the same steps, which moves the line by up to one.
    const Duration step = coarseness.before + coarseness.after;
    each.before += followed ? step : coarseness.before;
    each.after += followed ? step : coarseness.after;
    // They hide the host's delay too: any Sync may have been a step slow, so the host may be one that
    // hiccups.
    if (followed && coarseness.after >= 150us)
      each.hiccup = std::max(each.hiccup, kUnseenHiccup) + 10 * coarseness.after;
    if (summary.stamper == Stamper::software) each.hiccup = std::max(each.hiccup, kUnseenHiccup);
    each.jitter += followed ? 2 * coarseness.after : coarseness.after;
  };
  unused.reset();
  complete(reading);
  if (other) complete(*other);
  return reading;
}

TaiTime Clock::estimate(const Stamp& stamp) const {
  std::optional<Reading> other;
  return read(stamp, other).time;
}

// A likelihood-ratio test of the two shares, with one more slow Sync than was seen. 30 is passed by chance
// less than once in ten million.
bool Clock::too_many_for_hiccups(std::uint64_t slow, std::uint64_t packets) const {
  const Track& track = followed ? followed : witness;
  if (slow == 0) return false;
  if (!track) return summary.stamper == Stamper::software && slow >= 16 && 2 * slow >= packets;
  const auto k = static_cast<double>(slow);
  const auto n = static_cast<double>(packets);
  const auto slow_syncs = static_cast<double>(track->host().slow + 1);
  const auto syncs = static_cast<double>(std::max<std::uint64_t>(track->host().syncs, 8) + 1);
  // Packets come in company that Syncs do not have, so a small share proves nothing however long the capture.
  // One hiccup holds up all the packets of a frame, so a host that is seen to have them needs a larger one.
  if (k < (track->host().slow > 0 ? n / 2 : n / 4) || k / n < 3 * slow_syncs / syncs) return false;
  const auto likelihood = [](double some, double all) {
    return some * std::log(some / all) + (some < all ? (all - some) * std::log(1 - some / all) : 0);
  };
  return 2 * (likelihood(k, n) + likelihood(slow_syncs, syncs) - likelihood(k + slow_syncs, n + syncs)) > 30;
}

}  // namespace ancscope
