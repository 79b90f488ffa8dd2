#include "rules/checks/rtp_absence.hpp"

namespace ancscope {

std::vector<Ending> find_endings(const CaptureSummary& capture,
                                 const std::function<TaiTime(StreamId, const Stamp&)>& time_of) {
  std::multimap<std::uint32_t, const CapturePoint*> by_recorder;
  for (const CapturePoint& point : capture.points) by_recorder.emplace(point.recorder(), &point);
  std::multimap<FlowKey, const StreamSummary*> by_destination;
  for (const StreamSummary& stream : capture.streams)
    by_destination.emplace(destination_of(stream.flow), &stream);

  std::vector<Ending> endings;
  for (const StreamSummary& stream : capture.streams) {
    const Stamp& last = stream.life.last;
    const CapturePoint& own = capture.points[last.point];
    Ending& ending = endings.emplace_back(Ending{time_of(stream.id, own.last()) - time_of(stream.id, last)});
    for (auto [at, end] = by_recorder.equal_range(own.recorder()); at != end; ++at) {
      // Another interface may have another clock. Then it has run as much longer as it has run in all.
      const CapturePoint& other = *at->second;
      if (&other == &own || other.last().frame < last.frame) continue;
      const Duration longer = (other.last().time - other.first_time()) - (last.time - own.first_time());
      ending.silence = std::max(ending.silence, std::min(other.last().time - last.time, longer));
    }
    for (auto [at, end] = by_destination.equal_range(destination_of(stream.flow)); at != end; ++at) {
      // One that ran beside it all along is a rival or a leg.
      const Lifetime& next = at->second->life;
      const Duration gap = next.first.time - last.time;
      const bool takes_back = next.first.frame < last.frame && !at->second->across_flows.proven() &&
                              !stream.across_flows.proven();
      if (next.last.frame <= last.frame || at->second->observation != stream.observation ||
          (!takes_back && (next.first.frame <= stream.life.first.frame || gap < -kLongestGrace)))
        continue;
      // The gap before a sender that takes it back is judged with that one.
      ending.silence = std::min(ending.silence, std::max(gap, 0ns));
      ending.taken_over = true;
    }
  }
  return endings;
}

Duration AbsenceCheck::weigh_gap(const Record& record, Duration gap) {
  constexpr Duration kLongestFrame = 42ms;
  const std::int32_t ahead = wrapped_difference(record.sequence, sequence_);
  // With no number missing, the keep-alive rules can judge it.
  if (record.uncounted || (ahead <= 1 && !record.starts_session)) return 0ns;
  absent_ = clamp_time(absent_ + gap);
  const bool unaccounted = record.starts_session || (stream_.kind == StreamKind::anc &&
                                                     ahead > kLargestBurst && gap > ahead * kLongestFrame);
  if (!unaccounted) return 0ns;
  if (gap > outage_) std::tie(outage_, outage_end_) = std::pair(gap, record.frame);
  return gap;
}

void AbsenceCheck::add_uncounted_gap(PacketNumber frame, Duration gap) {
  // While its source locks to the new format, a sender has no frames to keep alive.
  constexpr Duration kRelock = 500ms;
  absent_ = clamp_time(absent_ + gap);
  if (gap > std::max(outage_, kRelock)) std::tie(outage_, outage_end_) = std::pair(gap, frame);
}

void AbsenceCheck::finish(const Ending& ending, StreamResult& result) {
  const bool anc = stream_.kind == StreamKind::anc;
  if (ending.stopped() && !ending.another_leg_goes_on) {
    findings_.add(Rule::rtp_stopped, {stream_.life.last.frame},
                  "This is the last packet, and the capture goes on for {}.", lazy(ending.silence));
    if (Tally* tally = findings_.find(Rule::rtp_stopped); tally != nullptr && !anc)
      tally->clause = "ST 2110-41:2024 5.1";
  }
  const Rule keep_alive = anc ? Rule::anc_keep_alive : Rule::fmx_keep_alive;
  const auto unjudged = [&](const std::string& reason, bool essential) {
    result.not_judged.push_back({keep_alive, reason, essential});
  };
  const Duration at_end = ending.stopped() ? ending.silence : 0ns;
  const bool mostly_absent = absent_ + at_end > (span_ + at_end) / 2;
  if (ending.stopped()) {
    unjudged(
        fmt::format("the stream is absent for the last {} of the capture{}", to_text(at_end),
                    mostly_absent
                        ? ", which is most of the time since its first packet; capture while the sender runs"
                        : ""),
        mostly_absent);
  } else if (ending.taken_over && ending.silence > longest_pause(stream_.kind)) {
    unjudged(fmt::format("nothing came for {} before another sender took over; capture while the sender runs",
                         to_text(ending.silence)),
             true);
  }
  if (const Vacancy& vacancy = stream_.longest_vacancy; vacancy.length > outage_)
    std::tie(outage_, outage_end_) = std::pair(vacancy.length, vacancy.end);
  if (outage_ > 0ns) {
    unjudged(fmt::format("nothing came for {} before packet {}, and the packets do not show how many "
                         "should have; capture while the sender runs",
                         to_text(outage_), outage_end_),
             true);
  } else if (mostly_absent && !ending.stopped()) {
    unjudged(fmt::format(
                 "the stream's packets are lost for {}, which is most of its time; capture nearer the sender",
                 to_text(absent_)),
             true);
  } else if (result.lost >= 16 && result.lost + 1 >= stream_.packets.received &&
             !stream_.packets.miscounted()) {
    unjudged(
        "half of the sequence numbers or more are missing; capture nearer the sender, and see whether it "
        "counts by one",
        true);
  }
}

}  // namespace ancscope
