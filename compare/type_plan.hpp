// How each type of two streams is to be compared: on what basis, and lane by lane.
#pragma once

#include <list>

#include "compare/alignment.hpp"
#include "compare/caption_lanes.hpp"
#include "compare/offset_search.hpp"

namespace ancscope {

// Two streams, read.
struct ProgrammePair {
  Both<const StoredStream*> streams;
  Both<Programme> programmes;
  // Time after less time before, for what was sent at the same moment.
  Duration expected{};
  // The captures were taken at the same time, so that they overlap at that offset.
  bool simultaneous = false;
  bool changes_cadence = false;
  bool changes_format = false;

  const StreamFacts& facts(Side side) const { return streams[side]->facts; }
  Both<Duration> lengths() const {
    return {programmes.before.coverage.length(), programmes.after.coverage.length()};
  }
  Duration overlap_at(Duration offset) const {
    return std::min(lengths().before + offset, lengths().after) - std::max(offset, 0ns);
  }
};

struct LanePlan {
  LanePair pair;
  // As the lane alone shows it.
  std::optional<FoundOffset> found;
  std::uint8_t series = 0;
  // Of a lane of captions.
  Both<const CaptionLane*> captions;
  Channel channel;
};

struct TypePlan {
  // They differ where captions come out in another type than they went in.
  Both<ContentType> types;
  // Null on a side that does not carry it.
  Both<const TypeLanes*> lanes;
  Basis basis = Basis::packets;
  Both<CaptionLanes> captions;
  std::vector<LanePlan> plans;

  bool is_timecode() const {
    return types.before.kind == StreamKind::anc &&
           (types.before.code == kTimecodeType || types.before.code == kHighRateTimecodeType);
  }
  bool is_heartbeat(const LanePlan& plan) const {
    return types.before == kScte104Type && plan.series == kHeartbeatSeries;
  }
};

// Nothing if either has no packet.
std::optional<ProgrammePair> read_pair(Both<const StoredStream*> streams);

// Captions come first. The plans point into `pair`.
std::list<TypePlan> plan_types(const ProgrammePair& pair);
// For a type that carries text, whatever its basis was.
void plan_as_text(const ProgrammePair& pair, TypePlan& plan);

}  // namespace ancscope
