// What became of each type that a pair carries, as a table for the terminal and the page alike.
#pragma once

#include "compare/comparison.hpp"

namespace ancscope {

// At most `most`, in their own order. Those that lost or changed something are kept first.
std::vector<const TypeComparison*> types_to_show(const StreamPair& pair, std::size_t most);

struct TypeColumn {
  std::string_view head;
  // If it holds counts, what of.
  std::optional<Outcome> outcome;
  std::vector<std::string> cells;
};

// A column that would say nothing is left out.
std::vector<TypeColumn> type_columns(const StreamPair& pair, const std::vector<const TypeComparison*>& types);
// Whole sentences that explain the words of that table, or nothing.
std::string type_notes(const StreamPair& pair);

}  // namespace ancscope
