// rtp.offset: an ST 2110-40 stream whose deadlines no clock could judge, and whose timestamps are far from
// those of the other senders at its capture point. It changes no other stream's verdict.
#pragma once

#include "rules/checks/replay_stream.hpp"
#include "rules/context/legs.hpp"

namespace ancscope {

// After a replay. Returns the standing of each stream, by StreamId.
std::vector<Standing> check_rtp_offsets(const CaptureSummary& capture, const Clocks& clocks,
                                        const std::vector<LegGroup>& legs, const Replays& replays);

}  // namespace ancscope
