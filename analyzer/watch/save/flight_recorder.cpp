#include "analyzer/watch/save/flight_recorder.hpp"

#include "analyzer/capture/supply.hpp"

namespace ancscope {
namespace {

constexpr std::string_view kSaveFailed = "save-failed", kSaveTooLarge = "save-too-large",
                           kSaveSkipped = "save-skipped";
// Alarms that are raised within this of the first share its file.
constexpr Duration kRaisedTogether = 4s;
constexpr Duration kSaveRetryInterval = 10s;
// All packets are held in memory for as long as a silence may last, up to this.
constexpr Duration kLongestSavedSilence = 120s;

Duration look_back_for(const Profile& profile) {
  Duration longest = kWindowLength;
  for (const Expectation& each : profile.expectations) {
    if (each.max_silence && *each.max_silence <= kLongestSavedSilence)
      longest = std::max(longest, *each.max_silence + kWindowStep);
  }
  return kSavedBefore + longest;
}

// A trouble of the watching itself, such as a full disk, is in no packet.
bool shows_in_packets(const Problem& problem) {
  static const std::vector<KnownCause> known = known_causes();
  return !problem.rules.empty() || std::ranges::count(known, problem.cause, &KnownCause::id) > 0;
}

Duration end_of_clip_for(const Alarm& alarm) {
  return std::max(std::min(alarm.ended, alarm.raised_at) + kSavedAfter, alarm.raised_at);
}

void report_passing(OwnTrouble trouble, OwnTroubles& troubles) {
  const std::string_view cause = trouble.cause;
  const std::string subject = trouble.subject;
  troubles.begin(std::move(trouble));
  troubles.end(cause, subject);
}

}  // namespace

FlightRecorder::FlightRecorder(const Arguments& arguments, const Settings& settings)
    : input_(arguments.captures.empty()                         ? Input::interfaces
             : std::ranges::any_of(arguments.captures, is_pipe) ? Input::pipe
                                                                : Input::files),
      look_back_(look_back_for(settings.profile)),
      saver_(arguments, settings) {}

FlightRecorder::~FlightRecorder() {
  for (Gathering& gathering : gatherings_) {
    gathering.clip.until = gathering.reached;
    queue_.put(std::move(gathering.clip));
  }
}

void FlightRecorder::alarm(const AlarmEvent& event) {
  if (event.kind == AlarmEvent::Kind::raised && shows_in_packets(event.alarm.problem))
    raised_.push_back(event);
}

void FlightRecorder::judged(const JudgedWindow& window, Watcher& watcher) {
  if (!raised_.empty()) begin_clip(window, watcher);
  for (auto at = gatherings_.begin(); at != gatherings_.end();) {
    gather(window, watcher, *at);
    const bool is_whole = at->reached >= at->clip.until;
    if (is_whole) hand_over(std::move(at->clip), watcher.troubles());
    at = is_whole ? gatherings_.erase(at) : std::next(at);
  }
  if (window.is_last) queue_.wait_until_idle();
  if (window.end >= next_retry_ || window.is_last) {
    queue_.retry();
    next_retry_ = window.end + kSaveRetryInterval;
  }
  if (input_ == Input::files || window.is_last) queue_.wait_until_idle();
  for (const SaveOutcome& outcome : queue_.take_outcomes()) report(outcome, watcher.troubles());
}

void FlightRecorder::begin_clip(const JudgedWindow& window, const Watcher& watcher) {
  Duration from = window.end;
  for (const AlarmEvent& event : raised_) from = std::min(from, event.alarm.began - kSavedBefore);
  from = std::max({from, window.end - look_back_, Duration{}});
  const Clip* latest = gatherings_.empty() ? nullptr : &gatherings_.back().clip;
  if (latest == nullptr || from < latest->from || window.end - latest->alarms.front().at > kRaisedTogether) {
    Clip& fresh =
        gatherings_.emplace_back(Gathering{{.from = from, .sdp = watcher.settings().sdp}, from}).clip;
    fresh.packets.set_clock(window.history.capture_time(0ns));
    for (const CapturedFrame& frame : watcher.announcements().before(from)) fresh.announcements.add({frame});
  }
  Clip& clip = gatherings_.back().clip;
  for (AlarmEvent& event : std::exchange(raised_, {})) {
    clip.until = std::max(clip.until, end_of_clip_for(event.alarm));
    clip.alarms.push_back(std::move(event));
  }
}

void FlightRecorder::gather(const JudgedWindow& window, const Watcher& watcher, Gathering& gathering) {
  Clip& clip = gathering.clip;
  for (const Alarm* alarm : watcher.alarms().active()) {
    const auto is_it = [&](const AlarmEvent& event) { return event.alarm.id == alarm->id; };
    if (std::ranges::any_of(clip.alarms, is_it)) clip.until = std::max(clip.until, end_of_clip_for(*alarm));
  }
  if (window.is_last) clip.until = std::min(clip.until, window.end);
  const Duration reached = std::min(clip.until, window.end);
  const auto end = window.history.from(window.is_last ? reached + 1ns : reached);
  for (auto packet = window.history.from(gathering.reached); packet < end; ++packet) {
    clip.packets.add(*packet);
    clip.size += sizeof(KeptPacket) + packet->frame.bytes.size();
  }
  gathering.reached = reached;
}

void FlightRecorder::hand_over(Clip clip, OwnTroubles& troubles) {
  if (input_ != Input::interfaces && queue_.is_full()) queue_.wait_until_idle();
  if (!queue_.is_full()) return queue_.put(std::move(clip));
  report_passing(
      {kSaveSkipped, saver_.folder(), fmt::format("The packets of {} were not saved.", alarms_text(clip)),
       "Earlier incidents were still waiting to be written.",
       "Give --save a faster disk, or mend what raises so many alarms."},
      troubles);
}

void FlightRecorder::report(const SaveOutcome& outcome, OwnTroubles& troubles) const {
  const std::string& folder = saver_.folder();
  if (outcome.kind == SaveOutcome::Kind::failed)
    return troubles.begin(
        {kSaveFailed, folder, "Incidents cannot be saved.", outcome.why,
         "See that the folder is there, and that its disk has room. The watching goes on, and "
         "the first incident is saved when it can be."});
  if (outcome.kind == SaveOutcome::Kind::saved) return troubles.end(kSaveFailed, folder);
  report_passing(
      {kSaveTooLarge, folder, "An incident is too large to be saved.", outcome.why, "Raise --save-limit."},
      troubles);
}

}  // namespace ancscope
