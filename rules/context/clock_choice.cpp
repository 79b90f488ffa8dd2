#include "rules/context/clock_choice.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "rules/context/pace.hpp"

namespace ancscope {
namespace {

// A capture clock that stays this close to TAI or UTC is taken to be locked to it.
constexpr Duration kSameAsPtp = 10us;
// Switches that know nothing of PTP may delay Sync by this much.
constexpr Duration kLongestPath = 100us;
constexpr int kDefaultDomain = 127;  // ST 2059-2
// Beside 90 kHz, the rate that ST 2110-41 is tried at when nothing gives one.
constexpr std::int64_t kAudioClockRate = 48'000;
// A stream agrees with a clock if one in so many of its samples is within a second of it. It may have been
// locked for only a part of the capture.
constexpr std::size_t kSamplesPerAgreement = 4;
// With fewer samples at its first point, a stream's rate is measured from those of its other points too.
constexpr std::size_t kEnoughForRate = 16;
// A drift that adds up to less could be a host that is catching up.
constexpr Duration kLeastDriftInAll = 1ms;
// As shares: senders drift alike if they differ by less than the first, and no clock is slewed by the second.
constexpr double kAlikeDrift = 0.2;
constexpr double kFastestSlew = 0.1;
// Drift refutes the presumed clock only if it was seen for over so many times as long as any stream kept
// pace.
constexpr int kDriftOutlastsPace = 2;
// A domain on its own timescale that is further than this from the capture clock may be another plant's.
constexpr Duration kForeignOffset = 1min;
// Two clocks that are both set to the time of day are within this of each other by chance.
constexpr Duration kTimeOfDayError = 2s;

bool stays_within(const Range& offsets, Duration least, Duration most) {
  return offsets.low >= least.count() && offsets.high <= most.count();
}

// Those of its first point; or, where its packets are spread thinly over several, those of all.
std::vector<TimestampSample> samples_for_rate(const StreamSummary& stream) {
  std::vector<TimestampSample> all;
  for (const TimestampSamples& samples : stream.samples) {
    if (all.size() >= kEnoughForRate) break;
    for (const TimestampSample& sample : samples.all())
      all.insert(
          std::ranges::find_if(
              all, [&](const TimestampSample& later) { return later.stamp.frame > sample.stamp.frame; }),
          sample);
  }
  return all;
}

Pace pace_at(std::span<const TimestampSample> samples, const CapturePoint& point, std::int64_t hertz) {
  const Coarseness coarseness = point.coarseness();
  return pace_of(samples, hertz, coarseness.before + coarseness.after);
}

bool is_beyond_crystals(const Pace& pace) {
  return std::abs(pace.drift) > kGreatestDrift && abs(pace.total()) > kLeastDriftInAll;
}

}  // namespace

// Whether RTP time is within a second of capture time plus `offset_at(stamp)`.
template <class OffsetAt>
bool Clocks::agrees(const StreamSummary& stream, PointId point, OffsetAt offset_at) const {
  const Reference reference = reference_of(stream);
  const auto samples = stream.samples_at(point);
  const auto at_rate = [&](std::int64_t hertz) {
    std::size_t near = 0;
    for (const TimestampSample& sample : samples) {
      const TaiTime time{clamp_time(sample.stamp.time.time_since_epoch() + offset_at(sample.stamp))};
      const auto now = static_cast<std::uint32_t>(rtp_clock_at(time, hertz));
      near +=
          std::abs(std::int64_t{wrapped_difference(sample.timestamp - reference.clock_offset, now)}) <= hertz
              ? 1U
              : 0U;
    }
    return near > 0 && kSamplesPerAgreement * near >= samples.size();
  };
  return reference.follows_ptp &&
         (reference.hertz ? at_rate(*reference.hertz) : at_rate(kAncClockRate) || at_rate(kAudioClockRate));
}

bool Clocks::agrees_with(const StreamSummary& stream, PointId point, const Domain& domain) const {
  return agrees(stream, point, [&](const Stamp& stamp) {
    std::optional<Reading> other;
    return domain.track->read(stamp, other).time.time_since_epoch() - stamp.time.time_since_epoch();
  });
}

Clocks::Clocks(const CaptureSummary& capture, const Settings& settings, const Refutations& refuted)
    : capture_(capture), settings_(settings), points_(capture.points.size()) {
  std::set<int> named;
  for (const StreamSummary& stream : capture.streams) {
    references_.push_back(find_reference(stream));
    for (const TimestampSamples& samples : stream.samples)
      points_[samples.point()].streams.push_back(&stream);
    named.insert(references_.back().domains.begin(), references_.back().domains.end());
  }
  for (const auto& [key, heard] : capture.ptp) {
    const PointId point = key.point;
    const int number = key.domain;
    // A domain on an arbitrary timescale announces 0.
    if (heard.utc_offset > 0s) utc_offset_ = *heard.utc_offset;
    auto track = std::make_shared<const SyncTrack>(number, heard);
    if (track->empty()) continue;
    Domain& domain = domains_.emplace_back(
        Domain{std::move(track), point, heard.on_ptp_timescale, named.contains(number)});
    if (heard.utc_offset > 0s) domain.utc_offset = heard.utc_offset;
    for (const StreamSummary* stream : points_[point].streams)
      domain.agreeing += agrees_with(*stream, point, domain) ? 1U : 0U;
    points_[point].domains.push_back(&domain);
  }
  const auto hosts = capture.witnesses.facts();
  for (std::size_t id = 0; id < points_.size(); ++id) {
    points_[id].host = hosts[id];
    weigh_timestamps(static_cast<PointId>(id));
    weigh_pace(static_cast<PointId>(id));
  }
  for (const auto& [point, reason] : refuted) points_[point].refutation = reason;
}

Clocks::Reference Clocks::find_reference(const StreamSummary& stream) const {
  Reference reference;
  if (stream.kind == StreamKind::anc) {
    reference.hertz = kAncClockRate;
  } else {
    reference.hertz = measured_clock_rate(samples_for_rate(stream));
  }
  const SdpInForce sdp = capture_.sdp.in_force(stream.flow, KnownSdp::kRecent);
  for (const Description* description : sdp.all()) {
    if (stream.kind == StreamKind::fmx && description->clock_rate > 0)
      reference.hertz = description->clock_rate;
    reference.clock_offset = description->clock_offset;
    reference.follows_ptp = description->follows_ptp();
    for (const ReferenceClock& clock : description->reference_clocks) {
      if (clock.domain) reference.domains.insert(*clock.domain);
      if (clock.grandmaster) reference.grandmasters.insert(*clock.grandmaster);
    }
  }
  return reference;
}

void Clocks::weigh_timestamps(PointId id) {
  Point& point = points_[id];
  const auto count = [&](Duration offset) {
    return std::ranges::count_if(point.streams, [&](const StreamSummary* stream) {
      return agrees(*stream, id, [&](const Stamp&) { return offset; });
    });
  };
  const auto on_tai = count(0s);
  const auto on_utc = count(utc_offset_);
  point.likely = on_tai > 0 && on_tai >= on_utc ? ClockBase::tai
                 : on_utc > 0                   ? ClockBase::utc
                                                : ClockBase::unlocked;
}

// One stream that keeps pace with the capture clock vouches for it against any that do not.
void Clocks::weigh_pace(PointId id) {
  Point& point = points_[id];
  Duration kept_pace{};
  Pace longest_drift;
  std::set<IpAddress> senders;
  bool alike = true;
  for (const StreamSummary* stream : point.streams) {
    const Reference& reference = references_[stream->id];
    if (!reference.hertz || !reference.follows_ptp) continue;
    const Pace pace = pace_at(stream->samples_at(id), capture_.points[id], *reference.hertz);
    if (pace.drift == 0) kept_pace = std::max(kept_pace, pace.span);
    // The timestamps of ST 2110-41 need not tell the time at all.
    if (pace.drift == 0 || (stream->kind == StreamKind::fmx && is_beyond_crystals(pace))) continue;
    alike = alike && (senders.empty() || std::abs(pace.drift / longest_drift.drift - 1) < kAlikeDrift);
    senders.insert(capture_.witnesses.senders().device_of(stream->flow.source.address));
    if (pace.span > longest_drift.span) longest_drift = pace;
  }
  if (longest_drift.span <= kDriftOutlastsPace * kept_pace) return;
  point.runs_wrong = alike && senders.size() > 1 && std::abs(longest_drift.drift) < kFastestSlew;
  point.refutation = fmt::format(
      "arrival drifts against RTP time by {:.1f} ppm, so the capture clock or the sender is not locked",
      longest_drift.drift * 1e6);
}

std::optional<double> Clocks::measured_rate_of(const StreamSummary& stream) const {
  const PointId id = stream.life.first.point;
  Pace pace = pace_at(samples_for_rate(stream), capture_.points[id], kAncClockRate);
  if (pace.span == 0s) return {};
  if (!is_beyond_crystals(pace)) return kAncClockRate;
  if (const auto& domains = point_at(id).domains; !domains.empty()) {
    // The Syncs show how much of the drift is the capture clock's, unless it is too steep for them to follow.
    const double own = static_cast<double>(domains.front()->track->summary().drift_ppb) / 1e9;
    if (std::abs(own) > kGreatestDrift) return {};
    pace.drift -= own;
  } else if (point_at(id).runs_wrong) {
    return {};
  }
  return kAncClockRate * (is_beyond_crystals(pace) ? 1 - pace.drift : 1);
}

// The domains that the stream may follow, the likeliest first.
std::vector<const Clocks::Domain*> Clocks::rank_domains(const StreamSummary& stream, PointId point) const {
  const Reference reference = reference_of(stream);
  const std::set<int>& named = reference.domains;
  const bool borrowing = point_at(point).domains.empty();
  // Named by its SDP, with the grandmaster or without; agreeing with it; named by any SDP; agreeing with
  // others; the default: in falling order of weight.
  using Rank = std::tuple<int, bool, bool, std::size_t, bool, std::uint64_t>;
  std::multimap<Rank, const Domain*, std::greater<>> ranked;
  for (const Domain& domain : domains_) {
    if (domain.point != point && !borrowing) continue;
    const PtpSummary& ptp = domain.track->summary();
    const bool own = named.contains(ptp.domain);
    const bool agreeing = agrees_with(stream, point, domain);
    // Audio networks often bring a domain of their own, on a timescale of its own.
    const bool vouched = domain.named || domain.agreeing > 0 || domain.on_ptp_timescale;
    // Where RTP time is the capture clock's own, a domain far from both is likelier another plant's.
    const bool foreign = !own && !domain.on_ptp_timescale && abs(ptp.offset) > kForeignOffset &&
                         agrees(stream, point, [](const Stamp&) { return 0s; });
    if (agreeing || (!borrowing && !foreign && (named.empty() ? vouched : own)))
      ranked.emplace(
          Rank{own ? 1 + int{ptp.grandmaster && reference.grandmasters.contains(*ptp.grandmaster)} : 0,
               agreeing, domain.named, domain.agreeing, ptp.domain == kDefaultDomain, ptp.syncs},
          &domain);
  }
  std::vector<const Domain*> domains;
  for (const auto& [rank, domain] : ranked) {
    const Rank& best = ranked.begin()->first;
    // A rival is one that the stream could as well be following.
    if (domains.empty() || (std::get<0>(rank) == std::get<0>(best) && std::get<1>(rank)))
      domains.push_back(domain);
  }
  return domains;
}

void Clocks::take_as_given(Clock& clock) const {
  ClockSummary& summary = clock.summary;
  const bool utc = settings_.clock == ClockMode::utc;
  summary.source = ClockSource::option;
  summary.trusted = settings_.clock != ClockMode::unlocked;
  summary.offset = settings_.clock_offset.value_or(0s) + (utc ? summary.utc_offset : 0s);
  summary.base = !summary.trusted         ? ClockBase::unlocked
                 : settings_.clock_offset ? ClockBase::offset
                 : utc                    ? ClockBase::utc
                                          : ClockBase::tai;
}

void Clocks::follow(const Clock::Track& track, Clock& clock) const {
  ClockSummary& summary = clock.summary;
  clock.followed = track;
  summary.source = ClockSource::ptp;
  summary.trusted = true;
  summary.base = ClockBase::offset;
  summary.offset = track->summary().offset;
  for (const auto& [base, offset] : {std::pair{ClockBase::tai, 0ns}, {ClockBase::utc, summary.utc_offset}}) {
    const Range& offsets = track->offsets();
    if (stays_within(offsets, offset - kSameAsPtp, offset + kSameAsPtp)) {
      std::tie(summary.base, summary.offset) = std::pair(base, offset);
    } else if (!track->summary().path_delay && offsets.high - offsets.low <= 2 * kSameAsPtp.count() &&
               stays_within(offsets, offset - kLongestPath, offset)) {
      // A locked clock at the end of a long path looks just like this.
      clock.rival_offset = offset;
    }
  }
}

// For a point with no PTP, where the stream agrees with the PTP of another.
void Clocks::borrow(const Domain& domain, PointId point, Clock& clock) const {
  const Duration offset = domain.track->summary().offset;
  const bool one_host = capture_.points[domain.point].recorder() == capture_.points[point].recorder();
  const bool near_tai = abs(offset) <= kTimeOfDayError;
  const bool near_utc = abs(offset - clock.summary.utc_offset) <= kTimeOfDayError;
  clock.borrowed = one_host || !(near_tai || near_utc);
  if (clock.borrowed) return follow(domain.track, clock);
  presume(point, clock);
  if (clock.summary.presumed) clock.rivals.push_back(domain.track);
}

void Clocks::presume(PointId point, Clock& clock) const {
  ClockSummary& summary = clock.summary;
  summary.base = point_at(point).likely;
  // A host on NTP looks like one on UTC, and may be milliseconds off.
  if (summary.base == ClockBase::utc) summary.offset = summary.utc_offset;
  if (summary.base != ClockBase::tai) return;
  summary.refutation = settings_.clock == ClockMode::measured
                           ? "--clock measured believes only PTP in the capture"
                           : point_at(point).refutation;
  summary.trusted = summary.presumed = summary.refutation.empty();
}

// `domains` are as rank_domains() gives them.
void Clocks::choose_time(const StreamSummary& stream, PointId point,
                         const std::vector<const Domain*>& domains, Clock& clock) const {
  const std::set<int> named = reference_of(stream).domains;
  const bool is_heard = !domains.empty() && (named.empty() || named.contains(clock.summary.ptp->domain));
  if (is_heard) clock.summary.utc_offset = domains.front()->utc_offset.value_or(utc_offset_);
  if (!is_heard && !named.empty() && clock.summary.ptp && !settings_.clock_is_given())
    clock.summary.missing_domain = *named.begin();
  if (settings_.clock_is_given()) {
    take_as_given(clock);
  } else if (domains.empty()) {
    presume(point, clock);
  } else if (!is_heard) {
    // The sender follows a domain that is not in the capture. These can only cast doubt on the presumption.
    presume(point, clock);
    for (const Domain* domain : domains) {
      if (clock.summary.presumed) clock.rivals.push_back(domain->track);
    }
  } else if (point_at(point).domains.empty()) {
    borrow(*domains.front(), point, clock);
  } else {
    follow(domains.front()->track, clock);
    for (const Domain* domain : std::span(domains).subspan(1)) clock.rivals.push_back(domain->track);
  }
}

Clock Clocks::of(const StreamSummary& stream, PointId point) const {
  const CapturePoint& place = capture_.points[point];
  Clock clock;
  clock.summary.utc_offset = utc_offset_;
  clock.summary.stamper = place.stamper();
  clock.coarseness = place.coarseness();
  const std::vector<const Domain*> domains = rank_domains(stream, point);
  const auto& local = point_at(point).domains;
  if (!local.empty()) clock.local = (domains.empty() ? local : domains).front()->track;
  if (!domains.empty() || clock.local)
    clock.summary.ptp = (domains.empty() ? clock.local : domains.front()->track)->summary();
  choose_time(stream, point, domains, clock);

  const Clock::Track& track = clock.followed ? clock.followed : clock.local;
  clock.host =
      HostModel({.witnesses = point_at(point).host,
                 .syncs = track ? std::shared_ptr<const DelayProfile>(track, &track->delays()) : nullptr,
                 .follows_syncs = clock.followed != nullptr,
                 .stamper = place.stamper(),
                 .coarseness = clock.coarseness,
                 .busy = place.is_busy(stream.packets.received)});
  return clock;
}

ClockSummary Clocks::summary_without_streams() const {
  Clock clock;
  clock.summary.utc_offset = utc_offset_;
  if (!capture_.points.empty()) clock.summary.stamper = capture_.points.front().stamper();
  const auto rank = [](const Domain& domain) {
    return std::pair(domain.track->summary().domain == kDefaultDomain, domain.track->summary().syncs);
  };
  const auto best = std::ranges::max_element(domains_, {}, rank);
  if (best != domains_.end()) clock.summary.ptp = best->track->summary();
  if (settings_.clock_is_given()) {
    take_as_given(clock);
  } else if (best != domains_.end() && best->on_ptp_timescale) {
    follow(best->track, clock);
  }
  return clock.summary;
}

}  // namespace ancscope
