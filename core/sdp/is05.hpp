// NMOS IS-05 JSON: the SDP in it, and the transport_params that say where each stream really is.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/net/address.hpp"

namespace ancscope {

// One entry of transport_params. What is missing, "auto" or no address is left to the transport file.
struct TransportLeg {
  // A sender's destination_ip, a receiver's multicast_ip or, where that is null, its interface_ip.
  std::optional<IpAddress> destination;
  // The interface_ip of a receiver that does not say whether it takes multicast.
  std::optional<IpAddress> destination_if_unicast;
  std::optional<std::uint16_t> port;
  std::optional<IpAddress> source;
  // source_ip is null.
  bool any_source = false;
  // Neither rtp_enabled nor master_enable is false.
  bool enabled = true;
};

struct TransportFile {
  std::string sdp;
  std::vector<TransportLeg> legs;
};

struct Is05 {
  // Each string that is SDP, at any depth, since bulk responses and logs nest them.
  std::vector<TransportFile> files;
  // The byte at which it stops being JSON.
  std::optional<std::size_t> broken_at;
};

Is05 read_is05(const std::string& json);
// JSON with nothing else in it, from which read_is05() gets the same files.
std::string is05_text(const std::vector<TransportFile>& files);

}  // namespace ancscope
