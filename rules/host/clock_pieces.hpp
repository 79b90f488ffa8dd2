// From some seconds of Sync messages to the lines that the capture clock followed between its steps, and to a
// sample of the host's delay.
#pragma once

#include <vector>

#include "rules/host/clock_line.hpp"
#include "rules/host_facts.hpp"

namespace ancscope {

// A stretch of the capture in which the clock did not step. Packet numbers delimit it, since times may go
// back. Its line leaves out the path delay of Sync.
struct ClockPiece : ClockLine {
  CaptureTime last;
  PacketNumber first_frame = 0;
  PacketNumber last_frame = 0;
  // How far the true line may be above it, since even the quickest Sync may have been delayed.
  Duration line_doubt{};
  // The delay to allow for all but the rare slow packet.
  Duration usual_delay{};
  // So few Syncs lie on it that they may instead be slow or stray ones of the line beside it.
  bool tentative = false;
  // The packets of its fourth Sync from each end. Slow Syncs may have hidden a step anywhere outside them.
  PacketNumber firm_from = 0;
  PacketNumber firm_until = 0;
};

// Appends a piece for each run of `samples` between `steps`, and adds their delays to `host`. `cut_short`
// says that a step comes just before or after them.
void fit_pieces(std::span<const ClockSample> samples, std::span<const std::size_t> steps, bool cut_short,
                std::vector<ClockPiece>& pieces, DelayProfile& host);

}  // namespace ancscope
