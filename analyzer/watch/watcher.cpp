#include "analyzer/watch/watcher.hpp"

#include "analyzer/capture/feeder.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

constexpr std::string_view kOverloaded = "too-much-to-watch";

Settings for_windows(Settings settings) {
  settings.plots = false;
  // A window is too short for a second thread to pay.
  settings.payload_thread = false;
  return settings;
}

// The window has packets from before the SDP changed, which need not fit it.
void await_packets_of_new_sdp(std::vector<WindowSighting>& sightings) {
  for (WindowSighting& seen : sightings) {
    if (std::ranges::any_of(seen.problem.rules, [](Rule rule) { return info(rule).family == Family::match; }))
      seen.windows_needed = static_cast<int>(kWindowLength / kWindowStep) + 1;
  }
}

}  // namespace

bool ends_in_silence(const PacketHistory& history, Duration end) {
  const auto after = history.from(end + 1ns);
  return after == history.packets().begin() || end - std::prev(after)->at > kSettling;
}

Watcher::Watcher(Settings settings, std::vector<WatchListener*> listeners)
    : settings_(for_windows(std::move(settings))), listeners_(std::move(listeners)) {
  for (const WatchListener* listener : listeners_)
    history_length_ = std::max(history_length_, listener->history_needed());
}

void Watcher::add(KeptPacket packet) {
  advance(packet.at);
  packet.at = now_;
  CapturedFrame& frame = packet.frame;
  if (packet.dropped > 0) troubles_.note_dropped(packet);
  const Carries carries = parse_frame(frame.link, frame.bytes, datagram_);
  if (!frame.damaged && signalling_in(carries, datagram_) == Signalling::sap)
    announcements_.add(frame, datagram_, now_);
  const std::size_t kept = thinner_.bytes_to_keep(frame, carries, datagram_);
  if (kept == 0) return;
  frame.sent_size = std::max(frame.sent_size, static_cast<std::uint32_t>(frame.bytes.size()));
  frame.bytes = frame.bytes.first(kept);
  history_.add(packet);
}

void Watcher::advance(Duration at) {
  now_ = std::max(now_, at);
  for (; next_end_ <= now_; next_end_ += kWindowStep) judge(next_end_, false);
}

void Watcher::finish() { judge(now_, true); }

void Watcher::judge(Duration end, bool is_last) {
  WatchWindow window{end - kWindowLength, end, history_.capture_time(end), settled_, settled_, is_last};
  const auto unsettled = is_last ? history_.packets().end() : history_.from(end - kSettling);
  if (unsettled != history_.packets().begin()) settled_ = window.settled = std::prev(unsettled)->frame.number;
  const Result result = result_of(window);
  const JudgedWindow judged{window, result, history_};
  std::vector<WindowSighting> sightings = sightings_in(judged);
  silences_.add_sightings(judged, sightings);
  troubles_.revise(judged, sightings);
  silences_.restart_where_blind(troubles_, end);
  if (sdp_changed_at_ > 0ns && sdp_changed_at_ > window.start) await_packets_of_new_sdp(sightings);
  for (const AlarmEvent& event : alarms_.update(judged, sightings)) {
    for (WatchListener* listener : listeners_) listener->alarm(event);
  }
  for (const Alarm* alarm : alarms_.active()) {
    const Problem::Effect effect = alarm->problem.effect;
    if (effect != Problem::Effect::none)
      verdict_ = std::max(verdict_, effect == Problem::Effect::fails ? Verdict::fail : Verdict::incomplete);
  }
  for (WatchListener* listener : listeners_) listener->judged(judged, *this);
  // The last window may end at any time from now on.
  history_.forget_before(end - history_length_);
  announcements_.expire(end);
  thinner_.begin_period();
}

Result Watcher::result_of(const WatchWindow& window) {
  Engine::Observers observers;
  for (WatchListener* listener : listeners_) {
    if (Observer* observer = listener->observer_for(window)) observers.packets = observer;
  }
  try {
    Engine engine(settings_, observers);
    for (const CapturedFrame& frame : announcements_.before(window.start)) engine.overhear(frame);
    for (auto packet = history_.from(window.start); packet != history_.packets().end(); ++packet)
      engine.feed(packet->frame);
    if (ends_in_silence(history_, window.end) && window.end > 0ns)
      engine.feed(history_.end_marker(window.end));
    Feeder feeder(engine);
    for (const RecordingFault& fault : std::exchange(faults_, {})) feeder.note(fault);
    Result result = engine.finish();
    troubles_.end(kOverloaded, "");
    return result;
  } catch (const CaptureError& error) {
    troubles_.begin({.cause = kOverloaded,
                     .headline = "Nothing can be judged, because there is too much to follow.",
                     .evidence = as_sentence(error.what()),
                     .next_step = "Give this host fewer streams to watch."});
    return {};
  }
}

}  // namespace ancscope
