// Alarms as lines: of JSON for programs, and of text for people.
#pragma once

#include "analyzer/watch/watcher.hpp"

namespace ancscope {

// Neither has a line end.
std::string alarm_json(const AlarmEvent& event);
std::string alarm_text(const AlarmEvent& event, const TimeZone& zone);

class AlarmLog final : public WatchListener {
 public:
  // It is added to. "-" is standard output. Throws InputError.
  explicit AlarmLog(std::string path);

  // Throws InputError if standard output is gone. A file that cannot be written is a trouble of the watcher's
  // own.
  void alarm(const AlarmEvent& event) override;
  void judged(const JudgedWindow& window, Watcher& watcher) override;

 private:
  bool write_waiting();

  std::string path_;
  // Lines that the file has not taken yet.
  std::string waiting_;
};

class AlarmLines final : public WatchListener {
 public:
  explicit AlarmLines(TimeZone zone) : zone_(std::move(zone)) {}

  void alarm(const AlarmEvent& event) override;

 private:
  TimeZone zone_;
};

}  // namespace ancscope
