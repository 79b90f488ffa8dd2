// Which problems of a window are to be believed. Those at its edges may come only from where it was cut.
#pragma once

#include "analyzer/watch/alarm.hpp"
#include "analyzer/watch/window.hpp"

namespace ancscope {

struct WindowSighting : SeenProblem {
  // It is a state, which holds for as long as windows show it, wherever its incidents are.
  bool is_state = false;
  // So many windows in a row must show it before it is believed.
  int windows_needed = 1;

  bool shares_destination(const SeenProblem& other) const;
};

std::vector<WindowSighting> sightings_in(const JudgedWindow& window);

// A stream, or one of its legs, has no packets.
bool is_absence(const Problem& problem);
// Packets that never reached the engine could give it.
bool may_follow_from_loss(const Problem& problem);

}  // namespace ancscope
