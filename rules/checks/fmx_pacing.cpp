#include "rules/checks/fmx_pacing.hpp"

#include <cmath>

#include "core/text.hpp"

namespace ancscope {
namespace {

constexpr Duration kLongestSilence = 500ms;
constexpr double kBeta = 1.1;
constexpr double kSlowestDrainRate = 800;
constexpr Duration kLongestDrain = 1250us;

}  // namespace

Bucket::Levels Bucket::add(const Reading& arrival) {
  if (last_ && arrival.time < *last_) *this = {drain_ns_, phased_};
  const double elapsed = last_ ? nanoseconds_in(arrival.time - *last_) : 0;
  // It holds no more than has come since it was surely empty.
  const double drained =
      std::floor(std::max(elapsed - nanoseconds_in(std::max(last_jitter_, arrival.jitter)), 0.0) / drain_ns_);
  const std::int64_t counted =
      drained >= static_cast<double>(most_) ? 1 : most_ - static_cast<std::int64_t>(drained) + 1;
  jitter_ = std::max(backlog_ns_ > elapsed ? jitter_ : last_jitter_, arrival.jitter);
  backlog_ns_ = std::max(backlog_ns_ - elapsed, 0.0) + drain_ns_;
  last_ = arrival.time;
  last_jitter_ = arrival.jitter;

  // At most ceil(t / T_DRAIN) drains fall in any time t, whatever their phase; and at least floor(t /
  // T_DRAIN).
  const auto packets = [&](Duration error) {
    return std::max((backlog_ns_ + nanoseconds_in(error)) / drain_ns_, 1.0);
  };
  Levels levels{static_cast<std::int64_t>(packets(-jitter_) + 1e-9),
                static_cast<std::int64_t>(packets(-jitter_ - arrival.hiccup) + 1e-9),
                std::min(static_cast<std::int64_t>(std::ceil(packets(jitter_) - 1e-9)), counted)};
  if (phased_) {
    // The level is least if earlier packets came as early as they can and this one as late, and the other way
    // round.
    const auto level = [](std::int64_t& empty_at, TaiTime entered, TaiTime now) {
      empty_at = std::max(empty_at, entered.time_since_epoch() / kLongestDrain) + 1;
      return empty_at - now.time_since_epoch() / kLongestDrain;
    };
    levels.least = std::max(levels.least, level(empty_at_.least, arrival.earliest(), arrival.latest()));
    levels.proven = std::max(levels.proven,
                             level(empty_at_.proven, arrival.earliest() - arrival.hiccup, arrival.latest()));
    levels.most = std::min(levels.most, level(empty_at_.most, arrival.latest(), arrival.earliest()));
  }
  most_ = levels.most;
  return levels;
}

void PacingCheck::set_rate(std::uint64_t sent, Duration span, const Clock& clock,
                           std::optional<std::int64_t> hertz) {
  span_ = span;
  hertz_ = hertz;
  const double ns = nanoseconds_in(span);
  summary_.r_nominal = sent > 1 && ns > 0 ? static_cast<double>(sent - 1) * 1e9 / ns : 0;
  const double drain_ns = 1e9 / std::max(kSlowestDrainRate, summary_.r_nominal * kBeta);
  summary_.t_drain = Duration{std::llround(drain_ns)};
  summary_.c_max = std::max<std::int64_t>(4, static_cast<std::int64_t>(summary_.r_nominal / 43200));
  // A sender may be silent for so long after it, and then the true drain is the slowest.
  one_burst_ = span<kLongestSilence&& static_cast<double>(sent) - ns / nanoseconds_in(kLongestDrain)> 4;
  // Any other T_DRAIN depends on a measured rate, and then N x T_DRAIN since 1970 could be any instant.
  summary_.phase_known = clock.summary.trusted &&
                         (!clock.followed || clock.summary.ptp->scatter < kLongestDrain / 8) &&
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
  if (ahead > 0) {
    // Each packet lost meanwhile may have come just in time.
    const Duration limit = ahead * kLongestSilence;
    const Duration doubt = std::max(arrival.jitter, latest_.jitter) +
                           nearest_duration(std::max(arrival.drift, latest_.drift) * nanoseconds_in(silence));
    // Where no Sync could show a step of the capture clock, timestamps that went on as they should do.
    const bool may_be_step =
        (arrival.beyond_syncs || latest_.beyond_syncs) && hertz_ &&
        2 * std::abs(std::int64_t{wrapped_difference(record.timestamp, latest_timestamp_)}) <=
            ahead * *hertz_ &&
        silence - limit > 10ms;
    // A sender that aims at the limit is stamped at exactly that by any fine clock.
    const bool tie = silence == limit && (clock.coarseness.after < 1us || !clock.coarseness.proven);
    const Duration over = silence - doubt - limit;
    silences_.seemingly += over > 0ns ? 1U : 0U;
    // A long jump of the numbers may be a restart.
    if (over > (hindsight_.late_beyond_hiccups ? 0ns : arrival.hiccup) && !may_be_step &&
        ahead <= kLargestBurst) {
      ++silences_.proven;
      findings_.add(Rule::fmx_keep_alive, {record.frame},
                    "{} passed since the packet before; the limit is 500 ms.", lazy(silence));
    } else if (silence + doubt > limit && !tie) {
      ++silences_.undecided;
      jitter_ = std::max(jitter_, doubt + (over > 0ns ? arrival.hiccup : 0ns));
      measures.undecided = Rule::fmx_keep_alive;
    }
  }
  if (!same_sender || ahead > 0) highest_sequence_ = record.sequence;
  session_ = record.session;
  latest_ = arrival;
  latest_timestamp_ = record.timestamp;
}

void PacingCheck::check_bucket(const Record& record, const Reading& arrival, Measures& measures) {
  const Bucket::Levels levels = bucket_.add(arrival);
  const std::int64_t level = hindsight_.bunched_beyond_hiccups ? levels.least : levels.proven;
  measures.bucket_level = levels.least;
  summary_.c_peak = std::max(summary_.c_peak, levels.least);
  summary_.levels.add(record.arrival, levels.least);
  overflows_.seemingly += levels.least > summary_.c_max ? 1U : 0U;
  if (level > summary_.c_max) {
    ++overflows_.proven;
    findings_.add(Rule::fmx_ncm, {record.frame}, "C_INST is {}{}; C_MAX is {}, with T_DRAIN at {}.",
                  summary_.phase_known && level == levels.most ? "" : "at least ", level, summary_.c_max,
                  lazy(summary_.t_drain));
  } else if (levels.most > summary_.c_max) {
    ++overflows_.undecided;
    jitter_ = std::max(jitter_, arrival.jitter + (levels.least > summary_.c_max ? arrival.hiccup : 0ns));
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
  const auto beyond_hiccups = [&](const Doubts& doubts) {
    return doubts.seemingly > doubts.proven && clock.too_many_for_hiccups(doubts.seemingly, packets_);
  };
  hindsight.late_beyond_hiccups = beyond_hiccups(silences_);
  hindsight.bunched_beyond_hiccups = beyond_hiccups(overflows_);
}

void PacingCheck::finish(StreamResult& result) const {
  result.bucket = summary_;
  if (packets_ == 0) {
    for (const Rule rule : {Rule::fmx_keep_alive, Rule::fmx_ncm})
      result.not_judged.push_back({rule, "the capture has no timestamps", true});
    return;
  }
  const std::string by_clock =
      fmt::format("the time between packets is uncertain by {}; use hardware timestamps, and capture PTP too",
                  to_text(jitter_));
  if (silences_.undecided > 0) {
    result.not_judged.push_back(
        {Rule::fmx_keep_alive,
         fmt::format("for {}, {}", counted(silences_.undecided, "undecided packet"), by_clock), true, true});
  }
  std::vector<std::string> doubts;
  if (overflows_.undecided > 0) {
    doubts.push_back(fmt::format(
        "for {}, {}", counted(overflows_.undecided, "undecided packet"),
        summary_.phase_known || jitter_ > summary_.t_drain / 8 ? by_clock
        : summary_.t_drain == kLongestDrain
            ? "the bucket overflows at some phases of the drain, which is not known without a locked capture "
              "clock; capture PTP too"
            : "the bucket overflows at some phases of the drain, which is not known at this rate"));
  }
  if (span_ < 10s) {
    doubts.push_back(fmt::format("R_NOMINAL is the mean over {}{}, and should be taken over 10 s",
                                 to_text(span_), one_burst_ ? ", which may be one burst" : ""));
  }
  if (!doubts.empty())
    result.not_judged.push_back({Rule::fmx_ncm, join(doubts, "; "), overflows_.undecided > 0 || one_burst_,
                                 overflows_.undecided > 0});
}

}  // namespace ancscope
