// Follows the delay through a lane, from one landmark to the next. It changes where a frame synchroniser
// drops or repeats a frame, and each message may have a delay of its own.
#pragma once

#include "compare/landmarks.hpp"
#include "compare/sides.hpp"

namespace ancscope {

// The same item on both sides, by its place in each lane.
using Anchor = Both<std::uint32_t>;

struct AnchorSearch {
  // That which holds for most of the lane.
  Duration offset{};
  Duration tolerance{};
  // How far the offset may change at once.
  Duration largest_step{};
  // How many further landmarks must bear out a change.
  std::size_t confirmations = 0;
  // Of a steady lane. What a capture does not show may be the true partner of a landmark, so it is no grounds
  // for a change.
  Both<const Coverage*> coverage;
};

// In order of time.
std::vector<Anchor> find_anchors(Both<Landmarks> landmarks, const AnchorSearch& search);

}  // namespace ancscope
