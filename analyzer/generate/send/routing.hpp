// Which interface and socket each generated packet leaves by. Nothing leaves that is not in routes().
#pragma once

#include <map>

#include "analyzer/generate/send/player.hpp"
#include "synth/recipe.hpp"

namespace ancscope {

// One interface for each leg, or one for both.
using LegInterfaces = std::vector<SendingInterface>;

// Makes each source the address of its leg's interface, where that has one.
void take_sources_from(const LegInterfaces& interfaces, synth::Recipe& recipe);

class Routing {
 public:
  struct Route {
    FlowKey flow;
    SendingInterface interface;
    bool is_anc = false;
  };

  // `prepared` is `asked` with what a variation added. Throws InputError.
  Routing(const LegInterfaces& interfaces, const synth::Recipe& asked, const synth::Recipe& prepared,
          int ttl);

  const std::vector<Route>& routes() const { return routes_; }
  // Throws InputError if it is on no route.
  Departure departure_of(const synth::Packet& packet);

 private:
  const Outlet& outlet_of(const FlowKey& flow, const SendingInterface& interface);

  int ttl_;
  Duration half_window_;
  std::vector<Route> routes_;
  std::map<FlowKey, Outlet> outlets_;
};

}  // namespace ancscope
