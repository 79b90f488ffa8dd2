#include "rules/checks/fmx_pacing.hpp"

#include <cmath>

#include "core/text.hpp"
#include "rules/checks/host_advice.hpp"

namespace ancscope {
namespace {

// ST 2110-41 5.1.
constexpr Duration kLongestSilence = longest_pause(StreamKind::fmx);
// ST 2110-41 7: T_DRAIN is 1 / MAX(800, 1.1 x R_NOMINAL), C_MAX is MAX(4, R_NOMINAL / 43200), and R_NOMINAL
// is a mean over 10 s.
constexpr double kBeta = 1.1;
constexpr double kSlowestDrainRate = 800;
constexpr Duration kLongestDrain = 1250us;
constexpr std::int64_t kLeastCMax = 4;
constexpr double kRatePerCMax = 43200;
constexpr Duration kSpanOfRate = 10s;

// A clock that is in doubt by less than this part of T_DRAIN shows the phase of the drain.
constexpr int kPartsOfDrain = 8;
// In packets. It keeps a level that is a whole number from being rounded the wrong way.
constexpr double kLevelRounding = 1e-9;
// A silence that is over its limit by less than this is too short to be a step of the capture clock.
constexpr Duration kShortestUnseenStep = 10ms;
// A clock whose steps are shorter than this does not round a silence to exactly its limit.
constexpr Duration kFineClock = 1us;

}  // namespace

Bucket::Levels Bucket::add(const Reading& arrival, Duration allowance) {
  if (last_ && arrival.time < *last_) *this = {drain_ns_, phased_};
  const double elapsed = last_ ? nanoseconds_in(arrival.time - *last_) : 0;
  // It holds no more than has come since it was surely empty.
  const double drained =
      std::floor(std::max(elapsed - nanoseconds_in(std::max(last_jitter_, arrival.jitter)), 0.0) / drain_ns_);
  const std::int64_t counted =
      drained >= static_cast<double>(most_) ? 1 : most_ - static_cast<std::int64_t>(drained) + 1;
  jitter_ = std::max(backlog_ns_ > elapsed ? jitter_ : last_jitter_, arrival.jitter);
  const Duration stall = arrival.stall + arrival.silence;
  stall_ = backlog_ns_ > elapsed ? std::max(stall_, stall) : stall;
  allowance_ = backlog_ns_ > elapsed ? std::max(allowance_, allowance) : allowance;
  backlog_ns_ = std::max(backlog_ns_ - elapsed, 0.0) + drain_ns_;
  last_ = arrival.time;
  last_jitter_ = arrival.jitter;

  // At most ceil(t / T_DRAIN) drains fall in any time t, whatever their phase; and at least floor(t /
  // T_DRAIN).
  const auto packets = [&](Duration error) {
    return std::max((backlog_ns_ + nanoseconds_in(error)) / drain_ns_, 1.0);
  };
  const auto at_least = [&](Duration held) {
    return static_cast<std::int64_t>(packets(-jitter_ - held) + kLevelRounding);
  };
  Levels levels{at_least(0ns), at_least(stall_), at_least(allowance_),
                std::min(static_cast<std::int64_t>(std::ceil(packets(jitter_) - kLevelRounding)), counted)};
  if (phased_) {
    // The level is least if earlier packets came as early as they can and this one as late, and the other way
    // round.
    const auto level = [](std::int64_t& empty_at, TaiTime entered, TaiTime now) {
      empty_at = std::max(empty_at, entered.time_since_epoch() / kLongestDrain) + 1;
      return empty_at - now.time_since_epoch() / kLongestDrain;
    };
    const auto raise = [&](std::int64_t Levels::*bound, Duration held) {
      const TaiTime latest = arrival.latest() + arrival.least_held;
      levels.*bound = std::max(levels.*bound, level(empty_at_.*bound, arrival.earliest() - held, latest));
    };
    raise(&Levels::least, 0ns);
    raise(&Levels::despite_stalls, stall);
    raise(&Levels::proven, allowance);
    levels.most = std::min(levels.most, level(empty_at_.most, arrival.latest(),
                                              arrival.earliest() - (arrival.least_held > 0ns ? stall : 0ns)));
  }
  most_ = levels.most;
  return levels;
}

void PacingCheck::set_rate(std::uint64_t sent, Duration span, const Clock& clock,
                           std::optional<std::int64_t> hertz) {
  span_ = span;
  summary_.keep_alive = kLongestSilence;
  hertz_ = hertz;
  const double ns = nanoseconds_in(span);
  summary_.r_nominal = sent > 1 && ns > 0 ? static_cast<double>(sent - 1) * 1e9 / ns : 0;
  const double drain_ns = 1e9 / std::max(kSlowestDrainRate, summary_.r_nominal * kBeta);
  summary_.t_drain = Duration{std::llround(drain_ns)};
  summary_.c_max = std::max(kLeastCMax, static_cast<std::int64_t>(summary_.r_nominal / kRatePerCMax));
  // A sender may be silent for so long after it, and then the true drain is the slowest.
  const double undrained = static_cast<double>(sent) - ns / nanoseconds_in(kLongestDrain);
  one_burst_ = undrained > kLeastCMax && span < kLongestSilence;
  // Any other T_DRAIN depends on a measured rate, and then N x T_DRAIN since 1970 could be any instant.
  summary_.phase_known = clock.summary.trusted &&
                         (!clock.followed || clock.summary.ptp->scatter < kLongestDrain / kPartsOfDrain) &&
                         summary_.r_nominal * kBeta <= kSlowestDrainRate;
  bucket_ = {drain_ns, summary_.phase_known};
}

void PacingCheck::check_keep_alive(const Record& record, const Reading& arrival, const Clock& clock,
                                   Measures& measures) {
  const bool same_sender = packets_ > 1 && !record.starts_session && record.session == session_;
  const std::int32_t ahead = record.uncounted ? 1
                             : same_sender    ? wrapped_difference(record.sequence, highest_sequence_)
                                              : 0;
  const Duration silence = arrival.time - latest_.time;
  if (ahead == 1) longest_interval_ = std::max(longest_interval_.value_or(0ns), silence);
  if (ahead > 0) {
    // Each packet lost meanwhile may have come just in time.
    const Duration limit = ahead * kLongestSilence;
    const Duration doubt = std::max(arrival.jitter, latest_.jitter) +
                           nearest_duration(std::max(arrival.drift, latest_.drift) * nanoseconds_in(silence));
    // Where no Sync could show a step of the capture clock, timestamps that are within the limit suggest one.
    const std::int64_t ticks =
        std::abs(std::int64_t{wrapped_difference(record.timestamp, latest_timestamp_)});
    const bool may_be_step = (arrival.beyond_syncs || latest_.beyond_syncs) && hertz_ &&
                             ticks * (1s / kLongestSilence) <= ahead * *hertz_ &&
                             silence - limit > kShortestUnseenStep;
    // A sender that aims at the limit is stamped at exactly that by any fine clock.
    const bool tie = silence == limit && (clock.coarseness.after < kFineClock || !clock.coarseness.proven);
    const Duration over = silence - doubt - limit;
    // A long jump of the numbers may be a restart.
    if (silence_blame_.count_and_judge(over, arrival, true) && !may_be_step && ahead <= kLargestBurst) {
      findings_.add(Rule::fmx_keep_alive, {record.frame},
                    "{} passed since the packet before; the limit is 500 ms.", lazy(silence));
    } else if (silence + doubt > limit && !tie) {
      ++silences_.count;
      silences_.jitter = std::max(silences_.jitter, doubt);
      silences_.needed_rare_delays = silence_blame_.needed_rare_delays();
      longest_silence_ = std::max(longest_silence_, silence + doubt);
      measures.undecided = Rule::fmx_keep_alive;
    }
  }
  if (!same_sender || ahead > 0) highest_sequence_ = record.sequence;
  session_ = record.session;
  latest_ = arrival;
  latest_timestamp_ = record.timestamp;
}

void PacingCheck::check_bucket(const Record& record, const Reading& arrival, Measures& measures) {
  const Bucket::Levels levels = bucket_.add(arrival, bucket_blame_.allowance_for_bunching(arrival));
  const std::int64_t level = levels.proven;
  measures.bucket_level = levels.least;
  summary_.c_peak = std::max(summary_.c_peak, levels.least);
  summary_.levels.add(record.arrival, levels.least);
  bucket_blame_.count_bunching(levels.despite_stalls > summary_.c_max, level > summary_.c_max);
  if (level > summary_.c_max) {
    findings_.add(Rule::fmx_ncm, {record.frame}, "C_INST is {}{}; C_MAX is {}, with T_DRAIN at {}.",
                  summary_.phase_known && level == levels.most ? "" : "at least ", level, summary_.c_max,
                  lazy(summary_.t_drain));
  } else if (levels.most > summary_.c_max) {
    ++overflows_.count;
    overflows_.jitter = std::max(overflows_.jitter, arrival.jitter);
    overflows_.needed_rare_delays |= levels.least > summary_.c_max;
    highest_level_ = std::max(highest_level_, levels.most);
    measures.undecided = Rule::fmx_ncm;
  }
}

void PacingCheck::add(const Record& record, const Reading& arrival, const Clock& clock, Measures& measures) {
  // Simple Packet Blocks of pcapng have no time.
  if (record.arrival == CaptureTime{} && span_ == 0ns) return;
  ++packets_;
  check_keep_alive(record, arrival, clock, measures);
  check_bucket(record, arrival, measures);
}

void PacingCheck::learn(const Clock& clock, Hindsight& hindsight) const {
  hindsight.lateness = silence_blame_.rule(clock.host);
  hindsight.bunching = bucket_blame_.rule(clock.host);
}

std::string PacingCheck::Doubts::advice(const HostModel& host) const {
  if (needed_rare_delays) return rare_delay_advice(host);
  return fmt::format("the time between packets is uncertain by {}; {}", to_text(jitter),
                     host.sample() != nullptr ? "use hardware timestamps" : "capture PTP too");
}

void PacingCheck::finish(const Clock& clock, StreamResult& result) const {
  result.bucket = summary_;
  result.longest_interval = longest_interval_;
  if (packets_ == 0) {
    for (const Rule rule : {Rule::fmx_keep_alive, Rule::fmx_ncm})
      result.not_judged.push_back({rule, "the capture has no timestamps", true});
    return;
  }
  if (silences_.count > 0) {
    result.not_judged.push_back({Rule::fmx_keep_alive,
                                 fmt::format("for {} (never more than {} after the one before), {}",
                                             counted(silences_.count, "undecided packet"),
                                             to_text(longest_silence_), silences_.advice(clock.host)),
                                 true, true});
  }
  std::vector<std::string> doubts;
  if (overflows_.count > 0) {
    const bool by_clock = summary_.phase_known || overflows_.needed_rare_delays ||
                          overflows_.jitter > summary_.t_drain / kPartsOfDrain;
    doubts.push_back(fmt::format(
        "for {} (C_INST is never more than {}), {}", counted(overflows_.count, "undecided packet"),
        highest_level_,
        by_clock ? overflows_.advice(clock.host)
        : summary_.t_drain == kLongestDrain
            ? "the bucket overflows at some phases of the drain, which is not known without a locked capture "
              "clock; capture PTP too"
            : "the bucket overflows at some phases of the drain, which is not known at this rate"));
  }
  if (span_ < kSpanOfRate) {
    doubts.push_back(fmt::format(
        "R_NOMINAL is the mean over {}{}, and should be taken over 10 s; capture for longer than that",
        to_text(span_), one_burst_ ? ", which may be one burst" : ""));
  }
  if (!doubts.empty())
    result.not_judged.push_back(
        {Rule::fmx_ncm, join(doubts, "; "), overflows_.count > 0 || one_burst_, overflows_.count > 0});
}

}  // namespace ancscope
