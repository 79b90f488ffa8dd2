// `ancscope watch`.
#include "analyzer/output.hpp"
#include "analyzer/watch/alarm_log.hpp"
#include "analyzer/watch/recorded_source.hpp"
#include "analyzer/watch/save/flight_recorder.hpp"

namespace ancscope {

int run_watch(const Arguments& arguments) {
  const Arguments::Watch& options = arguments.watch;
  if (arguments.captures.empty() == arguments.interfaces.empty())
    throw InputError("watch needs either --interface or a capture. See 'ancscope watch --help'");
  Settings settings = make_settings(arguments);
  refuse_overwriting({options.log}, inputs_of(arguments, settings));

  std::vector<WatchListener*> listeners;
  std::optional<AlarmLog> log;
  if (!options.log.empty()) listeners.push_back(&log.emplace(options.log));
  AlarmLines lines(settings.time_zone);
  if (options.log != "-") listeners.push_back(&lines);
  std::optional<FlightRecorder> recorder;
  if (!options.save.empty()) listeners.push_back(&recorder.emplace(arguments, settings));
  if (!recorder && !options.save_limit.empty())
    throw InputError("--save-limit has no meaning without --save");

  Watcher watcher(std::move(settings), listeners);
  watch_recording(arguments, watcher);
  watcher.finish();
  return exit_code(watcher.verdict());
}

}  // namespace ancscope
