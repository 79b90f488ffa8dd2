// What the statistics say: the problems first, then the capture, and then each stream. Nothing here calls
// epan.
#pragma once

#include <array>
#include <deque>
#include <string>

#include "plugin/analysis.hpp"

namespace ancscope::plugin {

constexpr std::size_t kColumns = 5;

// The problem or stream, what the row is about, its status, a count, and details.
using Row = std::array<std::string, kColumns>;

std::deque<Row> statistics_rows(Analysis& analysis);

}  // namespace ancscope::plugin
