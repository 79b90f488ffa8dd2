#include "core/sdp/transport_params.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace ancscope {
namespace {

bool names_section(const TransportLeg& leg, const Description& section) {
  const WrittenAddresses& written = section.written;
  return leg.enabled && leg.destination && leg.destination == written.address &&
         leg.port.value_or(written.port) == written.port &&
         (!leg.source || written.sources.empty() || std::ranges::count(written.sources, *leg.source) > 0);
}

void move_section(const TransportLeg& leg, Description& section) {
  section.leg = &leg;
  // What is turned off keeps the values of some earlier connection.
  if (!leg.enabled) return;
  auto address = leg.destination;
  if (!address && section.destination) {
    const IpAddress written = section.destination->address;
    address = written.is_multicast() ? written : leg.destination_if_unicast.value_or(written);
  }
  section.port = leg.port.value_or(section.port);
  if (address) section.destination = Endpoint{*address, section.port};
  if (leg.source) section.sources = {*leg.source};
  if (leg.any_source) section.sources.clear();
}

// Legs that differ only in their source may share one section (RFC 7104 4.1).
void add_further_source(const TransportLeg& leg, Description& section) {
  if (!leg.enabled || !leg.source || section.sources.empty() || !section.destination) return;
  if (leg.destination == section.destination->address &&
      std::ranges::count(section.sources, *leg.source) == 0)
    section.sources.push_back(*leg.source);
}

}  // namespace

void apply_transport_params(std::span<const TransportLeg> legs, std::span<Description> sections) {
  const auto is_like_first = [&](const Description& section) {
    return equal_ignoring_case(section.encoding, sections.front().encoding);
  };
  if (legs.empty() || sections.empty() || !std::ranges::all_of(sections, is_like_first)) return;
  // A receiver with one interface may take either leg of a pair, so addresses count before places do.
  std::vector<const TransportLeg*> others;
  for (const TransportLeg& leg : legs) {
    const auto named = std::ranges::find_if(sections, [&](const Description& section) {
      return section.leg == nullptr && names_section(leg, section);
    });
    if (named != sections.end()) {
      move_section(leg, *named);
    } else {
      others.push_back(&leg);
    }
  }
  // Where there are too few sections, the legs that are in use get them.
  if (legs.size() > sections.size()) std::ranges::stable_sort(others, std::greater{}, &TransportLeg::enabled);
  for (const TransportLeg* leg : others) {
    const auto unpaired = std::ranges::find(sections, nullptr, &Description::leg);
    if (unpaired != sections.end()) {
      move_section(*leg, *unpaired);
    } else {
      add_further_source(*leg, sections.front());
    }
  }
  for (Description& section : sections) section.turned_off = section.leg == nullptr || !section.leg->enabled;
}

}  // namespace ancscope
