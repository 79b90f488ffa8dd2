// Which source addresses are one device.
//
// Only independent senders can vouch for each other. A device with ST 2022-7 has an address on each network,
// and when it stumbles, both do. It gives itself away by sending the same RTP header from both.
#pragma once

#include <map>
#include <vector>

#include "rules/host/sighting.hpp"

namespace ancscope {

class Senders {
 public:
  struct Header {
    std::uint32_t ssrc = 0;
    std::uint32_t timestamp = 0;
    std::uint16_t sequence = 0;

    bool operator==(const Header&) const = default;
  };

  // The number of an address, which never changes.
  SenderId add(const IpAddress& address);
  // Of the addresses that have been added.
  std::size_t count() const { return links_.size(); }
  // Both legs must be sampled at the same packets.
  void sample(SenderId from, const Header& header) {
    if (links_.size() > 1) compare(from, header);
  }

  // The lowest number among the addresses of its device.
  SenderId device_of(SenderId id) const;
  // The first address that was seen of its device. An unknown address is its own.
  IpAddress device_of(const IpAddress& address) const;

 private:
  struct Sample {
    Header header;
    std::optional<SenderId> from;
  };

  void compare(SenderId from, const Header& header);
  void note_match(SenderId one, SenderId other, std::uint32_t timestamp);

  std::map<IpAddress, SenderId> ids_;
  // By SenderId: its address, and a lower number of the same device or else its own.
  std::vector<IpAddress> addresses_;
  std::vector<SenderId> links_;
  // By two devices, the lower first: the timestamp of the last header that both sent.
  std::map<std::pair<SenderId, SenderId>, std::uint32_t> matches_;
  // By a hash of the header.
  std::vector<Sample> recent_;
};

}  // namespace ancscope
