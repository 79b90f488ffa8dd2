#include "compare/problem_list.hpp"

#include "core/payloads/decoder.hpp"
#include "core/text.hpp"

namespace ancscope {

ComparedProblem& ProblemList::add(std::string_view cause, Gravity gravity, std::string headline) {
  ComparedProblem& problem = comparison_.problems.emplace_back();
  problem.cause = cause;
  problem.owner = Owner::sender;
  problem.severity = gravity == Gravity::fails  ? Severity::error
                     : gravity == Gravity::note ? Severity::info
                                                : Severity::warning;
  problem.effect = gravity == Gravity::fails        ? Problem::Effect::fails
                   : gravity == Gravity::incomplete ? Problem::Effect::incomplete
                                                    : Problem::Effect::none;
  problem.headline = std::move(headline);
  problem.pair = pair_;
  if (!pair_) return problem;
  const Both<ComparedStream>& streams = comparison_.pairs[*pair_].streams;
  problem.destinations = {streams.before.destination()};
  if (streams.after.destination() != streams.before.destination())
    problem.destinations.push_back(streams.after.destination());
  return problem;
}

bool ProblemList::explains(std::string_view rule_id) {
  for (auto problem = comparison_.problems.rbegin();
       problem != comparison_.problems.rend() && problem->pair == pair_; ++problem) {
    const bool is_difference =
        problem->type && !problem->incidents.empty() && problem->effect == Problem::Effect::fails;
    const PayloadDecoder* decoder = is_difference ? find_decoder(*problem->type) : nullptr;
    for (const std::string_view pattern : words(decoder != nullptr ? decoder->rules : "")) {
      for (const Rule rule : find_rules(pattern)) {
        if (info(rule).id != rule_id) continue;
        problem->rules.push_back(rule);
        return problem->findings_follow = true;
      }
    }
  }
  return false;
}

std::string ProblemList::device() const {
  return pair_ ? to_text(comparison_.pairs[*pair_].streams.after.legs.front().source.address) : "the device";
}

std::string frames_text(FrameRange frames) {
  if (frames.low != frames.high) return fmt::format("{} to {} frames", frames.low, frames.high);
  return fmt::format("{} frame{}", frames.low, frames.low == 1 ? "" : "s");
}

std::string some_of(std::vector<std::string> names) {
  constexpr std::size_t kMostNamed = 3;
  const std::size_t all = names.size();
  names.resize(std::min(all, kMostNamed));
  return list_text(std::move(names), all);
}

}  // namespace ancscope
