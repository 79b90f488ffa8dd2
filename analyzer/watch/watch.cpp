// `ancscope watch`.
#include "analyzer/output.hpp"
#include "analyzer/watch/alarm_log.hpp"
#include "analyzer/watch/live/live_source.hpp"
#include "analyzer/watch/recorded_source.hpp"
#include "analyzer/watch/save/flight_recorder.hpp"
#include "analyzer/watch/source_options.hpp"
#include "analyzer/watch/status/status_outputs.hpp"

namespace ancscope {

int run_watch(const Arguments& arguments) {
  const Arguments::Watch& options = arguments.watch;
  check_source_options(arguments);
  const bool is_live = !arguments.interfaces.empty();
  Settings settings = is_live ? make_live_settings(arguments) : make_settings(arguments);
  refuse_overwriting({options.log}, inputs_of(arguments, settings));

  std::vector<WatchListener*> listeners;
  std::optional<AlarmLog> log;
  if (!options.log.empty()) listeners.push_back(&log.emplace(options.log));
  std::optional<FlightRecorder> recorder;
  if (!options.save.empty()) listeners.push_back(&recorder.emplace(arguments, settings));
  if (!recorder && !options.save_limit.empty())
    throw InputError("--save-limit has no meaning without --save");
  StatusOutputs status(options, settings);
  listeners.push_back(&status);

  Watcher watcher(std::move(settings), listeners);
  (is_live ? watch_interfaces : watch_recording)(arguments, watcher);
  watcher.finish();
  return is_live ? 0 : exit_code(watcher.verdict());
}

}  // namespace ancscope
