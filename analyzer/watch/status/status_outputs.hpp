// What `watch` shows of itself: the table or a line for each event, and with --listen the server.
#pragma once

#include "analyzer/commands.hpp"
#include "analyzer/watch/alarm_log.hpp"
#include "analyzer/watch/status/live_table.hpp"
#include "analyzer/watch/status/server.hpp"
#include "analyzer/watch/status/status_keeper.hpp"

namespace ancscope {

// "[ADDRESS:]PORT". Throws InputError.
Endpoint parse_listen_address(std::string_view text);

class StatusOutputs final : public WatchListener {
 public:
  // Starts the server, and says where it is. Throws InputError.
  StatusOutputs(const Arguments::Watch& options, const Settings& settings);

  Observer* observer_for(const WatchWindow& window) override;
  void alarm(const AlarmEvent& event) override;
  void judged(const JudgedWindow& window, Watcher& watcher) override;

 private:
  TimeZone zone_;
  std::optional<AlarmLines> lines_;
  std::optional<LiveTable> table_;
  std::unique_ptr<StatusServer> server_;
  // Only for a table or a server.
  std::optional<StatusKeeper> keeper_;
};

}  // namespace ancscope
