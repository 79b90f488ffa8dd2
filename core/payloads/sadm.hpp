#pragma once

#include "core/inflate.hpp"

namespace ancscope {

constexpr std::size_t kLargestUnzipped = std::size_t{16} << 20;

// The XML of a reassembled object of type 0x100, unzipped. Corrupt if there is none.
Inflated xml_of_sadm(Bytes object);

}  // namespace ancscope
