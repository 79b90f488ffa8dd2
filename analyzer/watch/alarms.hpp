// From what each window shows to alarms, each of which is raised once and cleared when it ends.
//
// An alarm is one cause on some streams. It is cleared when it has been quiet for a while, and that while
// grows each time that it comes back soon, so that a fault which flaps ends as one alarm. What is absent
// drops out of the windows, so an alarm about an absence is held until a window shows that it is back.
#pragma once

#include <list>
#include <set>

#include "analyzer/watch/sightings.hpp"

namespace ancscope {

class Alarms {
 public:
  // Returns the events of that window, with those that are raised first.
  std::vector<AlarmEvent> update(const JudgedWindow& window, const std::vector<WindowSighting>& sightings);

  // Alarms that are held only for these streams are given up at the next update.
  void stop_awaiting(const std::set<Endpoint>& destinations);

  // In the order in which they were raised. They last until the next update.
  std::vector<const Alarm*> active() const;

 private:
  struct Tracked {
    Alarm alarm;
    bool is_active = true;
    // How long it must be quiet to be cleared.
    Duration patience{};
    // The streams that it is waiting for, and when one of those last had packets.
    std::vector<FlowKey> awaited;
    Duration last_heard{};
    bool is_unwanted = false;
  };

  struct Pending {
    SeenProblem seen;
    int windows = 0;
  };

  void take(const JudgedWindow& window, WindowSighting seen, std::vector<Pending>& pending,
            std::vector<AlarmEvent>& events);
  bool is_part_of_an_absence(const WindowSighting& seen, Duration now);
  bool was_reported(const WindowSighting& seen) const;
  bool is_confirmed(const WindowSighting& seen, std::vector<Pending>& pending) const;
  Tracked& raise(const WindowSighting& seen, Duration now);
  static void extend(Tracked& tracked, const WindowSighting& seen);
  static void follow_awaited(const JudgedWindow& window, Tracked& tracked);

  // Those that were cleared stay for a while, so that nothing is raised twice.
  std::list<Tracked> tracked_;
  // Seen in the window before, but not yet in enough windows.
  std::vector<Pending> pending_;
  std::uint64_t raised_ = 0;
};

}  // namespace ancscope
