// The verdict of a comparison, once all its pairs are made.
#pragma once

#include "compare/input_facts.hpp"

namespace ancscope {

void conclude(Both<const InputFacts*> inputs, Comparison& comparison);

}  // namespace ancscope
