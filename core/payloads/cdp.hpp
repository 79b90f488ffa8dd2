#pragma once

#include "core/bytes.hpp"

namespace ancscope {

// The cc_data triplets of a caption distribution packet, as far as they are there.
Bytes triplets_of(Bytes cdp);

constexpr bool is_valid_triplet(std::uint8_t first) { return (first & 4) != 0; }
// 0 and 1 are the fields of CEA-608; 3 starts a CEA-708 packet and 2 continues it.
constexpr int triplet_type(std::uint8_t first) { return first & 3; }

}  // namespace ancscope
