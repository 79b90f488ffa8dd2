// The items that can tell where in a programme one is. A value that is only repeated cannot, and neither can
// filler; a change of value can, and so can the end of a pause.
#pragma once

#include "compare/lane.hpp"

namespace ancscope {

struct Landmark {
  Duration time{};
  // Two landmarks with the same key may be the same moment.
  std::uint64_t key = 0;
  // In its lane.
  std::uint32_t item = 0;
  // Of the values that it replaces. A device that alters the first items of a value makes that value seem to
  // come late, and only this tells that from a delay.
  std::uint32_t replaces = 0;
};

using Landmarks = std::span<const Landmark>;

// The usual time from one item to the next that is not in the same picture. 0 if there is none.
Duration usual_interval(Lane lane);

// Of a lane that is sent steadily, every `interval`.
std::vector<Landmark> changes_in(Lane lane, const Coverage& coverage, Duration interval);
// Of a lane whose items each stand alone. A copy is none, or it could be taken for its original.
std::vector<Landmark> each_in(Lane lane);

}  // namespace ancscope
