#include "rules/checks/dup_groups.hpp"

#include "core/text.hpp"

namespace ancscope {

GroupCheck::GroupCheck(const CaptureSummary& capture, const std::vector<LegGroup>& groups,
                       const Settings& settings, const Replays& replays)
    : capture_(capture), replays_(replays), members_(replays.size()) {
  for (const LegGroup& legs : groups) add_group(legs, settings);
}

void GroupCheck::add_group(const LegGroup& legs, const Settings& settings) {
  const StreamSummary& first = capture_.streams[legs.legs.front()];
  Findings& findings = replays_[first.id]->findings();
  if (!legs.declared) {
    // Two channels of one device can be alike in all that shows.
    for (const Rule rule : {Rule::dup_mismatch, Rule::dup_loss})
      findings.qualify(rule, {Severity::warning,
                              "Only their likeness says that these streams are legs of one. If they are, "
                              "give their SDP, and this is an error."});
  }
  Redundancy summary;
  summary.from_sdp = legs.declared;
  Range offsets;
  bool one_point = true;
  bool one_recorder = true;
  bool trusted = true;
  for (const StreamId id : legs.legs) {
    const StreamSummary& stream = capture_.streams[id];
    const Stamp& start = stream.life.first;
    summary.legs.push_back({stream.flow});
    offsets.add(
        (replays_[id]->clock().estimate(start).time_since_epoch() - start.time.time_since_epoch()).count());
    one_point = one_point && start.point == first.life.first.point;
    one_recorder = one_recorder && capture_.points[start.point].recorder() ==
                                       capture_.points[first.life.first.point].recorder();
    trusted = trusted && replays_[id]->clock().summary.trusted;
  }
  const bool on_ptp_time = trusted && !one_point;
  if (settings.plots && first.id < Settings::kMostPlottedStreams) {
    Range span;
    for (const StreamId id : legs.legs) {
      const Lifetime& life = capture_.streams[id].life;
      for (const Stamp& end : {Stamp{life.first.frame, life.first_time, life.first.point},
                               Stamp{life.last.frame, life.last_time, life.last.point}})
        span.add((on_ptp_time ? replays_[id]->clock().estimate(end).time_since_epoch()
                              : end.time.time_since_epoch())
                     .count());
    }
    summary.skews.cover(CaptureTime{Duration{span.low}}, CaptureTime{Duration{span.high}});
  }
  Group& group = groups_.emplace_back(Group{legs,
                                            {summary, findings},
                                            {},
                                            on_ptp_time,
                                            on_ptp_time && Duration{offsets.high - offsets.low} > 100ms,
                                            !trusted && !one_recorder});
  for (std::size_t leg = 0; leg < legs.legs.size(); ++leg) members_[legs.legs[leg]] = {&group, leg};
}

void GroupCheck::add_to(const Member& member, const Record& record, const Reading& arrival) {
  Record on_one_clock = record;
  if (member.group->on_ptp_time) on_one_clock.arrival = CaptureTime{arrival.time.time_since_epoch()};
  member.group->check.add(member.leg, on_one_clock, arrival.after_blackout);
}

// Reads the journal once for each point where such legs begin, all in step by PTP time.
void GroupCheck::replay_those_apart(const Clocks& clocks) {
  struct Cursor {
    Journal::Reader reader;
    const Record* record = nullptr;
    Reading arrival;
  };
  std::map<StreamId, Arrivals> arrivals;
  std::map<PointId, Cursor> cursors;
  for (const StreamSummary& stream : capture_.streams) {
    if (members_[stream.id].group == nullptr || !members_[stream.id].group->apart) continue;
    arrivals.try_emplace(stream.id, stream).first->second.use(clocks);
    cursors.try_emplace(stream.life.first.point, Cursor{Journal::Reader(capture_.journal)});
  }
  const auto advance = [&](PointId point, Cursor& cursor) {
    Items items;
    while ((cursor.record = cursor.reader.next(items)) != nullptr) {
      const auto found = arrivals.find(cursor.record->stream);
      if (found == arrivals.end() || capture_.streams[found->first].life.first.point != point) continue;
      cursor.arrival = found->second.read(*cursor.record, {});
      return;
    }
    cursor.arrival.time = TaiTime::max();
  };
  for (auto& [point, cursor] : cursors) advance(point, cursor);
  while (!cursors.empty()) {
    auto& [point, cursor] =
        *std::ranges::min_element(cursors, {}, [](const auto& entry) { return entry.second.arrival.time; });
    if (cursor.record == nullptr) return;
    add_to(members_[cursor.record->stream], *cursor.record, cursor.arrival);
    advance(point, cursor);
  }
}

void GroupCheck::finish(Group& group, std::vector<Ending>& endings) {
  const std::vector<StreamId>& legs = group.legs.legs;
  const auto time_of = [&](StreamId id, const Stamp& stamp) {
    return group.on_ptp_time ? replays_[id]->clock().estimate(stamp).time_since_epoch()
                             : stamp.time.time_since_epoch();
  };
  const StreamSummary& a = capture_.streams[legs[0]];
  const StreamSummary& b = capture_.streams[legs[1]];
  // For longer than the greatest skew that a receiver may absorb, or throughout a short capture.
  const Duration overlap = std::min(time_of(a.id, a.life.last), time_of(b.id, b.life.last)) -
                           std::max(time_of(a.id, a.life.first), time_of(b.id, b.life.first));
  const bool together = overlap > 450ms || (overlap > 0s && a.ssrc != b.ssrc);
  group.summary = group.check.finish(
      together && !group.unrelated && !a.packets.miscounted() && !b.packets.miscounted(), a.life.first.frame);
  for (std::size_t leg = 0; leg < legs.size(); ++leg) {
    // A leg that dies has no gap in its own sequence numbers; only the other legs show what it misses.
    std::uint64_t& lost = group.summary.legs[leg].lost;
    lost = std::max(lost, replays_[legs[leg]]->lost());
  }
  for (const LegCheck::Outage& outage : group.check.outages()) {
    Ending& ending = endings[legs[outage.leg]];
    // Its recording may have ended sooner than the other's.
    if (outage.to_the_end && !ending.stopped()) continue;
    ending.another_leg_goes_on |= outage.to_the_end;
    replays_[legs[outage.leg]]->findings().add(Rule::dup_leg_down, {outage.frame},
                                               "This leg {} after this packet, while another goes on for {}.",
                                               outage.to_the_end ? "ends" : "is absent", lazy(outage.length));
  }
}

void GroupCheck::finish(const Clocks& clocks, std::vector<Ending>& endings) {
  replay_those_apart(clocks);
  for (Group& group : groups_) finish(group, endings);
}

void GroupCheck::describe(const StreamSummary& stream, bool among_too_many, StreamResult& result) const {
  const Group* group = members_[stream.id].group;
  const auto unjudged = [&](const std::string& reason) {
    for (const Rule rule : rules_of(Family::dup)) result.not_judged.push_back({rule, reason});
  };
  if (among_too_many)
    return unjudged(fmt::format("it is one of over {} legs or copies, which is the limit", kMostLegs));
  if (group == nullptr) {
    if (declared_group(replays_[stream.id]->sdp().all()) != nullptr)
      unjudged(stream.observation == 0 ? "no other leg is in the capture"
                                       : "legs are compared only in the first observation of a stream");
    return;
  }
  result.redundancy = group->summary;
  if (const std::uint64_t unseen = group->check.lost_in_blackouts();
      unseen > 0 && answers_for_group(stream.id)) {
    result.not_judged.push_back(
        {Rule::dup_loss,
         fmt::format(
             "for {} missing on every leg, other senders' packets are missing too (capture.stall); capture "
             "again, or on a second host",
             counted(unseen, "packet")),
         true});
    result.not_judged.back().names_packets = true;
  }
  if (stream.packets.miscounted()) {
    unjudged("the sequence number does not count (rtp.sequence)");
  } else if (group->unrelated && group->summary.skew.empty()) {
    unjudged("the legs were recorded separately, on clocks that nothing relates; capture PTP with each");
  } else if (group->summary.compared == 0 && stream.packets.cut > 0) {
    result.not_judged.push_back({Rule::dup_mismatch, "the capture cuts packets short"});
  }
}

}  // namespace ancscope
