// What goes wrong while a stream is sent, said as it happens, and the report at the end.
#pragma once

#include <set>

#include "analyzer/generate/send/routing.hpp"

namespace ancscope {

class SendLog {
 public:
  explicit SendLog(const LegInterfaces& interfaces);

  void notice(const Mishap& mishap);
  // Says which links went down or came back.
  void look_at_links();
  bool lost_an_interface() const { return lost_an_interface_; }

  // Whether the stream left this host as it was made.
  bool all_was_well(const PlayTally& tally) const { return shortcomings(tally).empty(); }
  std::string report(const PlayTally& tally, Duration elapsed) const;

 private:
  struct Link {
    SendingInterface interface;
    bool up = true;
    bool was_down = false;
  };

  std::vector<std::string> shortcomings(const PlayTally& tally) const;

  std::vector<Link> links_;
  bool lost_an_interface_ = false;
  // What may happen to every packet is said only once.
  bool told_of_window_ = false;
  std::set<std::pair<const Outlet*, int>> told_errors_;
};

}  // namespace ancscope
