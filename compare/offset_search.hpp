// By how much one lane must be shifted to lie on another.
//
// Each pair of landmarks with the same key votes for the time between them. A key that is rare has more
// weight than one that is common, such as a caption's control code. The offsets with many votes are then
// compared by the share of the landmarks in their overlap that agree, since the count alone would favour a
// long overlap. Test signals loop, so several may agree equally well. Then the one nearest to the expected
// wins.
#pragma once

#include <optional>

#include "compare/landmarks.hpp"
#include "compare/sides.hpp"

namespace ancscope {

struct FoundOffset {
  // Time after less time before.
  Duration offset{};
  std::size_t agreeing = 0;
  // From 0 to 1, of the side that has fewer landmarks in the overlap.
  double agreement = 0;
  // Roughly how many of those that agree occur only once.
  double unique = 0;

  // Chance cannot explain it, so the two sides carry the same programme.
  bool is_strong() const;
};

// `lengths` are those of the two streams. Times within `tolerance` are the same.
std::optional<FoundOffset> find_offset(Both<Landmarks> landmarks, Both<Duration> lengths, Duration expected,
                                       Duration tolerance);

// How many landmarks the side that has fewer has, in the overlap at that offset.
std::size_t landmarks_in_overlap(Both<Landmarks> landmarks, Both<Duration> lengths, Duration offset);

// Fewer than this may agree by chance.
constexpr std::size_t kManyLandmarks = 12;

}  // namespace ancscope
