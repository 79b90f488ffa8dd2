#include "analyzer/generate/send/routing.hpp"

#include <fmt/format.h>

#include "core/error.hpp"

namespace ancscope {
namespace {

const SendingInterface& interface_of_leg(const LegInterfaces& interfaces, std::size_t leg) {
  return interfaces.at(std::min(leg, interfaces.size() - 1));
}

[[noreturn]] void refuse_stray(const FlowKey& flow) {
  throw InputError(fmt::format(
      "this stream has packets from {} to {}, and --send uses only the interface's own address and the "
      "destinations that were asked for. Write a capture with --out instead",
      to_text(flow.source.address), to_text(flow.destination)));
}

// A variation may change a port, but must not choose an address that could be in use.
bool was_asked_for(const IpAddress& destination, const synth::Recipe& asked) {
  // 233.252.0.0/24 (RFC 6676).
  if (destination.is_v4() && destination.last32() >> 8 == 0xE9FC00) return true;
  const auto names_it = [&](const FlowKey& flow) { return flow.destination.address == destination; };
  return std::ranges::any_of(asked.anc_legs, names_it) || std::ranges::any_of(asked.fmx_legs, names_it);
}

void require_sendable(const Routing::Route& route, const synth::Recipe& asked) {
  const IpAddress& destination = route.flow.destination.address;
  const std::optional<IpAddress> source = route.interface.source_for(destination);
  if (!source)
    throw InputError(route.interface.name,
                     fmt::format("it has no IPv{} address to send from", destination.is_v4() ? 4 : 6));
  if (*source != route.flow.source.address || !was_asked_for(destination, asked)) refuse_stray(route.flow);
}

}  // namespace

void take_sources_from(const LegInterfaces& interfaces, synth::Recipe& recipe) {
  for (synth::Legs* legs : {&recipe.anc_legs, &recipe.fmx_legs}) {
    for (std::size_t leg = 0; leg < legs->size(); ++leg) {
      FlowKey& flow = legs->at(leg);
      if (const auto own = interface_of_leg(interfaces, leg).source_for(flow.destination.address))
        flow.source.address = *own;
    }
  }
}

Routing::Routing(const LegInterfaces& interfaces, const synth::Recipe& asked, const synth::Recipe& prepared,
                 int ttl)
    : ttl_(ttl), half_window_(prepared.raster->start_of(1) / 2) {
  if (interfaces.size() > prepared.legs())
    throw InputError("--interface is given twice, but there is only one leg; add --dup for two");
  for (std::size_t leg = 0; prepared.anc && leg < prepared.legs(); ++leg)
    routes_.push_back({prepared.anc_legs.at(leg), interface_of_leg(interfaces, leg), true});
  for (std::size_t leg = 0; prepared.fmx && leg < prepared.legs(); ++leg)
    routes_.push_back({prepared.fmx_legs.at(leg), interface_of_leg(interfaces, leg), false});
  for (const Route& route : routes_) {
    require_sendable(route, asked);
    outlet_of(route.flow, route.interface);
  }
}

Departure Routing::departure_of(const synth::Packet& packet) {
  const auto route = std::ranges::find_if(routes_, [&](const Route& each) {
    return each.flow.destination == packet.flow.destination &&
           each.flow.source.address == packet.flow.source.address;
  });
  if (route == routes_.end()) refuse_stray(packet.flow);
  return {packet.time, &outlet_of(packet.flow, route->interface), synth::udp_payload_of(packet),
          packet.body != synth::Packet::Body::raw_udp,
          route->is_anc ? std::optional(half_window_) : std::nullopt};
}

// The kernel chooses the source port, since that of the recipe may be a receiver's on this host.
const Outlet& Routing::outlet_of(const FlowKey& flow, const SendingInterface& interface) {
  return outlets_.try_emplace(flow, interface, FlowKey{flow.destination, {flow.source.address}}, ttl_)
      .first->second;
}

}  // namespace ancscope
