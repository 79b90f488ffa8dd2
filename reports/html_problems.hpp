// The problems of an HTML report, each on a card.
#pragma once

#include <functional>

#include "reports/html_terms.hpp"
#include "reports/problem_phrases.hpp"

namespace ancscope {

// So that the page stays small enough to send. Each has the id "problem" and its number.
constexpr std::size_t kMostExplainedProblems = 200;

struct ProblemCard {
  ProblemWording wording;
  // These may be nothing: the figure that shows the problem, and what is folded away below it.
  std::string evidence_html;
  std::string details_html;
};

// The section "problems".
std::string problem_cards_html(std::size_t count, const std::function<ProblemCard(std::size_t)>& card_of,
                               const TimeZone& zone, Glossary& glossary);

}  // namespace ancscope
