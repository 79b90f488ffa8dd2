#include "rules/checks/rtp_offset.hpp"

#include "rules/context/devices.hpp"
#include "rules/host/statistics.hpp"

namespace ancscope {
namespace {

// Paths through a plant differ by less than this.
constexpr Duration kPathDifference = 1ms;
// Of a stream's samples, this share at each end may be stray ones or held by the host.
constexpr double kStraySamples = 0.25;
// Video and audio are taken to arrive this long after their timestamps at the earliest and the latest. Their
// SDP is seldom given, and a time-preserving sender may run well behind.
constexpr Duration kEssenceEarliest = -42ms;
constexpr Duration kEssenceLatest = 1s;
// A stream is named as being on UTC if it is within this of the difference from TAI.
constexpr Duration kNearUtc = 1s;

// In ticks. After so many wraps of the 90 kHz clock, one of 44.1 kHz has wrapped a whole number of times too.
constexpr std::int64_t kTimestampWrap = std::int64_t{1} << 32;
constexpr std::int64_t kMostWraps = 100;

// The timestamps of one stream, as the origin from which the votes at its point are counted.
class VoteOrigin {
 public:
  VoteOrigin(std::span<const TimestampSample> samples, std::uint32_t clock_offset)
      : samples_(samples), clock_offset_(clock_offset) {}

  struct Offset {
    Duration value{};
    // The two clocks may have drifted by this since the nearest sample.
    Duration doubt{};
  };

  // How much later than the origin a packet came against its timestamp.
  Offset offset_from_origin(CaptureTime time, std::uint32_t timestamp, std::int64_t hertz) const {
    const TimestampSample& near = *std::ranges::min_element(
        samples_, {}, [&](const TimestampSample& sample) { return abs(sample.stamp.time - time); });
    const Duration since = time - near.stamp.time;
    const Ticks then = unwrap_timestamp(near.timestamp - clock_offset_, shifted(near.stamp.time, 0s));
    // A whole wrap of the 90 kHz clock keeps this after the epoch.
    const TaiTime now{clamp_time(to_duration(then + Ticks{then.count() < 0 ? kTimestampWrap : 0}) + since)};
    // Which wrap the origin is in is not known, and at another rate that matters. The nearest fit is taken.
    std::int64_t nearest = kTimestampWrap;
    for (std::int64_t wraps = 0; wraps < kAncClockRate / std::gcd(kAncClockRate, hertz) && wraps < kMostWraps;
         ++wraps) {
      const auto expected =
          static_cast<std::uint32_t>(rtp_clock_at(now + to_duration(Ticks{wraps * kTimestampWrap}), hertz));
      const std::int64_t ticks = wrapped_difference(expected, timestamp);
      if (std::abs(ticks) < std::abs(nearest)) nearest = ticks;
    }
    return {Duration{nearest * kNanosPerSecond / hertz},
            nearest_duration(kGreatestDrift * nanoseconds_in(abs(since)))};
  }

 private:
  std::span<const TimestampSample> samples_;
  std::uint32_t clock_offset_;
};

class OffsetCheck {
 public:
  OffsetCheck(const CaptureSummary& capture, const std::vector<LegGroup>& legs, const Replays& replays)
      : capture_(capture),
        legs_(legs),
        replays_(replays),
        devices_(devices_of(capture, legs)),
        opinions_(replays.size()) {}

  void weigh(const std::vector<const StreamSummary*>& streams, const HostFacts* host) {
    const auto lifetime = [](const StreamSummary* stream) {
      return stream->life.last_time - stream->life.first_time;
    };
    const StreamSummary& longest = **std::ranges::max_element(streams, {}, lifetime);
    const VoteOrigin origin(samples_of(longest), clock_offset_of(longest));
    std::vector<Vote> votes;
    votes.reserve(streams.size());
    for (const StreamSummary* stream : streams) votes.push_back(vote_of(*stream, origin));
    for (std::size_t i = 0; host != nullptr && i < host->times.size(); ++i) {
      const TimeOfSender& told = host->times[i];
      const auto offset = origin.offset_from_origin(told.time, told.timestamp, told.hertz);
      votes.push_back({told.sender, offset.value - offset.doubt - kEssenceLatest,
                       offset.value + offset.doubt - kEssenceEarliest, false});
    }
    const std::vector<Opinion> opinions = weigh_votes(votes);
    std::set<int> agreed_domains;
    for (std::size_t i = 0; i < streams.size(); ++i) {
      opinions_[streams[i]->id] = opinions[i];
      if (opinions[i].standing != Standing::odd) agreed_domains.merge(domains_of(*streams[i]));
    }
    for (const StreamSummary* stream : streams) {
      Opinion& opinion = opinions_[stream->id];
      if (opinion.standing == Standing::odd && may_be_right(*stream, agreed_domains)) opinion = {};
    }
  }

  std::vector<Standing> report() {
    // One leg may be late by its path, which says nothing of the sender's clock.
    for (const LegGroup& group : legs_) {
      const auto is_odd = [&](StreamId leg) { return opinions_[leg].standing == Standing::odd; };
      if (std::ranges::none_of(group.legs,
                               [&](StreamId leg) { return opinions_[leg].standing == Standing::agrees; }))
        continue;
      for (const StreamId leg : group.legs) opinions_[leg] = is_odd(leg) ? Opinion{} : opinions_[leg];
    }
    std::vector<Standing> standings;
    for (const StreamSummary& stream : capture_.streams) {
      // A clock is better evidence than a vote.
      const bool was_timed = replays_[stream.id]->windows().had_clock();
      standings.push_back(was_timed ? Standing::unknown : opinions_[stream.id].standing);
      if (standings.back() == Standing::odd) report(stream, opinions_[stream.id]);
    }
    return standings;
  }

 private:
  static std::span<const TimestampSample> samples_of(const StreamSummary& stream) {
    return stream.samples_at(stream.life.first.point);
  }

  std::uint32_t clock_offset_of(const StreamSummary& stream) const {
    const Descriptions& versions = replays_[stream.id]->sdp().all();
    return versions.empty() ? 0 : versions.back()->clock_offset;
  }

  std::set<int> domains_of(const StreamSummary& stream) const {
    std::set<int> domains;
    for (const Description* version : replays_[stream.id]->sdp().all()) {
      for (const ReferenceClock& clock : version->reference_clocks) {
        if (clock.domain) domains.insert(*clock.domain);
      }
    }
    return domains;
  }

  Vote vote_of(const StreamSummary& stream, const VoteOrigin& origin) const {
    std::vector<double> earliest;
    std::vector<double> latest;
    for (const TimestampSample& sample : samples_of(stream)) {
      const auto offset = origin.offset_from_origin(
          sample.stamp.time, sample.timestamp - clock_offset_of(stream), kAncClockRate);
      earliest.push_back(nanoseconds_in(offset.value - offset.doubt));
      latest.push_back(nanoseconds_in(offset.value + offset.doubt));
    }
    const StreamReplay& replay = *replays_[stream.id];
    const Range& allowed = replay.spread().allowed_delays();
    const Reading any = replay.clock().read(stream.life.first);
    const Duration doubt = kPathDifference + any.jitter;
    return {devices_[stream.id],
            nearest_duration(quantile(earliest, kStraySamples)) - Duration{allowed.high} - doubt,
            nearest_duration(quantile(latest, 1 - kStraySamples)) - Duration{allowed.low} + doubt};
  }

  // Whether a stream that is outvoted follows a PTP domain of its own, or the PTP in the capture bears it
  // out.
  bool may_be_right(const StreamSummary& stream, const std::set<int>& agreed_domains) const {
    const std::set<int> own = domains_of(stream);
    if (!own.empty() && !agreed_domains.empty() &&
        std::ranges::find_first_of(own, agreed_domains) == own.end())
      return true;
    const StreamReplay& replay = *replays_[stream.id];
    if (!replay.clock().local) return false;
    const TimestampSample& sample = samples_of(stream)[samples_of(stream).size() / 2];
    std::optional<Reading> other_side;
    const TaiTime arrival = replay.clock().local->read(sample.stamp, other_side).time;
    const Duration delay = arrival.time_since_epoch() -
                           to_duration(unwrap_timestamp(sample.timestamp - clock_offset_of(stream), arrival));
    const Range& allowed = replay.spread().allowed_delays();
    return delay >= Duration{allowed.low} - kPathDifference &&
           delay <= Duration{allowed.high} + kPathDifference;
  }

  void report(const StreamSummary& stream, const Opinion& opinion) {
    StreamReplay& replay = *replays_[stream.id];
    const bool by_utc = abs(opinion.behind - replay.clock().summary.utc_offset) <= kNearUtc;
    replay.findings().add(
        Rule::rtp_offset, {stream.life.first.frame},
        "Its timestamps are at least {} {} those of {} other senders, which agree on the time.{}",
        lazy(abs(opinion.behind)), opinion.behind > 0ns ? "behind" : "ahead of", opinion.against,
        by_utc ? " That is the difference between TAI and UTC." : "");
  }

  const CaptureSummary& capture_;
  const std::vector<LegGroup>& legs_;
  const Replays& replays_;
  // Both by StreamId.
  std::vector<IpAddress> devices_;
  std::vector<Opinion> opinions_;
};

// The timestamps of ST 2110-41 need not tell the time (5.3).
bool has_vote(const StreamSummary& stream, const StreamReplay& replay) {
  return stream.kind == StreamKind::anc && !replay.has_wrong_rate() &&
         !replay.spread().allowed_delays().empty() && !stream.samples_at(stream.life.first.point).empty() &&
         std::ranges::all_of(replay.sdp().all(), &Description::follows_ptp);
}

}  // namespace

std::vector<Standing> check_rtp_offsets(const CaptureSummary& capture, const Clocks& clocks,
                                        const std::vector<LegGroup>& legs, const Replays& replays) {
  std::map<PointId, std::vector<const StreamSummary*>> by_point;
  for (const StreamSummary& stream : capture.streams) {
    if (has_vote(stream, *replays[stream.id])) by_point[stream.life.first.point].push_back(&stream);
  }
  OffsetCheck check(capture, legs, replays);
  for (const auto& [point, streams] : by_point) {
    const auto had_clock = [&](const StreamSummary* stream) {
      return replays[stream->id]->windows().had_clock();
    };
    if (!std::ranges::all_of(streams, had_clock)) check.weigh(streams, clocks.host_at(point).get());
  }
  return check.report();
}

}  // namespace ancscope
