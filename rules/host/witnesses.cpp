#include "rules/host/witnesses.hpp"

#include <numeric>
#include <utility>

#include "rules/host/stall_finder.hpp"

namespace ancscope {
namespace {

// A block covers this much time: enough for a line through the slowest frame rate or the Syncs, and little
// enough for the clocks to run straight.
constexpr Duration kBlockLength = 2s;
// A silence counts as no more than this toward that, so that a stall is weighed with what follows it.
constexpr Duration kLongestCountedSilence = 50ms;
// A block ends sooner where it has so many sightings, and so many for each witness as well.
constexpr std::size_t kSightingsInBlock = 32768;
constexpr std::size_t kSightingsOfEach = 24;
// But not in the midst of a backlog, where no beat shows its schedule. The sightings that are kept must cover
// this time, unless the block has grown to so many times its size.
constexpr Duration kBeyondBacklog = 10ms;
constexpr std::size_t kMostGrowth = 4;
// The last such part of a block is only what comes after, and as much again is kept as what came before.
constexpr std::size_t kOverlapParts = 8;

// Until a capture point has something to compare, only so many of its first sightings are kept. The capture
// may begin with a stall, before the second sender's first packet.
constexpr std::uint32_t kLoneSightings = 8;
// Later flows are not heard.
constexpr std::size_t kMostWitnesses = 16384;
// Of essence, one timestamp in 2 to the power of this is sampled to find the addresses of one device.
constexpr int kDeviceSampleBits = 2;

bool is_sampled_for_devices(std::uint32_t timestamp) {
  return timestamp * 2654435761U >> (32 - kDeviceSampleBits) == 0;
}

// The beats of each witness, in order of witness and then of capture.
std::vector<Sighting*> beats_by_witness(std::span<Sighting> sightings) {
  const auto [lowest, highest] = std::ranges::minmax_element(sightings, {}, &Sighting::witness);
  const std::uint32_t base = lowest->witness;
  std::vector<std::size_t> starts(highest->witness - base + 2);
  for (const Sighting& sighting : sightings)
    starts[sighting.witness - base + 1] += sighting.is_beat ? 1U : 0U;
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Sighting*> beats(starts.back());
  for (Sighting& sighting : sightings) {
    if (sighting.is_beat) beats[starts[sighting.witness - base]++] = &sighting;
  }
  return beats;
}

template <class Visit>
void for_each_witness(std::span<Sighting* const> beats, Visit visit) {
  while (!beats.empty()) {
    const std::uint32_t witness = beats.front()->witness;
    const auto end =
        std::ranges::partition_point(beats, [&](const Sighting* beat) { return beat->witness == witness; });
    const auto count = static_cast<std::size_t>(end - beats.begin());
    visit(witness, beats.first(count));
    beats = beats.subspan(count);
  }
}

}  // namespace

bool Witnesses::enlist(WitnessCursor& cursor, PointId point, const IpAddress& source, bool is_ptp) {
  if (witnesses_.size() >= kMostWitnesses) return false;
  cursor.witness = static_cast<std::uint32_t>(witnesses_.size());
  cursor.address_id = senders_.add(source);
  cursor.point = point;
  witnesses_.push_back({source, cursor.address_id, point, is_ptp, is_ptp ? kNanosPerSecond : 0});
  if (point >= progress_.size()) progress_.resize(point + std::size_t{1});
  Progress& progress = progress_[point];
  progress.rtp_flows += is_ptp ? 0U : 1U;
  if (!progress.first_sender) progress.first_sender = cursor.address_id;
  progress.has_second_sender |= progress.first_sender != cursor.address_id;
  return true;
}

// Null if there is no room for it.
[[gnu::noinline]] WitnessCursor* Witnesses::cursor_at(WitnessCursor& first, PointId point,
                                                      const IpAddress& source) {
  if (first.witness == WitnessCursor::kNone) return enlist(first, point, source) ? &first : nullptr;
  const std::pair key{first.witness, point};
  if (const auto found = other_cursors_.find(key); found != other_cursors_.end()) return &found->second;
  WitnessCursor cursor;
  return enlist(cursor, point, source) ? &(other_cursors_[key] = cursor) : nullptr;
}

inline bool Witnesses::wants_sighting_at(PointId point) {
  Progress& progress = progress_[point];
  if (progress.can_compare()) return true;
  if (progress.lone_sightings == kLoneSightings) return false;
  ++progress.lone_sightings;
  return true;
}

void Witnesses::sight(WitnessCursor& first, const CapturePoint& point, const IpAddress& source, Bytes rtp,
                      WitnessKind kind) {
  const Stamp& stamp = point.last();
  const bool is_there = first.witness != WitnessCursor::kNone && first.point == stamp.point;
  WitnessCursor* cursor = is_there ? &first : cursor_at(first, stamp.point, source);
  if (cursor == nullptr) return;
  const WitnessCursor::Step step = cursor->advance(rtp, kind);
  const bool of_stream = kind != WitnessKind::essence;
  const Senders::Header header{be32(rtp, 8), be32(rtp, 4), be16(rtp, 2)};
  if (step.place == 0 && (of_stream || is_sampled_for_devices(header.timestamp)))
    senders_.sample(cursor->address_id, header);
  if ((!step.is_beat && !of_stream) || !wants_sighting_at(stamp.point)) return;
  add({.frame = stamp.frame,
       .time = stamp.time,
       .batch = point.batch_start(),
       .ticks = step.ticks,
       .witness = cursor->witness,
       .sender = cursor->address_id,
       .sequence = header.sequence,
       .place = step.place,
       .is_beat = step.is_beat,
       .of_stream = of_stream,
       .of_anc = kind == WitnessKind::anc,
       .after_gap = step.after_gap},
      stamp.point);
}

void Witnesses::hear_sync(int domain, const CapturePoint& point, const ClockSample& sync) {
  const Stamp& now = point.last();
  WitnessCursor& cursor = sync_cursors_[{now.point, domain}];
  if (cursor.witness == WitnessCursor::kNone && !enlist(cursor, now.point, {}, true)) return;
  if (!wants_sighting_at(now.point)) return;
  const Duration sent = sync.time.time_since_epoch() + sync.offset;
  // The Follow_Up of a two-step Sync may come in a later batch.
  const CaptureTime batch = std::min(point.batch_start(), sync.time);
  add({.frame = now.frame,
       .time = sync.time,
       .batch = batch,
       .ticks = sent.count(),
       .witness = cursor.witness,
       .sender = cursor.address_id,
       .is_beat = true},
      now.point);
}

bool Witnesses::is_full() const {
  const std::size_t size = sightings_.size();
  if (size < kSightingsInBlock) return false;
  const std::size_t room = std::max(kSightingsInBlock, kSightingsOfEach * witnesses_.size());
  const Sighting& first_kept = sightings_[size - 2 * (size / kOverlapParts)];
  return size >= room &&
         (abs(sightings_.back().time - first_kept.time) >= kBeyondBacklog || size >= kMostGrowth * room);
}

void Witnesses::add(const Sighting& sighting, PointId point) {
  Progress& progress = progress_[point];
  if (std::exchange(progress.block, block_) != block_) progress.covered = 0s;
  const Duration since = sighting.time - std::exchange(progress.last, sighting.time);
  progress.covered += std::clamp<Duration>(since, 0s, kLongestCountedSilence);
  sightings_.push_back(sighting);
  if (progress.covered < kBlockLength && !is_full()) return;
  const std::size_t overlap = sightings_.size() / kOverlapParts;
  weigh_block(sightings_.size() - overlap);
  sightings_.erase(sightings_.begin(), sightings_.end() - static_cast<std::ptrdiff_t>(2 * overlap));
  ++block_;
}

void Witnesses::finish() {
  weigh_block(sightings_.size());
  // The replay needs the memory.
  const auto kept =
      std::span(sightings_).last(std::min(sightings_.size(), kSightingsInBlock / kOverlapParts));
  sightings_ = std::vector(kept.begin(), kept.end());
}

// Draws the conclusions for the first `count` sightings.
[[gnu::noinline]] void Witnesses::weigh_block(std::size_t count) {
  if (count == 0 || sightings_[count - 1].frame <= weighed_until_) return;
  const PacketNumber until = sightings_[count - 1].frame;
  std::map<PointId, std::vector<Sighting>> by_point;
  std::vector<PacketTestimony> testimonies;
  const auto point_of = [&](const Sighting& sighting) { return witnesses_[sighting.witness].point; };
  if (points_.size() == 1) {
    weigh_point(0, sightings_, until, testimonies);
  } else {
    for (const Sighting& sighting : sightings_) by_point[point_of(sighting)].push_back(sighting);
    for (auto& [point, sightings] : by_point) weigh_point(point, sightings, until, testimonies);
    std::ranges::stable_sort(testimonies, {}, &PacketTestimony::frame);
  }
  for (const PacketTestimony& entry : testimonies) testimonies_.append(entry);
  weighed_until_ = until;
}

void Witnesses::weigh_point(PointId point, std::span<Sighting> sightings, PacketNumber until,
                            std::vector<PacketTestimony>& testimonies) {
  if (!progress_[point].can_compare()) return;
  for (Sighting& sighting : sightings) {
    sighting.sender = senders_.device_of(sighting.sender);
    sighting.forget_conclusions();
  }
  const std::vector<Sighting*> beats = beats_by_witness(sightings);
  std::vector<MissedBeats> missed;
  for_each_witness(beats, [&](std::uint32_t id, std::span<Sighting* const> own) {
    WitnessSummary& witness = witnesses_[id];
    // A stall may spoil the measurement, and then the rate is the one that it had before.
    if (const std::int64_t hertz = witness.is_ptp ? 0 : clock_rate_of(own); hertz != 0) witness.hertz = hertz;
    if (witness.hertz == 0 && own.back()->of_anc) witness.hertz = kAncClockRate;
    if (witness.hertz != 0) time_beats(own, witness.hertz, missed);
  });

  // On a clock that moves in steps, packets only seem to come in batches.
  const Coarseness steps = points_[point].coarseness();
  const SharedHolds holds = find_stalls(sightings, kLeastHold + steps.before + steps.after);

  const auto is_new = [&](PacketNumber frame) { return frame > weighed_until_ && frame <= until; };
  Found& found = found_[point];
  for (const Interruption& stall : holds.stalls) {
    if (is_new(stall.frame)) found.stalls.add(stall);
  }
  for (const Interruption& batch : holds.batches) {
    if (is_new(batch.frame)) found.batches.add(batch);
  }
  for (const Interruption& blackout : find_blackouts(sightings, missed)) {
    if (is_new(blackout.frame) && ++found.blackout_count <= HostFacts::kMostBlackouts)
      found.blackouts.push_back(blackout);
  }
  for_each_witness(beats, [&](std::uint32_t id, std::span<Sighting* const> own) {
    const auto first = std::ranges::upper_bound(own, weighed_until_, {}, &Sighting::frame);
    witnesses_[id].add({first, std::ranges::upper_bound(own, until, {}, &Sighting::frame)});
  });
  std::ranges::copy_if(take_testimony(sightings), std::back_inserter(testimonies),
                       [&](const PacketTestimony& entry) { return is_new(entry.frame); });
}

std::vector<std::shared_ptr<const HostFacts>> Witnesses::facts() const {
  std::map<PointId, std::vector<const WitnessSummary*>> by_point;
  for (const WitnessSummary& witness : witnesses_) {
    if (witness.delays.samples > 0 && !witness.is_ptp) by_point[witness.point].push_back(&witness);
  }
  std::vector<std::shared_ptr<const HostFacts>> all(points_.size());
  for (const auto& [point, found] : found_) {
    HostFacts facts = sum_up_witnesses(by_point[point], senders_);
    const HoldSummary& holds = facts.stamps_in_batches ? found.batches : found.stalls;
    facts.hold_count = holds.count;
    facts.longest_hold = holds.longest;
    facts.holds = holds.first;
    facts.blackout_count = found.blackout_count;
    facts.blackouts = found.blackouts;
    all[point] = std::make_shared<const HostFacts>(std::move(facts));
  }
  for (std::size_t point = 0; point < all.size(); ++point) {
    if (points_[point].has_stored_host_facts()) all[point] = points_[point].stored_host_facts();
  }
  return all;
}

}  // namespace ancscope
