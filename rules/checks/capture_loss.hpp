// How far the faults of the recording explain what streams lack, so that no sender or network is blamed.
#pragma once

#include "rules/checks/hindsight.hpp"
#include "rules/checks/rtp_absence.hpp"

namespace ancscope {

// `lost` and `streams` are by StreamId.
void attribute_loss(const CaptureSummary& capture, std::span<const std::uint64_t> lost,
                    std::span<Hindsight> streams);

// Before the end of a stream is judged.
void attribute_ending(const CaptureSummary& capture, const StreamSummary& stream, const Ending& ending,
                      Findings& findings);

// Whether a stream that was not found may be in a part of the capture that could not be read or opened.
bool may_hide_streams(const CaptureSummary& capture, const Result& result);

}  // namespace ancscope
