// Arrival against the transmission window of ST 2110-40 clause 6, and RTP time against PTP time. Each packet
// is inside its window, outside it, or undecided.
#pragma once

#include "rules/checks/anc_frames.hpp"
#include "rules/checks/hindsight.hpp"
#include "rules/context/clock.hpp"

namespace ancscope {

// One ANC packet in sequence order, with all that it is judged against.
struct Occasion {
  const Record& record;
  Items items;
  const Reading& arrival;
  const Clock& clock;
  const Position& position;
  const Plan& plan;
  // A packet need fit only one of these. The last is the one to name.
  std::span<const Terms> terms;
};

class WindowCheck {
 public:
  WindowCheck(const Hindsight& hindsight, Findings& findings)
      : hindsight_(hindsight),
        findings_(findings),
        finder_(hindsight.needs_no_frame_delay),
        blame_(hindsight.lateness) {}

  // The histogram is small enough to keep for any number of streams, and the plots are not.
  void keep_histogram() { plots_ = true; }
  void keep_plots(CaptureTime first, CaptureTime last);
  // No deadline means anything, since the timestamps do not run at 90 kHz.
  void rate_is_wrong() { wrong_rate_ = true; }
  // False if the clock does not let the packet be judged. `measures` may be null.
  bool add(const Occasion& packet, Measures* measures);
  void learn(const Clock& clock, Hindsight& hindsight) const;
  // `plan` and `terms` are those of most packets.
  void finish(const Plan& plan, const Terms& terms, const Clock& clock, ClockMode clock_mode,
              StreamResult& result);

  const Timing& timing() const { return timing_; }
  // A clock put some packets against their deadlines, or showed their timestamps to be seconds off.
  bool had_clock() const { return timing_.judged + skipped_.off_by_seconds > 0; }
  // Arrival less RTP time of the packets that are over a second off, in nanoseconds.
  const Range& far_delays() const { return far_delays_; }
  // How many packets are proved outside that edge of their window.
  std::uint64_t late() const { return late_.outside; }
  std::uint64_t early() const { return early_.outside; }

 private:
  struct Edge {
    Rule rule;
    std::uint64_t outside = 0;
    std::uint64_t undecided = 0;
    // Of those outside.
    Model model = Model::ctm;
  };

  // Packets that were not judged, by reason.
  struct Skipped {
    std::uint64_t no_clock = 0;
    std::uint64_t on_another_clock = 0;
    std::uint64_t off_by_utc = 0;
    std::uint64_t off_by_seconds = 0;
    std::uint64_t no_format = 0;
    std::uint64_t no_location = 0;
    std::uint64_t doubtful = 0;
  };

  bool check_clock_offset(const Occasion& packet, Duration delay, Measures* measures);
  void check_grid(const Occasion& packet, const Window* window, Ticks timestamp);
  void measure(const Occasion& packet, const Windows& windows, Duration delay, Measures* measures);
  void judge(const Occasion& packet, const Windows& windows, Measures* measures);
  bool rules_out_clock_step(const Reading& arrival);
  void leave_undecided(Edge& edge, const Reading& arrival, Measures* measures);

  // These word the conclusion, in timing_advice.cpp.
  std::string explain_by_delay(const Plan& plan, const Terms& terms) const;
  std::string explain_by_troff(const Plan& plan, const Terms& terms) const;
  std::string explain_by_presumption(const Plan& plan) const;
  void explain(const Plan& plan, const Terms& terms, const Clock& clock);
  std::string why_not_judged(const Plan& plan, const Clock& clock, ClockMode clock_mode) const;
  std::string why_undecided(const Clock& clock) const;
  std::string undecided_text(const Edge& edge, const Clock& clock) const;

  const Hindsight& hindsight_;
  Findings& findings_;
  WindowFinder finder_;
  HostBlame blame_;
  Timing timing_;
  bool plots_ = false;
  bool wrong_rate_ = false;

  std::uint64_t packets_ = 0;
  Skipped skipped_;
  Range far_delays_;
  Edge late_{Rule::timing_late};
  Edge early_{Rule::timing_early};
  // Late packets that are empty markers, sent as the next frame starts.
  std::uint64_t late_closers_ = 0;
  // Of the undecided packets: the widest interval, and how early one may be.
  Duration widest_{};
  Duration early_by_at_most_{};

  // Packets found outside: those that no unseen step of the clock explains, those that one does, and those in
  // the run since the last packet inside, which one explains if the run lasts to the end.
  std::uint64_t outside_for_sure_ = 0;
  std::uint64_t outside_near_step_ = 0;
  std::uint64_t outside_in_run_ = 0;
  bool any_inside_ = false;
  bool any_surely_inside_ = false;

  // For a time-preserving sender: its delays, TSDELAY, and whether a packet is late with no frame delay.
  Range delays_;
  std::optional<Duration> declared_delay_;
  bool late_if_undelayed_ = false;
  std::optional<int> frame_delay_;
};

}  // namespace ancscope
