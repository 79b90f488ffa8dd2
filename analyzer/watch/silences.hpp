// The expectations of a profile that reach further back than a window: that a channel shows text at least so
// often, and that a type is carried at all. The engine of each window is given the rest.
#pragma once

#include <map>

#include "analyzer/watch/own_troubles.hpp"
#include "rules/settings.hpp"

namespace ancscope {

class Silences {
 public:
  // Takes those expectations out of the settings' profile. The settings must outlive it.
  explicit Silences(Settings& settings);

  void add_sightings(const JudgedWindow& window, std::vector<WindowSighting>& sightings);
  // Text may have come while an interface was down, so the silences of its streams count from now.
  void restart_where_blind(const OwnTroubles& troubles, Duration now);

 private:
  struct Expected {
    Endpoint stream;
    // One of these two.
    std::optional<Channel> channel;
    ContentType type;
    // With none, it need only come once.
    std::optional<Duration> limit;
  };

  // Of one expectation on one destination.
  struct Watched {
    FlowKey flow;
    // The last packet that had it or, until one does, the stream's first.
    Incident last;
    Duration last_at{};
    bool has_come = false;
    bool has_loss = false;
  };

  void follow(const JudgedWindow& window, const Expected& expected, const StreamResult& stream,
              Watched& watched, std::vector<WindowSighting>& sightings) const;
  void add_if_too_long(const Expected& expected, const Watched& watched, Duration until, bool is_over,
                       std::vector<WindowSighting>& sightings) const;

  const Settings& settings_;
  std::vector<Expected> expected_;
  // By the place of the expectation, and the destination.
  std::map<std::pair<std::size_t, Endpoint>, Watched> watched_;
};

}  // namespace ancscope
