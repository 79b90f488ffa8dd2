// Refutes the presumed clock where most of several senders miss their windows by about the same. The clock is
// then the likelier fault, and a sender that fits it may do so by chance.
#pragma once

#include "rules/checks/replay_stream.hpp"
#include "rules/context/legs.hpp"

namespace ancscope {

// After a replay.
Clocks::Refutations refute_by_common_miss(const CaptureSummary& capture, const std::vector<LegGroup>& legs,
                                          const Replays& replays);

}  // namespace ancscope
