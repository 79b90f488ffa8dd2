// What goes wrong with the watching itself. It is reported as its own, and what it could have caused is not
// held against any sender.
#pragma once

#include <map>
#include <set>

#include "analyzer/watch/sightings.hpp"

namespace ancscope {

struct OwnTrouble {
  // A stable id, such as "interface-down". It is a whole string literal.
  std::string_view cause;
  // What it is about, such as the interface's name.
  std::string subject;
  std::string headline;
  std::string evidence;
  std::string next_step;
  // Nothing can be captured on this one of CapturedFrame::interface.
  std::optional<std::uint32_t> blind_interface;
};

class OwnTroubles {
 public:
  // It holds until end() is called with its cause and subject. At least one window reports it, however brief
  // it is.
  void begin(OwnTrouble trouble);
  void end(std::string_view cause, const std::string& subject);
  void note_dropped(const KeptPacket& next_packet);
  // Nothing is reported of these streams by a window that has that time in it, or comes before.
  void note_left(const std::set<Endpoint>& destinations, Duration at);

  // Takes out the sightings that a trouble could have caused, and adds the troubles.
  void revise(const JudgedWindow& window, std::vector<WindowSighting>& sightings);

  // The interface that its packets came on was down during the last window.
  bool is_blind_to(const Endpoint& destination) const;
  // Since the watching began.
  std::uint64_t dropped() const { return dropped_; }

 private:
  struct Standing {
    OwnTrouble trouble;
    bool has_ended = false;
  };

  struct LastSeen {
    std::uint32_t interface = 0;
    Duration at{};
  };

  void note_interfaces(const JudgedWindow& window);
  void leave_out_left(const JudgedWindow& window, std::vector<WindowSighting>& sightings);
  bool could_have_caused(const WindowSighting& seen, Duration now) const;
  bool is_blind_to(const WindowSighting& seen) const;
  void add_drops(const JudgedWindow& window, std::vector<WindowSighting>& sightings);

  std::map<std::pair<std::string_view, std::string>, Standing> standing_;
  // By interface: when it was last blind.
  std::map<std::uint32_t, Duration> blind_until_;
  // By destination.
  std::map<Endpoint, LastSeen> streams_;
  std::map<Endpoint, Duration> left_;
  std::uint64_t dropped_ = 0;
  std::uint64_t dropped_reported_ = 0;
  std::optional<Duration> last_drop_;
  Incident drops_;
};

}  // namespace ancscope
