// When the packets of an ST 2110-41 stream come: the keep-alive (5.1) and the leaky bucket (7). Each packet
// keeps a rule, breaks it, or is undecided. It is fed in order of arrival.
#pragma once

#include "rules/checks/hindsight.hpp"
#include "rules/context/clock.hpp"
#include "rules/intake/journal.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

// Bounds on C_INST, from arrivals that are intervals.
class Bucket {
 public:
  struct Levels {
    // The least that it can be: if no packet met a rare delay of the host, if some met only a stall, and if
    // some met all that is allowed for.
    std::int64_t least = 0;
    std::int64_t despite_stalls = 0;
    std::int64_t proven = 0;
    std::int64_t most = 0;
  };

  Bucket() = default;
  // With `phased`, drains fall on multiples of T_DRAIN since the epoch. Otherwise they may fall anywhere.
  Bucket(double drain_ns, bool phased) : drain_ns_(drain_ns), phased_(phased) {}

  // `allowance` is how much earlier than its interval the packet may have come.
  Levels add(const Reading& arrival, Duration allowance);

 private:
  double drain_ns_ = 1;
  bool phased_ = false;
  std::optional<TaiTime> last_;
  // The time that the bucket needs to empty, by the best estimates; and how wrong those may be since it was
  // last empty.
  double backlog_ns_ = 0;
  Duration jitter_{};
  Duration last_jitter_{};
  // The most that a packet since then may have been held: by a stall, and by anything.
  Duration stall_{};
  Duration allowance_{};
  // For each bound at a known phase, the number of the drain that empties the bucket.
  Levels empty_at_;
  std::int64_t most_ = 0;
};

class PacingCheck {
 public:
  PacingCheck(const Hindsight& hindsight, Findings& findings)
      : findings_(findings), silence_blame_(hindsight.lateness), bucket_blame_(hindsight.bunching) {}

  // R_NOMINAL is the mean over `span`, in which `sent` packets were sent. `hertz` is that of the RTP clock.
  void set_rate(std::uint64_t sent, Duration span, const Clock& clock, std::optional<std::int64_t> hertz);
  void keep_plots(CaptureTime first, CaptureTime last) { summary_.levels.cover(first, last); }
  void add(const Record& record, const Reading& arrival, const Clock& clock, Measures& measures);
  void learn(const Clock& clock, Hindsight& hindsight) const;
  void finish(const Clock& clock, StreamResult& result) const;

 private:
  // The undecided packets of one rule.
  struct Doubts {
    std::uint64_t count = 0;
    // The most that the time between packets was in doubt, and whether it took a rare delay to excuse one.
    Duration jitter{};
    bool needed_rare_delays = false;

    std::string advice(const HostModel& host) const;
  };

  void check_keep_alive(const Record& record, const Reading& arrival, const Clock& clock, Measures& measures);
  void check_bucket(const Record& record, const Reading& arrival, Measures& measures);

  Findings& findings_;
  HostBlame silence_blame_;
  HostBlame bucket_blame_;
  BucketSummary summary_;
  Duration span_{};
  bool one_burst_ = false;
  std::optional<std::int64_t> hertz_;
  Bucket bucket_;
  std::uint64_t packets_ = 0;
  std::optional<Duration> longest_interval_;
  Doubts silences_;
  Doubts overflows_;
  // The most that an undecided silence, or an undecided level, can be.
  Duration longest_silence_{};
  std::int64_t highest_level_ = 0;

  Reading latest_;
  std::uint32_t latest_timestamp_ = 0;
  std::uint8_t session_ = 0;
  std::uint32_t highest_sequence_ = 0;
};

}  // namespace ancscope
