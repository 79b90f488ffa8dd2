// The bits of a packet that a finding is about, and what they should have been.
#pragma once

#include <optional>

#include "core/net/header_tree.hpp"

namespace ancscope {

struct Mark {
  // `bits` count from the start of this. An item is one ANC packet or Data Item Package of the payload.
  enum class Part : std::uint8_t { none, ethernet, ip, udp, rtp, payload, item };

  Part part = Part::none;
  // Empty for the part as a whole.
  BitRange bits;
  // Nothing where the check cannot know it.
  std::optional<std::uint64_t> right;
  // Its place among the items of the packet.
  std::size_t item = 0;
  // The bits are ten-bit words, of which only the low eight bits count. `right` has a byte for each.
  bool low_bytes = false;

  // These are kept out of line, so that they cost a packet without a fault nothing.
  [[gnu::cold, gnu::noinline]] static Mark in(Part part, BitRange bits = {},
                                              std::optional<std::uint64_t> right = {}) {
    return {part, bits, right};
  }
  [[gnu::cold, gnu::noinline]] static Mark in_item(std::size_t item, BitRange bits,
                                                   std::optional<std::uint64_t> right = {}) {
    return {Part::item, bits, right, item};
  }
  static Mark in_rtp(BitRange bits, std::optional<std::uint64_t> right = {}) {
    return in(Part::rtp, bits, right);
  }
  static Mark in_payload(BitRange bits, std::optional<std::uint64_t> right = {}) {
    return in(Part::payload, bits, right);
  }
};

}  // namespace ancscope
