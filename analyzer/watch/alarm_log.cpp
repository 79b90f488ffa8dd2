#include "analyzer/watch/alarm_log.hpp"

#include <cstring>

#include "analyzer/output.hpp"
#include "core/text.hpp"
#include "platform/files.hpp"
#include "reports/json_parts.hpp"
#include "reports/problem_phrases.hpp"

namespace ancscope {
namespace {

constexpr std::string_view kLogUnwritable = "log-unwritable";
// While the disk is full, so much of the log is kept for when it is not.
constexpr std::size_t kMostWaitingLog = std::size_t{4} << 20;

// A string in JSON has no line end of its own, so each that there is, is layout.
std::string on_one_line(std::string_view json) {
  std::string line;
  for (const std::string_view part : split(json, '\n')) line += trim(part);
  return line;
}

}  // namespace

std::string alarm_json(const AlarmEvent& event) {
  JsonParts json;
  json.object([&] {
    json.member("event", to_text(event.kind));
    json.nanoseconds("time", event.time.time_since_epoch());
    json.member("utc", only_if(event.utc.has_value(), iso_8601_text(event.utc.value_or(UtcTime{}))));
    json.member("alarm", event.alarm.id);
    if (event.kind == AlarmEvent::Kind::cleared) json.member("given_up", event.is_given_up);
    json.key("problem").object([&] { json.write_problem(event.alarm.problem, event.alarm.destinations()); });
  });
  return on_one_line(json.finish());
}

std::string alarm_text(const AlarmEvent& event, const TimeZone& zone) {
  const Alarm& alarm = event.alarm;
  const Problem& problem = alarm.problem;
  const UtcTime time = utc_or_host_time(event.utc, event.time);
  const std::string lead =
      fmt::format("{} {} {} {:<7} #{}", date_text(time, zone), time_of_day_text(time, zone, 1),
                  zone.name_at(time), upper(to_text(event.kind)), alarm.id);
  const std::string where = alarm.where.empty() ? "" : " Where: " + alarm.where + ".";
  if (event.is_given_up)
    return printable(fmt::format("{} No longer waited for: {}{}", lead, problem.headline, where));
  if (event.kind == AlarmEvent::Kind::cleared) {
    const std::uint64_t times = problem.incidents.size() + problem.incidents_omitted;
    const Duration length = times == 1 && !problem.is_standing
                                ? std::max(problem.incidents.front().length, alarm.ended - alarm.began)
                                : alarm.ended - alarm.began;
    const std::string extent = times > 1
                                   ? fmt::format("It happened {} times in {}", times, rough_text(length))
                               : length < 1s ? "It has not happened again"
                                             : "It lasted about " + rough_text(length);
    return printable(fmt::format("{} {}. It was: {}{}", lead, extent, problem.headline, where));
  }
  const std::string when =
      problem.incidents.empty() ? "" : " When: " + incident_text(problem.incidents.front(), zone) + ".";
  return printable(fmt::format("{} {}: {}{}{} Look at: {}. Next: {}", lead,
                               problem.severity == Severity::error ? "Error" : "Warning", problem.headline,
                               where, when, owner_text(problem.owner), problem.next_step));
}

AlarmLog::AlarmLog(std::string path) : path_(std::move(path)) {
  if (path_ != "-" && !write_waiting()) throw InputError(path_, std::strerror(errno));
}

void AlarmLog::alarm(const AlarmEvent& event) {
  const std::string line = alarm_json(event) + "\n";
  if (path_ == "-") return write_output(path_, line);
  if (waiting_.size() < kMostWaitingLog) waiting_ += line;
}

void AlarmLog::judged(const JudgedWindow& /*window*/, Watcher& watcher) {
  if (waiting_.empty()) return;
  if (write_waiting()) return watcher.troubles().end(kLogUnwritable, path_);
  watcher.troubles().begin(
      {kLogUnwritable, path_, "The log cannot be written.", as_sentence(std::strerror(errno)),
       "Make room on its disk. The watching goes on, and the lines are written when they can be."});
}

// It is opened anew each time, so that it can be rotated by renaming it.
bool AlarmLog::write_waiting() {
  std::FILE* file = open_file(path_, Access::append);
  if (file == nullptr) return false;
  // With no buffer, the count is of what reached the file, so a line that a full disk cuts goes on where it
  // was cut.
  std::setvbuf(file, nullptr, _IONBF, 0);
  waiting_.erase(0, std::fwrite(waiting_.data(), 1, waiting_.size(), file));
  const int error = errno;
  std::fclose(file);
  errno = error;
  return waiting_.empty();
}

void AlarmLines::alarm(const AlarmEvent& event) { write_output("-", alarm_text(event, zone_) + "\n"); }

}  // namespace ancscope
