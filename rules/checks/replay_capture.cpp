#include "rules/checks/replay_capture.hpp"

#include "core/text.hpp"
#include "platform/prefetch.hpp"
#include "rules/checks/capture_loss.hpp"
#include "rules/checks/capture_stall.hpp"
#include "rules/checks/common_miss.hpp"
#include "rules/checks/dup_groups.hpp"
#include "rules/checks/match_claims.hpp"
#include "rules/checks/net_multiplexed.hpp"
#include "rules/checks/ptp_applied.hpp"
#include "rules/checks/ptp_health.hpp"
#include "rules/checks/replay_order.hpp"
#include "rules/checks/rtp_offset.hpp"
#include "rules/checks/timecode_of_day.hpp"
#include "rules/intake/other_flows.hpp"
#include "rules/sdp/facts.hpp"
#include "rules/verdict/applied.hpp"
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
        (rule.family == Family::dup && !result.redundancy) ||
        (rule.rule == Rule::expect_content && std::ranges::none_of(settings.profile.expectations, expects)) ||
        (rule.rule == Rule::video_offset && !result.video) || rule.rule == Rule::fmx_segment) {
      continue;
    }
    rules.push_back(rule.rule);
  }
  // Nothing passes in a payload that was never seen whole.
  for (const ContentEntry& entry : stream.payload.contents.types) {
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
    replay_journal();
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
    lessons.refuted = refute_by_common_miss(capture_, legs_, replays_);
    std::vector<std::uint64_t> lost;
    for (const auto& replay : replays_) lost.push_back(replay->lost());
    attribute_loss(capture_, lost, lessons.streams);
    return lessons;
  }

  Result finish() {
    auto endings = find_endings(capture_, [&](StreamId id, const Stamp& stamp) {
      const StreamSummary& stream = capture_.streams[id];
      return stamp.point == stream.life.first.point ? replays_[id]->clock().estimate(stamp)
                                                    : clocks_.of(stream, stamp.point).estimate(stamp);
    });
    for (const StreamSummary& stream : capture_.streams)
      attribute_ending(capture_, stream, endings[stream.id], replays_[stream.id]->findings());
    groups_->finish(clocks_, endings);
    check_multiplexing(capture_, legs_, [&](StreamId id) -> Findings& { return replays_[id]->findings(); });

    standings_ = check_rtp_offsets(capture_, clocks_, legs_, replays_);

    Result result;
    result.has_capture = true;
    result.packets = capture_.frames;
    if (capture_.first_time <= capture_.last_time)
      std::tie(result.first_time, result.last_time) = std::pair(capture_.first_time, capture_.last_time);
    for (const CapturePoint& point : capture_.points) {
      PointFacts& facts = result.points.emplace_back(point.facts());
      facts.time_source = settings_.time_source;
      facts.host = clocks_.host_at(point.last().point);
    }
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
    result.other_flows = list_other_flows(capture_, segmented_videos(result));
    judge_the_rest(result);
    result.has_stored_sdp = capture_.sdp.has_adopted();
    conclude(result, rules_applied_to_ptp(capture_.ptp_watch), settings_);
    return result;
  }

 private:
  void replay_journal() {
    const auto replay = [&](const Record& record, Items items, const Testimony& testimony) {
      groups_->add(record, replays_[record.stream]->add(record, items, testimony));
    };
    Playback playback(capture_);
    // An observer hears the packets in order, and the pictures are read in step with them.
    if (replays_.size() >= kManyStreams && observer_ == nullptr && !pictures_.is_followed())
      return ReplayOrder(replays_.size(), legs_).run(playback, replay);
    Items items;
    Testimony testimony;
    while (const Record* record = playback.next(items, testimony)) replay(*record, items, testimony);
  }

  // By their SDP, or by the ANC that is tied to them.
  std::set<Endpoint> segmented_videos(const Result& result) const {
    std::set<Endpoint> videos = capture_.sdp.segmented_videos();
    for (const StreamResult& stream : result.streams) {
      if (stream.video && stream.video->scan == Scan::psf) videos.insert(stream.video->flow.destination);
    }
    return videos;
  }

  std::uint32_t recorder_of(const StreamSummary& stream) const {
    return capture_.points[stream.life.first.point].recorder();
  }

  StreamResult finish(const StreamSummary& stream, const Ending& ending) {
    StreamReplay& replay = *replays_[stream.id];
    StreamResult result = replay.finish(capture_.ptp, ending, standings_[stream.id]);
    groups_->describe(stream, unpaired_.contains(stream.id), result);
    measure_time_of_day(capture_, stream, clocks_, result);
    Findings& findings = replay.findings();
    check_claims(capture_, stream, replay.sdp().all(), result, findings);
    findings.merge(stream.findings);
    findings.merge(stream.payload.findings);
    append_findings(findings, settings_, stream.flow.destination, result.findings,
                    capture_.corrupt ? Severity::info : Severity::error);
    auto checked = checked_rules(stream, result, settings_);
    if (!groups_->answers_for_group(stream.id))
      std::erase_if(checked, [](Rule rule) { return rule == Rule::dup_mismatch || rule == Rule::dup_loss; });
    if (standings_[stream.id] == Standing::unknown) std::erase(checked, Rule::rtp_offset);
    if (ending.another_leg_goes_on) std::erase(checked, Rule::rtp_stopped);
    const bool announced = std::ranges::any_of(
        capture_.ptp, [](const auto& entry) { return entry.second.grandmaster.has_value(); });
    std::erase_if(checked, [&](Rule rule) { return lacks_evidence(rule, result, announced); });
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
    const FaultsBySection faults = capture_.sdp.check(used, findings, result.sdp);
    for (StreamResult& stream : result.streams)
      stream.sdp_facts = gather_sdp_facts(capture_.sdp.find(stream.flow), faults);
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
    if (!result.streams.empty()) report_stalls(result.points, findings);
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
  // By StreamId.
  std::vector<Standing> standings_;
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
