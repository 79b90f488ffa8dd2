// Compares one stream with another, and adds the pair and its problems to the comparison.
#pragma once

#include "compare/pairing.hpp"

namespace ancscope {

// What must hold of the content for two streams to be taken as a pair.
enum class Demand : std::uint8_t {
  nothing,
  // They are aligned, and are not just two channels with the same time code.
  alignment,
  // More than their time code agrees.
  shared_content,
};

struct PairRequest {
  Both<const StoredStream*> streams;
  Both<const InputFacts*> inputs;
  PairedBy way = PairedBy::content;
  Demand demand = Demand::nothing;
};

// False, and nothing is added, if the demand is not met.
bool add_pair(const PairRequest& request, Comparison& comparison);

}  // namespace ancscope
