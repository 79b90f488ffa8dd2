#include "rules/intake/ptp_evidence.hpp"

#include <algorithm>

#include "rules/host/clock_steps.hpp"

namespace ancscope {
namespace {

// Short enough to follow an oscillator's wander, long enough to average out timestamping noise.
constexpr Duration kPieceLength = 4s;
constexpr std::size_t kFewestSamples = 24;
constexpr std::size_t kMostSamples = 1024;
// Pieces grow longer after each so many, which bounds their number in a capture of weeks.
constexpr std::size_t kPiecesPerDoubling = 8192;
// Past these, steps are no longer looked for, and count as delay.
constexpr std::size_t kMostPieces = 65536;
// No line is drawn across a longer absence of Syncs.
constexpr Duration kLongestSyncGap = 5s;
// A step within so many Syncs of the middle of those gathered is the better place to cut a piece off.
constexpr std::size_t kNearMiddle = 8;
// A message waits no longer than this for the one that completes it.
constexpr Duration kLongestExchange = 1s;
constexpr std::size_t kMostGrandmasters = 16;
// Keeps the length of a piece in range.
constexpr std::size_t kMostDoublings = 16;

}  // namespace

template <std::size_t kSize>
std::optional<PtpDomain::Half> PtpDomain::Halves<kSize>::take(PtpMessage::Type type, PtpPort source,
                                                              std::uint16_t sequence, CaptureTime now) {
  for (Half& half : ring) {
    const PtpMessage& kept = half.message;
    if (half.waiting && kept.type == type && kept.sequence == sequence && kept.source == source &&
        abs(now - half.stamp.time) <= kLongestExchange) {
      half.waiting = false;
      return half;
    }
  }
  return {};
}

void PtpDomain::add(const PtpMessage& message, const Stamp& stamp) {
  using enum PtpMessage::Type;
  completed_sync_.reset();
  switch (message.type) {
    case announce: return add_announce(message);
    case sync:
    case follow_up: return add_sync(message, stamp);
    case delay_req:
    case pdelay_req: return requests_.keep(message, stamp);
    case pdelay_resp:
    case pdelay_resp_follow_up: return add_peer_delay(message, stamp);
    case management: return;
    case delay_resp: break;
  }
  const auto request = requests_.take(delay_req, message.requester, message.sequence, stamp.time);
  if (!request || returns_.size() >= kMostSamples) return;
  // Only what transparent clocks added after the capture point is of the way from there.
  const Duration received =
      message.origin.time_since_epoch() - (message.correction - request->message.correction);
  returns_.push_back({request->stamp.frame, request->stamp.time,
                      clamp_time(received) - request->stamp.time.time_since_epoch()});
}

void PtpDomain::add_announce(const PtpMessage& message) {
  grandmaster = message.grandmaster;
  if (grandmasters.size() < kMostGrandmasters) grandmasters.insert(message.grandmaster);
  if (message.source.clock != message.grandmaster && boundary_clocks.size() < kMostGrandmasters)
    boundary_clocks.insert(message.source.clock);
  if (message.utc_offset) utc_offset = message.utc_offset;
  on_ptp_timescale = !message.arbitrary_timescale;
  traceable = traceable && message.traceable;
}

void PtpDomain::add_sync(const PtpMessage& message, const Stamp& stamp) {
  using enum PtpMessage::Type;
  leader_ = message.source;
  const bool is_sync = message.type == sync;
  if (is_sync && !message.two_step) {
    // A capture on the sending host sees the Sync before the hardware writes the time into it.
    if (message.origin != TaiTime{}) add_sample(stamp, message.origin + message.correction);
    return;
  }
  // The Follow_Up may be captured first.
  const auto other = syncs_.take(is_sync ? follow_up : sync, message.source, message.sequence, stamp.time);
  if (!other) return syncs_.keep(message, stamp);
  add_sample(is_sync ? stamp : other->stamp,
             (is_sync ? other->message : message).origin + message.correction + other->message.correction);
}

// The round trip from the capture point, less the responder's turnaround. Only the leader's own answers are
// of the path of Sync.
void PtpDomain::add_peer_delay(const PtpMessage& message, const Stamp& stamp) {
  using enum PtpMessage::Type;
  if (message.source != leader_) return;
  const auto earlier = requests_.take(message.type == pdelay_resp ? pdelay_req : pdelay_resp,
                                      message.requester, message.sequence, stamp.time);
  if (!earlier) return;
  if (message.type == pdelay_resp_follow_up)
    return add_path_delay(nanoseconds_in(earlier->message.correction -
                                         (message.origin - earlier->message.origin) - message.correction) /
                          2);
  const Duration round_trip = stamp.time - earlier->stamp.time - message.correction;
  if (!message.two_step) return add_path_delay(nanoseconds_in(round_trip) / 2);
  // It waits for its follow-up under the requester's name, with the round trip so far as its correction.
  PtpMessage response = message;
  response.source = message.requester;
  response.correction = round_trip;
  requests_.keep(response, stamp);
}

void PtpDomain::add_path_delay(double nanoseconds) {
  std::vector<double>& delays = settled_.path_delays;
  if (delays.size() < kMostSamples) return delays.push_back(nanoseconds);
  // Later ones replace earlier ones ever more rarely, so that the sample covers the whole capture.
  ++path_delays_seen_;
  const std::size_t place = path_delays_seen_ * 2654435761U % (kMostSamples + path_delays_seen_);
  if (place < kMostSamples) delays[place] = nanoseconds;
}

void PtpDomain::add_sample(const Stamp& stamp, TaiTime sent) {
  ++settled_.syncs;
  const ClockSample sample{stamp.frame, stamp.time,
                           clamp_time(sent.time_since_epoch()) - stamp.time.time_since_epoch()};
  if (!samples_.empty()) {
    const ClockSample& last = samples_.back();
    if (sample.frame < last.frame) return;
    const Duration gap = sample.time - last.time;
    if (gap > kLongestSyncGap && gap + (sample.offset - last.offset) > kLongestSyncGap &&
        settled_.pieces.size() < kMostPieces)
      settle(samples_.size(), find_steps(samples_), false);
  }
  samples_.push_back(sample);
  completed_sync_ = sample;
  // Twice a piece is gathered before one is cut off, so that the last piece is never a short one.
  const Duration length = kPieceLength * (1 << std::min<std::size_t>(
                                              settled_.pieces.size() / kPiecesPerDoubling, kMostDoublings));
  const bool long_enough = abs(sample.time - samples_.front().time) >= 2 * length;
  if (samples_.size() < 2 * kFewestSamples || (!long_enough && samples_.size() < 2 * kMostSamples)) return;
  std::vector<std::size_t> steps;
  if (settled_.pieces.size() < kMostPieces) steps = find_steps(samples_);
  const std::size_t middle = samples_.size() / 2;
  const auto near = std::ranges::find_if(
      steps, [&](std::size_t step) { return step + kNearMiddle >= middle && step <= middle + kNearMiddle; });
  const bool at_step = near != steps.end();
  const std::size_t count = at_step ? *near : middle + 1;
  std::erase_if(steps, [&](std::size_t step) { return step >= count; });
  settle(count, steps, at_step);
}

// Fits the first `count` samples. Unless a step or a gap follows, the last of them also begins the next
// piece.
void PtpDomain::settle(std::size_t count, const std::vector<std::size_t>& steps, bool before_step) {
  const std::size_t first_new = settled_.pieces.size();
  fit_pieces(std::span(samples_).first(count), steps, after_step_ || before_step, settled_.pieces,
             settled_.delays);
  for (const ClockPiece& piece : std::span(settled_.pieces).subspan(first_new)) {
    for (const Return& back : returns_) {
      // The line is short of the true offset by the delay one way, and the request is beyond it by the delay
      // back.
      if (!piece.tentative && back.frame > piece.first_frame && back.frame < piece.last_frame)
        add_path_delay(nanoseconds_in(back.offset - piece.offset_at(back.time)) / 2);
    }
  }
  std::erase_if(returns_, [&](const Return& back) { return back.frame < settled_.pieces.back().last_frame; });
  const std::size_t done = before_step || count == samples_.size() ? count : count - 1;
  samples_.erase(samples_.begin(), samples_.begin() + static_cast<std::ptrdiff_t>(done));
  after_step_ = before_step;
}

SyncMeasure PtpDomain::measure() const {
  PtpDomain copy = *this;
  if (!samples_.empty()) copy.settle(samples_.size(), find_steps(samples_), false);
  return std::move(copy.settled_);
}

}  // namespace ancscope
