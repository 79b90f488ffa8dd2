// Puts a problem into words, from the templates of its cause.
#pragma once

#include "rules/diagnosis/grouping.hpp"

namespace ancscope {

// Sets the headline, the evidence and the next step.
void word_problem(const SymptomGroup& group, const Result& result, Problem& problem);

}  // namespace ancscope
