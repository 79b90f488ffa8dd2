#include "compare/conclusion.hpp"

#include "compare/result_changes.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

void add_no_pair(const Comparison& comparison, ProblemList& problems) {
  ComparedProblem& problem = problems.add("nothing-to-pair", Gravity::incomplete,
                                          "No streams could be paired, so nothing was compared.");
  problem.owner = Owner::capture;
  for (const Side side : kSides) {
    if (!comparison.unpaired[side].empty()) continue;
    problem.evidence =
        fmt::format("{} has no ST 2110-40 or ST 2110-41 stream.", comparison.inputs[side].name);
    problem.next_step = "Run 'ancscope check' on that capture, which says what it holds instead.";
    problem.side = side;
    return;
  }
  problem.evidence =
      "No stream of one side has the content, the destination or the sender of a stream of the same kind on "
      "the other.";
  problem.next_step = "Name the two destinations with --pair IN=OUT.";
}

void add_unpaired(const Comparison& comparison, Side side, ProblemList& problems) {
  const std::vector<ComparedStream>& streams = comparison.unpaired[side];
  if (streams.empty()) return;
  std::vector<std::string> names;
  names.reserve(streams.size());
  for (const ComparedStream& stream : streams) names.push_back(to_text(stream.destination()));
  ComparedProblem& problem = problems.add(
      "stream-unpaired", side == Side::before ? Gravity::warning : Gravity::note,
      fmt::format("{} of {} {} no counterpart: {}.", counted(streams.size(), "stream"),
                  comparison.inputs[side].name, streams.size() == 1 ? "has" : "have", some_of(names)));
  problem.owner = Owner::unknown;
  problem.side = side;
  for (const ComparedStream& stream : streams) problem.destinations.push_back(stream.destination());
  problem.evidence =
      "A capture holds only what was joined or mirrored, so this does not show that a stream stopped or "
      "started.";
  problem.next_step =
      "If the other capture has its counterpart, name the two with --pair IN=OUT. If not, check that it was "
      "joined.";
}

void add_unread(const InputFacts& input, Side side, ProblemList& problems) {
  ComparedProblem& problem = problems.add("capture-unread", Gravity::incomplete,
                                          fmt::format("{} could not be read to its end.", input.input.name));
  problem.owner = Owner::capture;
  problem.side = side;
  problem.evidence = "What could be read was compared. The rest may differ.";
  problem.next_step = "Copy the file again, or take a new capture.";
}

Verdict verdict_of(const Problem& problem) {
  return problem.effect == Problem::Effect::fails        ? Verdict::fail
         : problem.effect == Problem::Effect::incomplete ? Verdict::incomplete
                                                         : Verdict::pass;
}

std::string conclusion_of(const Comparison& comparison) {
  const auto aligned =
      static_cast<std::size_t>(std::ranges::count(comparison.pairs, true, &StreamPair::aligned));
  const std::size_t all = comparison.pairs.size();
  const ComparedProblem* worst = comparison.problems.empty() ? nullptr : &comparison.problems.front();
  if (all == 0) return worst->headline + " " + worst->evidence;
  if (comparison.verdict != Verdict::pass) {
    const auto failed =
        static_cast<std::size_t>(std::ranges::count(comparison.pairs, Verdict::fail, &StreamPair::verdict));
    return (all > 1 && failed > 0 ? fmt::format("{} of {} of streams failed. ", failed, counted(all, "pair"))
                                  : "") +
           "See problem 1: " + worst->headline;
  }
  std::string text = aligned == 0 ? "Nothing got worse, but the content itself could not be compared."
                                  : "Nothing was lost, altered or made worse in what both captures show.";
  if (aligned > 0 && aligned < all)
    text += fmt::format(" The content of {} of the {} pairs could not be compared.", all - aligned, all);
  return worst != nullptr && worst->severity > Severity::info
             ? text + " But see problem 1: " + worst->headline
             : text;
}

}  // namespace

void conclude(Both<const InputFacts*> inputs, Comparison& comparison) {
  ProblemList problems(comparison);
  if (comparison.pairs.empty()) add_no_pair(comparison, problems);
  for (const Side side : kSides) {
    if (!comparison.pairs.empty()) add_unpaired(comparison, side, problems);
    if (inputs[side]->unread && (side == Side::before || !comparison.one_capture))
      add_unread(*inputs[side], side, problems);
  }
  // With no pair, there is no device to hold the findings of a capture against.
  if (!comparison.pairs.empty())
    comparison.findings = compare_findings({{&inputs.before->rules}, {&inputs.after->rules}}, problems);
  std::ranges::stable_sort(comparison.problems, std::greater(), [](const Problem& problem) {
    return std::pair(verdict_of(problem), problem.severity);
  });
  for (const ComparedProblem& problem : comparison.problems) {
    comparison.verdict = std::max(comparison.verdict, verdict_of(problem));
    if (problem.pair)
      comparison.pairs[*problem.pair].verdict =
          std::max(comparison.pairs[*problem.pair].verdict, verdict_of(problem));
  }
  comparison.conclusion = conclusion_of(comparison);
}

}  // namespace ancscope
