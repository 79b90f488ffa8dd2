// Which stream of one side belongs with which of the other.
#pragma once

#include "compare/stream_walk.hpp"

namespace ancscope {

struct Candidate {
  // By their places among the streams of each side.
  Both<std::size_t> streams;
  PairedBy way = PairedBy::content;
};

// Pairs that seem to carry the same, with the likeliest first. A stream may be in several.
std::vector<Candidate> candidates_by_content(const Both<std::vector<StoredStream>>& streams);
// Pairs with the same destination, and then those that are the only streams of one sender on each side.
std::vector<Candidate> candidates_by_address(const Both<std::vector<StoredStream>>& streams);

}  // namespace ancscope
