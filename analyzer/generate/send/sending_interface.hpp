// A network interface of this host, as a sender needs to know it.
#pragma once

#include <vector>

#include "core/net/address.hpp"

namespace ancscope {

struct SendingInterface {
  std::string name;
  unsigned index = 0;
  std::optional<std::uint64_t> mac;
  // Those that are link-local come last.
  std::vector<IpAddress> addresses;

  // Its first address of the same family.
  std::optional<IpAddress> source_for(const IpAddress& destination) const;
  bool exists() const;
};

// Throws InputError if there is none of that name, or it is down.
SendingInterface find_sending_interface(const std::string& name);

}  // namespace ancscope
