// Words what the check of the window found: the habit behind its findings, and what kept it from judging.
#include "core/text.hpp"
#include "rules/checks/host_advice.hpp"
#include "rules/checks/timing_window.hpp"
#include "rules/host/host_delay.hpp"

namespace ancscope {
namespace {

// The steps of the capture clock are named as the cause of doubt if they are over this part of it.
constexpr int kPartsOfDoubt = 4;
// A rule is still listed as passed if faults leave no more than one packet in so many in doubt, and the
// verdict is incomplete if over one in so many was not judged.
constexpr std::uint64_t kPacketsPerDoubtful = 10;
constexpr std::uint64_t kPacketsPerUnjudged = 3;

// The one change to the rig that would most narrow a clock's uncertainty.
std::string remedy_for(const Clock& clock) {
  if (clock.summary.missing_domain)
    return fmt::format("capture PTP domain {}, which the SDP names", *clock.summary.missing_domain);
  if (!clock.rivals.empty()) {
    return clock.followed && clock.rivals.front()->summary().domain == clock.summary.ptp->domain
               ? "two PTP leaders send in one domain; give an SDP that names the grandmaster"
               : "give the SDP, and capture the PTP domain that it names on the stream's own interface";
  }
  if (clock.rival_offset)
    return "capture Delay_Req and Delay_Resp too, or give --clock if the capture clock is locked";
  const bool host_is_noisy = clock.host.looks_like_software() || !clock.followed;
  return host_is_noisy ? "use hardware timestamps" : "capture PTP from before the stream until after it";
}

}  // namespace

// The constant frame delay that would put every packet in its window, if there is one.
std::string WindowCheck::explain_by_delay(const Plan& plan, const Terms& terms) const {
  const std::int64_t period = plan.frame_period.count();
  const std::int64_t shift = -floor_div(timing_.margin.low, period);
  if (shift == 0 || timing_.margin.high + shift * period > period) return {};
  const std::int64_t delay = timing_.frame_delay + shift;
  if (delay == 0) return " Every packet would fit with no frame delay.";
  const std::string frames = counted(static_cast<std::uint64_t>(std::abs(delay)), "frame");
  if (delay < 0) return fmt::format(" Every packet would fit if the timestamps were {} earlier.", frames);
  const bool signalled = terms.description != nullptr && terms.description->preserved_delay;
  return fmt::format(" Every packet would fit a constant delay of {}{} (--frame-delay {} allows it).", frames,
                     signalled ? ", which is not what TSDELAY gives"
                               : ", which a time-preserving sender signals with TSMODE and TSDELAY",
                     delay);
}

// TROFF moves every window of a stream by up to a frame (ST 2110-40 6.3), and only its SDP can say so.
std::string WindowCheck::explain_by_troff(const Plan& plan, const Terms& terms) const {
  const Duration least{timing_.margin.low};
  const Duration most{timing_.margin.high};
  const bool could_fit = least < 0ns && -least < plan.frame_period && most - least <= plan.frame_period;
  if (terms.description != nullptr || !could_fit || 2 * late_.outside < timing_.judged) return {};
  return " A TROFF in the stream's SDP could allow this; give the SDP with --sdp.";
}

std::string WindowCheck::explain_by_presumption(const Plan& plan) const {
  const Duration least{timing_.margin.low};
  const Duration most{timing_.margin.high};
  const std::string error =
      most - least > plan.frame_period ? "no constant error of it would explain this"
      : least < 0ns
          ? fmt::format("one that is {} fast would explain this", to_text(-least))
          : fmt::format("one that is {} slow would explain this", to_text(most - plan.frame_period));
  return fmt::format(
      " The capture clock is only presumed to be TAI, and {}. --clock measured refuses the presumption.",
      error);
}

// Sums up the late and early packets, and names the habit behind them if there is one.
void WindowCheck::explain(const Plan& plan, const Terms& terms, const Clock& clock) {
  if (Tally* offset = findings_.find(Rule::rtp_clock_offset); offset != nullptr && clock.summary.presumed) {
    offset->summary =
        offset->examples.front().message +
        " The capture clock is only presumed to be TAI; --clock measured refuses the presumption.";
  }
  if (timing_.margin.empty() || plan.frame_period == 0ns) return;
  const std::string by_delay = explain_by_delay(plan, terms);
  std::string note = hindsight_.twin_is_on_time
                         ? " Another leg has the same packets on time, so the delay is this leg's path."
                         : by_delay + explain_by_troff(plan, terms);
  if (terms.schedules.size() > 1) note += " Judged by the most lenient raster that fits.";
  if (clock.summary.presumed) note += explain_by_presumption(plan);
  const auto clause = [](Model model) { return model == Model::lltm ? "ST 2110-40:2023 6.4" : ""; };
  if (Tally* late = findings_.find(Rule::timing_late); late != nullptr && late_.outside > 0) {
    const bool habit = late_closers_ == late->count && by_delay.empty();
    late->summary =
        fmt::format("Up to {} after the {} deadline.{}{}",
                    to_text(Duration{std::max<std::int64_t>(-timing_.margin.low, 1)}), to_text(late_.model),
                    habit ? " All are empty marker packets, sent as the next frame starts." : "", note);
    const HostModel& host = clock.host;
    const bool is_rare = kPacketsPerUnjudged * late_.outside < timing_.judged;
    if (hindsight_.lateness.trust_witnesses_beyond && is_rare) {
      late->summary +=
          " Other flows were stamped on schedule meanwhile, so the capturing host did not hold them.";
    } else if (clock.followed && host.looks_like_software() && !host.was_seen_to_hiccup() && is_rare &&
               host.witnesses() == nullptr && Duration{-timing_.margin.low} < kTimeSlice) {
      late->summary +=
          " These look like software timestamps: a hiccup of the host that missed every Sync would look the "
          "same.";
    }
    late->clause = clause(late_.model);
  }
  if (Tally* early = findings_.find(Rule::timing_early)) {
    early->summary =
        fmt::format("Up to {} before the {} window opens.{}",
                    to_text(Duration{timing_.margin.high} - plan.frame_period), to_text(early_.model), note);
    if (terms.description == nullptr && early_.model == Model::ctm)
      early->summary += " The LLTM window opens sooner; --model lltm judges by that.";
    early->clause = clause(early_.model);
  }
}

std::string WindowCheck::why_not_judged(const Plan& plan, const Clock& clock, ClockMode clock_mode) const {
  if (wrong_rate_) return "the RTP clock does not run at 90 kHz (rtp.clock-rate)";
  if (clock_mode == ClockMode::unlocked) return "--clock unlocked was given";
  if (skipped_.on_another_clock > 0) return "the SDP says that the sender's clock does not follow PTP";
  if (clock.summary.missing_domain && skipped_.no_clock > 0)
    return fmt::format("its SDP names PTP domain {}, which is not in the capture; capture that domain too",
                       *clock.summary.missing_domain);
  if (!clock.summary.refutation.empty()) return clock.summary.refutation + "; capture PTP too";
  if (clock.maps() && !clock.summary.trusted) {
    return "the capture clock looks like UTC, perhaps from NTP; give --clock utc if it is locked to PTP";
  }
  if (skipped_.no_clock > 0) {
    return "the capture clock is not locked to the stream's; capture PTP too, or give --clock-offset "
           "(or give --clock unlocked to skip timing)";
  }
  if (skipped_.off_by_seconds > 0) return "RTP time is over a second from PTP time (rtp.clock-offset)";
  if (skipped_.off_by_utc > 0) {
    return "RTP time differs from that of other packets by the offset between TAI and UTC; say which the "
           "capture is on with --clock";
  }
  if (skipped_.no_format > 0) {
    return plan.format.rate && plan.certain
               ? fmt::format("no SDI raster is known for {}", to_text(plan.format))
               : "the packets do not show the frame rate; give --video-format or --sdp";
  }
  return skipped_.no_location > 0 ? "no location that exists in the raster could be read"
                                  : "other faults or a change of format leave the frame in doubt";
}

std::string WindowCheck::why_undecided(const Clock& clock) const {
  if (hindsight_.another_clock_would_explain)
    return "the PTP is from another interface or file, whose clock may differ; capture PTP beside the stream";
  if (hindsight_.step_would_explain)
    return "a step of the capture clock that no Sync shows would explain them; capture PTP from before the "
           "stream until after it";
  if (blame_.needed_rare_delays()) return rare_delay_advice(clock.host);
  const Duration step = clock.coarseness.after + 1ns;
  if (kPartsOfDoubt * step > widest_)
    return fmt::format(
        "the capture clock {} in steps of {}, which is too much uncertainty; capture with finer timestamps",
        clock.coarseness.proven ? "moves" : "seems to move", to_text(step));
  const std::string remedy = remedy_for(clock);
  return fmt::format("they are within the clock's uncertainty of {} of the edge; {}", to_text(widest_),
                     remedy);
}

// How far from the edge the undecided packets can be, why they are undecided, and what would settle it.
std::string WindowCheck::undecided_text(const Edge& edge, const Clock& clock) const {
  const bool late = edge.rule == Rule::timing_late;
  return fmt::format("for {} (never more than {} {}), {}", counted(edge.undecided, "undecided packet"),
                     to_text(late ? timing_.late_by_at_most.value_or(0ns) : early_by_at_most_),
                     late ? "late" : "early", why_undecided(clock));
}

void WindowCheck::finish(const Plan& plan, const Terms& terms, const Clock& clock, ClockMode clock_mode,
                         StreamResult& result) {
  timing_.model = terms.model;
  timing_.frame_delay = frame_delay_.value_or(terms.frame_delay);
  timing_.frame_period = plan.frame_period;
  if (terms.description != nullptr) timing_.troff = terms.description->troff;
  explain(plan, terms, clock);
  result.timing = timing_;

  const std::string reason = why_not_judged(plan, clock, clock_mode);
  const std::uint64_t unclocked = skipped_.no_clock + skipped_.on_another_clock + skipped_.off_by_utc;
  if (unclocked > 0) result.not_judged.push_back({Rule::rtp_clock_offset, reason});
  const std::uint64_t skipped = packets_ - timing_.judged;
  for (const Edge& edge : {late_, early_}) {
    if (timing_.judged == 0) {
      result.not_judged.push_back({edge.rule, reason, clock_mode != ClockMode::unlocked});
    } else if (edge.undecided > 0) {
      result.not_judged.push_back({edge.rule, undecided_text(edge, clock), true, true});
    } else if (skipped > skipped_.doubtful || kPacketsPerDoubtful * skipped > packets_) {
      result.not_judged.push_back({edge.rule, fmt::format("for {}, {}", counted(skipped, "packet"), reason),
                                   unclocked > 0 || kPacketsPerUnjudged * skipped > packets_});
      result.not_judged.back().names_packets = true;
    }
  }
}

}  // namespace ancscope
