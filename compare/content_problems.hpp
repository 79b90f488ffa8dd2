// Puts into words what a device did to the content of one stream.
#pragma once

#include "compare/problem_list.hpp"
#include "compare/type_tally.hpp"

namespace ancscope {

struct DelayLimit {
  std::optional<double> frames;
  // That which the frames are of.
  std::optional<Rate> frame_rate;
};

void add_content_problems(const std::vector<TypeTally>& types, const DelayLimit& limit,
                          ProblemList& problems);

}  // namespace ancscope
