// The times when a stream was not there: outages within it, and its end before that of the capture. It is fed
// in order of arrival.
#pragma once

#include <functional>

#include "rules/intake/capture_summary.hpp"

namespace ancscope {

// Hosts join a group late and leave it early, by up to this.
constexpr Duration kLongestGrace = 2s;

// What follows a stream's last packet.
struct Ending {
  // Until another sender takes its destination over, or else until its capture ends.
  Duration silence{};
  bool taken_over = false;
  // That is dup.leg-down, and no finding of this check.
  bool another_leg_goes_on = false;

  bool stopped() const { return silence > kLongestGrace && !taken_over; }
};

// By StreamId. `time_of(stream, stamp)` is the best estimate of PTP time.
std::vector<Ending> find_endings(const CaptureSummary& capture,
                                 const std::function<TaiTime(StreamId, const Stamp&)>& time_of);

class AbsenceCheck {
 public:
  AbsenceCheck(const StreamSummary& stream, Findings& findings) : stream_(stream), findings_(findings) {}

  // Returns the length of an outage before the packet that its sequence number does not account for, or 0.
  Duration add(const Record& record, TaiTime arrival) {
    if (record.fills_in) return 0ns;
    const Duration gap = arrival - last_;
    const Duration outage =
        started_ && gap > longest_pause(stream_.kind) && !record.relieved ? weigh_gap(record, gap) : 0ns;
    if (started_ && gap > 0ns) span_ = clamp_time(span_ + gap);
    started_ = true;
    last_ = arrival;
    sequence_ = record.sequence;
    return outage;
  }

  // For a gap across which the keep-alive rule could not count frames, as at a change of format.
  void add_uncounted_gap(PacketNumber frame, Duration gap);
  void finish(const Ending& ending, StreamResult& result);

 private:
  Duration weigh_gap(const Record& record, Duration gap);

  const StreamSummary& stream_;
  Findings& findings_;
  bool started_ = false;
  TaiTime last_;
  std::uint32_t sequence_ = 0;
  Duration span_{};
  Duration absent_{};
  // The longest outage, and the packet after it.
  Duration outage_{};
  PacketNumber outage_end_ = 0;
};

}  // namespace ancscope
