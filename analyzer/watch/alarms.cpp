#include "analyzer/watch/alarms.hpp"

#include <fmt/format.h>

#include "core/payloads/decoder.hpp"
#include "rules/settings.hpp"

namespace ancscope {
namespace {

// An alarm is cleared after this much quiet. One that comes back within kRelapse of that needs so many times
// as much the next time, up to the last of these.
constexpr Duration kLeastPatience = 4s, kRelapse = 5min, kMostPatience = 5min;
constexpr std::int64_t kPatienceFactor = 4;
// A stream that has been gone for this long is no longer waited for. If it is expected, it is then reported
// as missing.
constexpr Duration kLongestWait = 1h;
// As in a report, what is closer than this is one incident.
constexpr Duration kSameIncident = 1s;
// With more, a new problem joins the last alarm that has its cause.
constexpr std::size_t kMostTracked = 1000;

constexpr std::string_view kCaptionOutage = "caption-outage", kLegDown = "leg-down",
                           kStreamStopped = "stream-stopped";

bool is_held(const Problem& problem) { return is_absence(problem) || problem.cause == kCaptionOutage; }

bool is_same_matter(const WindowSighting& seen, const SeenProblem& other) {
  return seen.problem.cause == other.problem.cause && seen.subject == other.subject &&
         (seen.flows.empty() ? other.flows.empty() : seen.shares_destination(other));
}

bool has_flow_to(const std::vector<FlowKey>& flows, const Endpoint& destination) {
  return std::ranges::any_of(flows,
                             [&](const FlowKey& flow) { return selects(destination, flow.destination); });
}

bool is_arriving(const StreamResult& stream, const Result& result) {
  return !stream.has_finding(Rule::rtp_stopped) &&
         (!stream.has_finding(Rule::dup_leg_down) || result.last_time - stream.last_time <= kSameIncident);
}

bool has_captions_now(const StreamResult& stream) {
  return std::ranges::any_of(stream.content, [&](const Content& content) {
    return carries_text(content.type) && stream.last_time - content.last_time <= kSettling;
  });
}

// Windows overlap, so most of what they show is known already.
void add_incidents(Problem& problem, const std::vector<Incident>& incidents) {
  for (const Incident& incident : incidents) {
    Incident* last = problem.incidents.empty() ? nullptr : &problem.incidents.back();
    if (last != nullptr && (incident.first_frame <= last->last_frame ||
                            abs(incident.time - last->time - last->length) < kSameIncident)) {
      if (incident.last_frame < last->last_frame) continue;
      last->last_frame = incident.last_frame;
      last->length = std::max(last->length, incident.time + incident.length - last->time);
    } else if (problem.incidents.size() < Problem::kMostIncidents) {
      problem.incidents.push_back(incident);
    } else {
      // The latest stays, since the next are compared with it.
      problem.incidents.back() = incident;
      ++problem.incidents_omitted;
    }
  }
}

void add_rules(Problem& problem, const std::vector<Rule>& rules) {
  for (const Rule rule : rules) {
    if (std::ranges::count(problem.rules, rule) == 0) problem.rules.push_back(rule);
  }
}

// The window may still have the incidents of an alarm that was cleared.
void leave_out_reported(Alarm& alarm, const Alarm& earlier) {
  std::vector<Incident>& incidents = alarm.problem.incidents;
  if (earlier.problem.incidents.empty() || incidents.empty()) return;
  const PacketNumber reported = earlier.problem.incidents.back().last_frame;
  const auto fresh = std::find_if(incidents.begin(), incidents.end() - 1,
                                  [&](const Incident& each) { return each.last_frame > reported; });
  if (fresh == incidents.begin()) return;
  alarm.began = std::min(alarm.began + abs(fresh->time - incidents.front().time), alarm.ended);
  incidents.erase(incidents.begin(), fresh);
  alarm.problem.evidence +=
      fmt::format(" Any count here is of the last {}, and includes what alarm {} reported.",
                  rough_text(kWindowLength), earlier.id);
}

// The words of `check` give a length, and speak of the end of the capture. Here it goes on.
void word_as_lasting(Problem& problem) {
  if (problem.cause == kCaptionOutage) {
    problem.headline = "The captions or subtitles have stopped.";
  } else if (problem.cause == kLegDown) {
    problem.headline = "One leg of a redundant pair has gone down.";
  } else if (problem.cause == kStreamStopped) {
    problem.headline = "The stream has stopped.";
    problem.evidence =
        "No packet has come for over 2 s. The sender may have stopped, its route may have gone, or the "
        "switch may have stopped sending it to this host.";
  }
}

// What the end of an absence shows of it is told when it is cleared.
void add_hindsight(Problem& problem, const Problem& seen) {
  const bool is_news = std::ranges::any_of(
      seen.rules, [&](Rule rule) { return std::ranges::count(problem.rules, rule) == 0; });
  if (!is_news) return;
  add_rules(problem, seen.rules);
  problem.severity = std::max(problem.severity, seen.severity);
  problem.effect = std::max(problem.effect, seen.effect);
  problem.evidence += " When it ended, this showed too: " + seen.headline;
}

AlarmEvent event_of(AlarmEvent::Kind kind, const JudgedWindow& window, const Alarm& alarm) {
  return {kind, window.end, window.time, window.result.clock.utc_at(window.time), alarm};
}

}  // namespace

std::vector<AlarmEvent> Alarms::update(const JudgedWindow& window,
                                       const std::vector<WindowSighting>& sightings) {
  std::vector<AlarmEvent> events;
  std::vector<Pending> pending;
  for (Tracked& tracked : tracked_) follow_awaited(window, tracked);
  // An absence explains much else, so those come first.
  for (const bool held : {true, false}) {
    for (const WindowSighting& seen : sightings) {
      if (is_held(seen.problem) == held) take(window, seen, pending, events);
    }
  }
  pending_ = std::move(pending);
  for (Tracked& tracked : tracked_) {
    const bool gives_up =
        tracked.is_unwanted || (!tracked.awaited.empty() && window.end - tracked.last_heard > kLongestWait);
    if (!tracked.is_active || !(gives_up || window.end - tracked.alarm.ended >= tracked.patience)) continue;
    tracked.is_active = false;
    tracked.awaited.clear();
    events.emplace_back(event_of(AlarmEvent::Kind::cleared, window, tracked.alarm)).is_given_up = gives_up;
  }
  const Duration memory = tracked_.size() < kMostTracked ? kRelapse : kWindowLength;
  tracked_.remove_if([&](const Tracked& each) {
    return !each.is_active && window.end - each.alarm.ended > each.patience + memory;
  });
  return events;
}

void Alarms::stop_awaiting(const std::set<Endpoint>& destinations) {
  const auto is_one = [&](const FlowKey& flow) { return destinations.contains(flow.destination); };
  for (Tracked& tracked : tracked_)
    tracked.is_unwanted |= std::erase_if(tracked.awaited, is_one) > 0 && tracked.awaited.empty();
}

std::vector<const Alarm*> Alarms::active() const {
  std::vector<const Alarm*> alarms;
  for (const Tracked& tracked : tracked_) {
    if (tracked.is_active) alarms.push_back(&tracked.alarm);
  }
  return alarms;
}

void Alarms::take(const JudgedWindow& window, WindowSighting seen, std::vector<Pending>& pending,
                  std::vector<AlarmEvent>& events) {
  for (Tracked& tracked : tracked_) {
    if (!tracked.is_active || !is_same_matter(seen, tracked.alarm)) continue;
    if (!is_held(seen.problem)) return extend(tracked, seen);
    // A further stream that goes is news, though the window has it in the same problem.
    WindowSighting known = seen;
    std::erase_if(known.flows,
                  [&](const FlowKey& flow) { return !has_flow_to(tracked.alarm.flows, flow.destination); });
    extend(tracked, known);
    follow_awaited(window, tracked);
    std::erase_if(seen.flows,
                  [&](const FlowKey& flow) { return has_flow_to(known.flows, flow.destination); });
    if (seen.flows.empty()) return;
    seen.where.clear();
  }
  if (is_part_of_an_absence(seen, window.end) || was_reported(seen) || !is_confirmed(seen, pending)) return;
  const auto has_its_cause = [&](const Tracked& each) {
    return each.is_active && each.alarm.problem.cause == seen.problem.cause;
  };
  if (const auto like = std::find_if(tracked_.rbegin(), tracked_.rend(), has_its_cause);
      tracked_.size() >= kMostTracked && like != tracked_.rend())
    return extend(*like, seen);
  Tracked& raised = raise(seen, window.end);
  follow_awaited(window, raised);
  if (!raised.awaited.empty()) word_as_lasting(raised.alarm.problem);
  events.push_back(event_of(AlarmEvent::Kind::raised, window, raised.alarm));
}

// The window that has both ends of an absence shows it again as loss, a restart or the like, and one that has
// neither shows a stream that is missing.
bool Alarms::is_part_of_an_absence(const WindowSighting& seen, Duration now) {
  // A leg that is down is taken for a stream of its own once the window has little of it.
  const auto is_awaited = [&](const FlowKey& flow) {
    return std::ranges::any_of(tracked_, [&](const Tracked& each) {
      return is_absence(each.alarm.problem) && std::ranges::count(each.awaited, flow) > 0;
    });
  };
  if (is_absence(seen.problem)) return std::ranges::all_of(seen.flows, is_awaited);
  if (is_held(seen.problem) || !seen.subject.empty()) return false;
  const auto explains = [&](const Tracked& tracked) {
    const Alarm& alarm = tracked.alarm;
    if (!is_held(alarm.problem) || (!tracked.is_active && now - tracked.last_heard > kLongestWait))
      return false;
    if (!is_absence(alarm.problem) && !cause_explains(alarm.problem.cause, seen.problem.cause)) return false;
    if (seen.is_state)
      return now - alarm.ended <= kWindowLength &&
             (may_follow_from_loss(seen.problem) || !is_absence(alarm.problem));
    return seen.ended > alarm.began && seen.ended <= alarm.ended + kWindowStep + kSameIncident &&
           seen.began <= alarm.ended + kWindowStep &&
           (!is_absence(alarm.problem) || seen.began <= alarm.began + kSameIncident);
  };
  std::vector<FlowKey> unexplained = seen.flows;
  bool is_explained = false;
  for (Tracked& tracked : tracked_) {
    if (!explains(tracked)) continue;
    const auto is_its_own = [&](const FlowKey& flow) {
      return has_flow_to(tracked.alarm.flows, flow.destination);
    };
    if (std::erase_if(unexplained, is_its_own) > 0 && !seen.is_state)
      add_hindsight(tracked.alarm.problem, seen.problem);
    is_explained |=
        !seen.flows.empty() || (seen.problem.cause == "no-stream" && is_absence(tracked.alarm.problem));
  }
  return is_explained && unexplained.empty();
}

// With more or less of its context in view, the same incident may be given another cause.
bool Alarms::was_reported(const WindowSighting& seen) const {
  return !seen.is_state && std::ranges::any_of(tracked_, [&](const Tracked& tracked) {
    const Alarm& alarm = tracked.alarm;
    if (seen.ended > alarm.ended + kSameIncident || seen.ended < alarm.began - kSameIncident) return false;
    const bool shares_rule =
        std::ranges::find_first_of(seen.problem.rules, alarm.problem.rules) != seen.problem.rules.end();
    return is_same_matter(seen, alarm) || (shares_rule && seen.shares_destination(alarm));
  });
}

bool Alarms::is_confirmed(const WindowSighting& seen, std::vector<Pending>& pending) const {
  const auto earlier =
      std::ranges::find_if(pending_, [&](const Pending& each) { return is_same_matter(seen, each.seen); });
  const int windows = (earlier != pending_.end() ? earlier->windows : 0) + 1;
  if (windows < seen.windows_needed) pending.push_back({static_cast<const SeenProblem&>(seen), windows});
  return windows >= seen.windows_needed;
}

Alarms::Tracked& Alarms::raise(const WindowSighting& seen, Duration now) {
  Tracked made{{static_cast<const SeenProblem&>(seen), ++raised_, now}, true, kLeastPatience};
  for (const Tracked& earlier : tracked_) {
    if (earlier.is_active || !is_same_matter(seen, earlier.alarm)) continue;
    made.patience = std::clamp(earlier.patience * kPatienceFactor, made.patience, kMostPatience);
    if (!seen.is_state) leave_out_reported(made.alarm, earlier.alarm);
  }
  if (is_held(seen.problem)) made.awaited = seen.flows;
  if (made.alarm.where.empty()) made.alarm.where = destinations_text(made.alarm.destinations());
  made.last_heard = now;
  return tracked_.emplace_back(std::move(made));
}

void Alarms::extend(Tracked& tracked, const WindowSighting& seen) {
  Alarm& alarm = tracked.alarm;
  alarm.ended = std::max(alarm.ended, seen.ended);
  if (!seen.is_state) add_incidents(alarm.problem, seen.problem.incidents);
  add_rules(alarm.problem, seen.problem.rules);
  alarm.problem.severity = std::max(alarm.problem.severity, seen.problem.severity);
  alarm.problem.effect = std::max(alarm.problem.effect, seen.problem.effect);
  const std::vector<Endpoint> known = alarm.destinations();
  for (const FlowKey& flow : seen.flows) {
    if (!std::ranges::binary_search(known, flow.destination) && alarm.flows.size() < kMostStreams)
      alarm.flows.push_back(flow);
    if (is_held(seen.problem) && !has_flow_to(tracked.awaited, flow.destination))
      tracked.awaited.push_back(flow);
  }
}

void Alarms::follow_awaited(const JudgedWindow& window, Tracked& tracked) {
  const std::vector<StreamResult>& streams = window.result.streams;
  Problem& problem = tracked.alarm.problem;
  std::erase_if(tracked.awaited, [&](const FlowKey& flow) {
    const auto destination = [](const StreamResult& stream) { return stream.flow.destination; };
    for (auto at = std::ranges::lower_bound(streams, flow.destination, {}, destination);
         at != streams.end() && at->flow.destination == flow.destination; ++at) {
      // The legs of a pair may have the same destination.
      if (!is_arriving(*at, window.result) ||
          (problem.cause == kLegDown && at->flow.source.address != flow.source.address))
        continue;
      tracked.last_heard = window.end;
      if (problem.cause != kCaptionOutage || has_captions_now(*at)) return true;
    }
    return false;
  });
  if (tracked.awaited.empty()) return;
  if (!problem.incidents.empty())
    problem.incidents.back().length =
        std::max(problem.incidents.back().length, window.time - problem.incidents.back().time);
  tracked.alarm.ended = window.end;
}

}  // namespace ancscope
