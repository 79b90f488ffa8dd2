// Whether Linux may drop the IGMP queries that keep our memberships alive.
//
// A switch forgets a group whose queries go unanswered, by default after 260 s (RFC 3376 8.4). Linux answers
// only those that pass its reverse-path filter. A capture sees packets before that filter, so nothing shows
// until the streams stop.
#pragma once

#include <cstdint>
#include <string>

namespace ancscope {

struct ReversePath {
  // The values of rp_filter. Strict needs the route to the querier to leave by this interface. Loose needs
  // any route, unless the interface has no address.
  enum class Filter : std::uint8_t { off, strict, loose };

  std::string interface;
  Filter filter = Filter::off;
  // Both are of IPv4.
  bool has_address = false;
  bool has_default_route = false;

  bool may_drop_queries() const {
    return filter == Filter::strict || (filter == Filter::loose && !(has_address && has_default_route));
  }
};

// As this host is set now.
ReversePath reverse_path_of(const std::string& interface);

// The cause and its cures, in sentences.
std::string lapse_advice(const ReversePath& path);

}  // namespace ancscope
