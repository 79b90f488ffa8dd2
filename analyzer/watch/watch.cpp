// `ancscope watch`.
#include "analyzer/output.hpp"
#include "analyzer/watch/alarm_log.hpp"
#include "analyzer/watch/recorded_source.hpp"
#include "analyzer/watch/status/status_outputs.hpp"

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
  StatusOutputs status(options, settings);
  listeners.push_back(&status);

  Watcher watcher(std::move(settings), listeners);
  watch_recording(arguments, watcher);
  watcher.finish();
  return exit_code(watcher.verdict());
}

}  // namespace ancscope
