#include "analyzer/watch/status/status_keeper.hpp"

#include "analyzer/watch/alarm_log.hpp"
#include "reports/phrases.hpp"
#include "reports/problem_phrases.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kMostStatusEvents = 20;
// Four times the longest that either standard lets a sender be silent.
constexpr Duration kDownAfter = 2s;

AlarmKind alarm_kind_of(const Problem& problem) { return {problem.cause, problem.owner, problem.severity}; }

std::string window_end_text(const JudgedWindow& window, const TimeZone& zone) {
  const UtcTime time = utc_or_host_time(window.result.clock.utc_at(window.time), window.time);
  return fmt::format("{} {} {}", date_text(time, zone), time_of_day_text(time, zone, 0), zone.name_at(time));
}

}  // namespace

StatusKeeper::StatusKeeper(const Settings& settings) {
  settings_.charset = settings.charset;
  settings_.time_zone = settings.time_zone;
}

Observer* StatusKeeper::observer_for(const WatchWindow& window) {
  settled_ = window.settled;
  return this;
}

void StatusKeeper::packet(const StreamPacket& packet) {
  if (packet.stream >= heard_.size()) heard_.resize(packet.stream + std::size_t{1});
  Heard& heard = heard_[packet.stream];
  const PacketNumber number = packet.frame.number;
  if (std::exchange(heard.last, number) == 0) {
    heard.followed = follow(packet.datagram.flow.destination);
    if (heard.followed != nullptr) heard.counted_until = heard.followed->counted_until;
  }
  if (heard.followed == nullptr) return;
  const bool is_new = number > heard.counted_until && number <= settled_;
  heard.count.add(packet, is_new);
  if (is_new) heard.batch.add(packet);
}

void StatusKeeper::alarm(const AlarmEvent& event) {
  if (event.kind == AlarmEvent::Kind::raised) ++raised_[alarm_kind_of(event.alarm.problem)];
  events_.push_front(alarm_text(event, settings_.time_zone));
  if (events_.size() > kMostStatusEvents) events_.pop_back();
}

void StatusKeeper::judged(const JudgedWindow& window, Watcher& watcher) {
  WatchStatus status{.windows = status_->windows + 1,
                     .judged_at = std::chrono::system_clock::now().time_since_epoch(),
                     .time = window_end_text(window, settings_.time_zone),
                     .raised = raised_,
                     .events = {events_.begin(), events_.end()},
                     .dropped = watcher.troubles().dropped()};
  // What this host drops is no stream's loss. The gap that it leaves may settle a window later.
  if (status.dropped != status_->dropped) last_drop_ = window.end;
  const bool counts_loss = !last_drop_ || window.end - *last_drop_ > kWindowStep;

  for (auto& [destination, followed] : followed_) {
    followed.is_wanted = false;
    followed.status.health = StreamHealth::ok;
    followed.status.margin.reset();
  }
  for (const StreamResult& stream : window.result.streams) take_stream(stream, window, counts_loss);
  heard_.clear();
  for (const Alarm* alarm : watcher.alarms().active())
    status.alarms.push_back(take_alarm(*alarm, window.end));
  std::ranges::stable_sort(status.alarms, std::greater{},
                           [](const AlarmStatus& alarm) { return alarm.kind.severity; });
  status.streams = take_stock(window);
  status.streams_left_out = std::exchange(left_out_, {}).size();
  status_ = std::make_shared<const WatchStatus>(std::move(status));
}

StatusKeeper::Followed* StatusKeeper::follow(const Endpoint& destination) {
  if (followed_.size() >= kMostDestinations && !followed_.contains(destination)) {
    left_out_.insert(destination);
    return nullptr;
  }
  Followed& followed = followed_[destination];
  followed.status.destination = destination;
  return &followed;
}

void StatusKeeper::take_stream(const StreamResult& stream, const JudgedWindow& window, bool counts_loss) {
  if (stream.id >= heard_.size() || heard_[stream.id].followed == nullptr) return;
  const Heard& heard = heard_[stream.id];
  Followed& followed = *heard.followed;
  StreamStatus& status = followed.status;
  followed.is_wanted = true;
  followed.counted_until = window.settled;
  status.packets += heard.count.packets();
  if (!followed.content) followed.content = std::make_unique<LatestContent>(settings_);
  followed.content->add(stream.flow, heard.batch);
  // The engine knows of gaps that are no loss, as when a destination is switched away and back.
  if (counts_loss) status.lost += std::min(heard.count.lost(), stream.lost);
  if (stream.timing.judged > 0 && !stream.timing.margin.empty())
    status.margin = std::min(status.margin.value_or(Duration::max()), Duration{stream.timing.margin.low});
  const Duration last = window.history.time_of(heard.last);
  if (followed.last_heard && last <= *followed.last_heard) return;
  followed.last_heard = last;
  status.sender = stream.flow.source.address;
  status.format = format_text(stream);
}

AlarmStatus StatusKeeper::take_alarm(const Alarm& alarm, Duration now) {
  const Problem& problem = alarm.problem;
  AlarmStatus status{alarm.id,    alarm_kind_of(problem), alarm.destinations(), problem.headline,
                     alarm.where, problem.next_step,      now - alarm.raised_at};
  const StreamHealth health =
      problem.severity == Severity::error ? StreamHealth::error : StreamHealth::warning;
  for (const Endpoint& destination : status.destinations) {
    Followed* followed = follow(destination);
    if (followed == nullptr) continue;
    followed->is_wanted = true;
    followed->status.health = std::max(followed->status.health, health);
  }
  return status;
}

std::vector<StreamStatus> StatusKeeper::take_stock(const JudgedWindow& window) {
  std::erase_if(followed_, [](const auto& entry) { return !entry.second.is_wanted; });
  std::vector<StreamStatus> streams;
  streams.reserve(followed_.size());
  for (auto& [destination, followed] : followed_) {
    StreamStatus& status = followed.status;
    if (followed.content) {
      status.timecode = followed.content->timecode();
      status.caption = followed.content->caption();
    }
    if (!followed.last_heard || window.end - *followed.last_heard > kDownAfter) {
      status.health = StreamHealth::down;
      status.margin.reset();
    }
    streams.push_back(status);
  }
  std::ranges::stable_sort(streams, std::greater{}, &StreamStatus::health);
  return streams;
}

}  // namespace ancscope
