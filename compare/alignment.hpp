// What became of each item of a lane.
//
// The anchors give the offset at each time. Between them, items are laid side by side: one that finds its
// like in its place is matched, one that finds another is altered, and the rest are missing or added. Last,
// every difference that the captures do not prove is withdrawn.
#pragma once

#include <optional>

#include "compare/anchors.hpp"

namespace ancscope {

// How a lane is sent.
enum class Cadence : std::uint8_t {
  // At one steady rate on both sides, so that each item has one counterpart.
  steady,
  // Steadily, but at another rate on each side, so that several may stand for one.
  resampled,
  // Now and then, each item with a delay of its own.
  occasional,
};

struct LanePair {
  Both<Lane> lanes;
  Both<const Coverage*> coverage;
  Cadence cadence = Cadence::steady;
  // Times within this are the same place.
  Duration tolerance{};
  Both<std::vector<Landmark>> landmarks;

  Both<Landmarks> landmark_views() const { return {landmarks.before, landmarks.after}; }
  Both<Duration> lengths() const { return {coverage.before->length(), coverage.after->length()}; }
};

// Finds the landmarks.
LanePair make_lane_pair(Both<Lane> lanes, Both<const Coverage*> coverage, Cadence cadence,
                        Duration tolerance);

struct Alignment {
  static constexpr std::uint32_t kNone = UINT32_MAX;

  Both<std::vector<Outcome>> outcomes;
  // Each item's counterpart, or kNone. A repeat that is only left over when the delay changes is matched, and
  // has none.
  Both<std::vector<std::uint32_t>> partners;
  // None if the delay cannot be measured.
  std::vector<Anchor> anchors;
  // That which was used where there is no anchor.
  Duration offset{};
};

// `offset` is the lane's own, or else that of the rest of its stream.
Alignment align(const LanePair& pair, Duration offset);

// Time after less time before, at the last anchor up to that time on that side.
Duration offset_at(const LanePair& pair, const Alignment& alignment, Side side, Duration time);

}  // namespace ancscope
