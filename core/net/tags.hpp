// The tags that switches put between the addresses of an Ethernet frame and its EtherType.
#pragma once

#include <cstdint>

namespace ancscope {

// 802.1Q, 802.1ad, and the three types that vendors gave the outer tag before 802.1ad.
constexpr bool is_vlan_tag(std::uint16_t type) {
  return type == 0x8100 || type == 0x88A8 || type == 0x9100 || type == 0x9200 || type == 0x9300;
}

// These name the port of a fabric extender: Cisco's VN-Tag with four more bytes, and the E-Tag of 802.1BR
// with six.
constexpr std::uint16_t kVnTag = 0x8926;
constexpr std::uint16_t kETag = 0x893F;

}  // namespace ancscope
