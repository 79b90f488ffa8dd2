#include "rules/checks/replay_capture.hpp"

#include "core/text.hpp"
#include "rules/checks/dup_groups.hpp"
#include "rules/checks/excuses.hpp"
#include "rules/checks/match_claims.hpp"
#include "rules/checks/net_multiplexed.hpp"
#include "rules/checks/ptp_health.hpp"
#include "rules/checks/timecode_of_day.hpp"
#include "rules/intake/other_flows.hpp"
#include "rules/verdict/conclusion.hpp"

namespace ancscope {
namespace {

std::vector<Rule> checked_rules(const StreamSummary& stream, const StreamResult& result,
                                const Settings& settings) {
  std::vector<Rule> rules;
  const auto expects = [&](const Expectation& e) { return selects(e.stream, stream.flow.destination); };
  for (const RuleInfo& rule : catalogue()) {
    const Subject own = stream.kind == StreamKind::anc ? Subject::anc : Subject::fmx;
    if ((rule.subject != own && rule.subject != Subject::both) ||
        (rule.id.starts_with("dup.") && !result.redundancy) ||
        (rule.rule == Rule::expect_content && std::ranges::none_of(settings.profile.expectations, expects)) ||
        (rule.rule == Rule::video_offset && !result.video) || rule.rule == Rule::fmx_segment) {
      continue;
    }
    rules.push_back(rule.rule);
  }
  // Nothing passes in a payload that was never seen whole.
  for (const ContentEntry& entry : stream.contents.types) {
    if (!entry.tracker || entry.breaks_at_last == 0) continue;
    for (const std::string_view pattern : words(find_decoder(entry.type, settings.segmented_types)->rules)) {
      std::ranges::copy(find_rules(pattern), std::back_inserter(rules));
    }
  }
  std::ranges::sort(rules);
  rules.erase(std::unique(rules.begin(), rules.end()), rules.end());
  return rules;
}

// What one replay of the journal teaches the next.
struct Lessons {
  // By StreamId.
  std::vector<Hindsight> streams;
  Clocks::Refutations refuted;

  bool operator==(const Lessons&) const = default;
};

class CaptureReplay {
 public:
  CaptureReplay(const CaptureSummary& capture, const Settings& settings, Observer* observer,
                const Lessons& lessons)
      : capture_(capture),
        settings_(settings),
        observer_(observer),
        clocks_(capture, settings, lessons.refuted),
        legs_(pair_legs(capture, unpaired_)),
        pictures_(capture.pictures.get()) {
    const VideoTies videos(capture, settings);
    for (const StreamSummary& stream : capture.streams) {
      replays_.push_back(std::make_unique<StreamReplay>(stream, settings, observer, StreamReplay::Mode::final,
                                                        lessons.streams[stream.id]));
      replays_.back()->prepare(capture.sdp.in_force(stream.flow), clocks_);
      replays_.back()->find_video(videos, clocks_, pictures_);
    }
    groups_ = std::make_unique<GroupCheck>(capture, legs_, settings, replays_);
    Journal::Reader reader(capture.journal);
    Items items;
    while (const Record* record = reader.next(items))
      groups_->add(*record, replays_[record->stream]->add(*record, items));
    for (const auto& replay : replays_) replay->flush();
  }

  Lessons learn() const {
    Lessons lessons;
    for (const auto& replay : replays_) lessons.streams.push_back(replay->learn());
    for (const LegGroup& group : legs_) {
      for (const StreamId id : group.legs) {
        const WindowCheck& own = replays_[id]->windows();
        lessons.streams[id].twin_is_on_time =
            own.late() > 0 && std::ranges::any_of(group.legs, [&](StreamId other) {
              const WindowCheck& twin = replays_[other]->windows();
              // Two hosts that are each only presumed to be on TAI may differ by the whole delay.
              const bool comparable =
                  !replays_[id]->clock().summary.presumed ||
                  recorder_of(capture_.streams[id]) == recorder_of(capture_.streams[other]);
              return comparable && twin.late() + twin.timing().undecided == 0 &&
                     10 * twin.timing().judged >= 9 * own.timing().judged;
            });
      }
    }
    refute_by_common_miss(lessons.refuted);
    std::vector<std::uint64_t> lost;
    for (const auto& replay : replays_) lost.push_back(replay->lost());
    excuse_loss(capture_, lost, lessons.streams);
    return lessons;
  }

  Result finish() {
    auto endings = find_endings(capture_, [&](StreamId id, const Stamp& stamp) {
      const StreamSummary& stream = capture_.streams[id];
      return stamp.point == stream.life.first.point ? replays_[id]->clock().estimate(stamp)
                                                    : clocks_.of(stream, stamp.point).estimate(stamp);
    });
    for (const StreamSummary& stream : capture_.streams)
      excuse_ending(capture_, stream, endings[stream.id], replays_[stream.id]->findings());
    groups_->finish(clocks_, endings);
    check_multiplexing(capture_, legs_, [&](StreamId id) -> Findings& { return replays_[id]->findings(); });

    Result result;
    result.has_capture = true;
    result.packets = capture_.frames;
    if (capture_.first_time <= capture_.last_time)
      std::tie(result.first_time, result.last_time) = std::pair(capture_.first_time, capture_.last_time);
    for (const CapturePoint& point : capture_.points)
      result.points.emplace_back(point.facts()).time_source = settings_.time_source;
    result.other_flows = list_other_flows(capture_);
    if (capture_.streams.empty()) result.advice = explain_no_stream(capture_);
    result.unused_stamps = capture_.unused_stamps;
    std::multimap<FlowKey, const StreamSummary*> by_flow;
    for (const StreamSummary& stream : capture_.streams) by_flow.emplace(stream.flow, &stream);
    result.streams.reserve(by_flow.size());
    std::map<Endpoint, std::set<std::uint32_t>> vlans;
    for (const auto& [flow, stream] : by_flow) {
      result.streams.push_back(finish(*stream, endings[stream->id]));
      vlans[flow.destination].insert(flow.vlan);
    }

    result.clock = result.streams.empty() ? clocks_.summary_without_streams() : result.streams.front().clock;
    for (StreamResult& stream : result.streams) {
      stream.needs_vlan = vlans[stream.flow.destination].size() > 1;
      stream.needs_clock = stream.clock != result.clock;
    }
    judge_the_rest(result);
    conclude(result);
    return result;
  }

 private:
  std::uint32_t recorder_of(const StreamSummary& stream) const {
    return capture_.points[stream.life.first.point].recorder();
  }

  // If every one of several senders misses its windows by about the same, the presumed clock is the likelier
  // fault.
  void refute_by_common_miss(Clocks::Refutations& refuted) const {
    // Senders that are on time send within about this of one another.
    constexpr Duration kCommon = 2ms;
    struct Misses {
      std::set<IpAddress> senders;
      Range margins;
      bool all_late = true;
      bool all_early = true;
    };
    std::set<StreamId> other_legs;
    for (const LegGroup& group : legs_) other_legs.insert(group.legs.begin() + 1, group.legs.end());
    std::map<PointId, Misses> by_point;
    for (const StreamSummary& stream : capture_.streams) {
      const WindowCheck& windows = replays_[stream.id]->windows();
      const Timing& timing = windows.timing();
      if (!replays_[stream.id]->clock().summary.presumed || timing.judged == 0) continue;
      Misses& misses = by_point[stream.life.first.point];
      if (!other_legs.contains(stream.id)) misses.senders.insert(stream.flow.source.address);
      // The clock may have been right for a part of the capture.
      const bool late_in_part = windows.late() > 0 && windows.late() < timing.judged;
      misses.margins.add(late_in_part ? timing.margin.low : timing.margin.high);
      misses.all_late &= 20 * windows.late() >= timing.judged;
      misses.all_early &= 20 * windows.early() >= timing.judged;
    }
    for (const auto& [point, misses] : by_point) {
      if (misses.senders.size() < 2 || !(misses.all_late || misses.all_early) ||
          Duration{misses.margins.high - misses.margins.low} > kCommon)
        continue;
      refuted[point] =
          fmt::format("{} senders are {} by about the same, so the capture clock is probably not on TAI",
                      misses.senders.size() == 2 ? "both" : "all", misses.all_late ? "late" : "early");
    }
  }

  StreamResult finish(const StreamSummary& stream, const Ending& ending) {
    StreamReplay& replay = *replays_[stream.id];
    StreamResult result = replay.finish(capture_.ptp, ending);
    groups_->describe(stream, unpaired_.contains(stream.id), result);
    measure_time_of_day(capture_, stream, clocks_, result);
    Findings& findings = replay.findings();
    check_claims(capture_, stream, replay.sdp().all(), result, findings);
    findings.merge(stream.findings);
    findings.merge(stream.payload_findings);
    append_findings(findings, settings_, stream.flow.destination, result.findings,
                    capture_.corrupt ? Severity::info : Severity::error);
    auto checked = checked_rules(stream, result, settings_);
    if (!groups_->answers_for_group(stream.id))
      std::erase_if(checked, [](Rule rule) { return rule == Rule::dup_mismatch || rule == Rule::dup_loss; });
    if (ending.another_leg_goes_on) std::erase(checked, Rule::rtp_stopped);
    if (!capture_.unread.empty())
      result.not_judged.push_back({Rule::capture_truncated, capture_.unread, true});
    conclude(result, checked, settings_);
    replays_[stream.id].reset();
    return result;
  }

  void judge_the_rest(Result& result) const {
    DescribedStreams used;
    std::set<const Description*> in_conflict;
    Findings findings(observer_);
    for (const StreamResult& stream : result.streams) {
      for (const Description* version : capture_.sdp.find(stream.flow)) used.emplace(version, &stream);
      capture_.sdp.report_conflicts(stream.flow, in_conflict, findings);
    }
    Findings notes;
    capture_.sdp.check(used, findings, result.sdp);
    result.may_hide_streams = may_hide_streams(capture_, result);
    capture_.sdp.report_missing(used, result.may_hide_streams ? notes : findings, notes);
    for (const Expectation& expectation : settings_.profile.expectations) {
      const auto is_it = [&](const StreamSummary& stream) {
        return selects(expectation.stream, stream.flow.destination);
      };
      if (std::ranges::none_of(capture_.streams, is_it)) {
        findings.add(Rule::expect_stream, {.message = fmt::format("No stream to {} is in the capture.",
                                                                  to_text(expectation.stream)),
                                           .stream = expectation.stream});
      }
    }
    const std::vector<PtpEvent> events = check_ptp(capture_, findings);
    for (StreamResult& stream : result.streams) note_coincidences(events, stream);
    result.ptp = ptp_states(capture_.ptp_watch);
    findings.merge(capture_.findings);
    append_findings(findings, settings_, {}, result.findings);
    append_findings(notes, settings_, {}, result.findings, Severity::info);
    // These only excuse senders.
    std::erase_if(result.findings, [&](const Finding& finding) {
      return result.streams.empty() &&
             (finding.rule == Rule::capture_drops || finding.rule == Rule::capture_link_errors);
    });
  }

  const CaptureSummary& capture_;
  const Settings& settings_;
  Observer* observer_;
  Clocks clocks_;
  std::set<StreamId> unpaired_;
  std::vector<LegGroup> legs_;
  PictureTimes pictures_;
  Replays replays_;
  std::unique_ptr<GroupCheck> groups_;
};

}  // namespace

Result replay_capture(const CaptureSummary& capture, const Settings& settings, Observer* observer) {
  Lessons lessons{std::vector<Hindsight>(capture.streams.size())};
  {
    // Nobody hears the first replay, since what it finds may not stand. For most captures it does.
    CaptureReplay first(capture, settings, nullptr, lessons);
    Lessons learnt = first.learn();
    if (learnt == lessons && observer == nullptr) return first.finish();
    lessons = std::move(learnt);
  }
  return CaptureReplay(capture, settings, observer, lessons).finish();
}

}  // namespace ancscope
