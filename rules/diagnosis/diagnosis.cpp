#include "rules/diagnosis/diagnosis.hpp"

#include "core/text.hpp"
#include "rules/diagnosis/wording.hpp"

namespace ancscope {
namespace {

// Loss is the network's, unless the sender also sent nothing at that moment.
Owner owner_of(const SymptomGroup& group) {
  const bool sender_paused =
      std::ranges::any_of(group.consequences, [](const Symptom* s) { return s->cause->is == kPauses; });
  return group.cause().is == kLostPackets && sender_paused ? Owner::unknown : group.cause().owner;
}

void take_in(const Symptom& symptom, const Result& result, Problem& problem) {
  if (symptom.stream) problem.streams.push_back(*symptom.stream);
  const Finding* finding = symptom.finding;
  if (finding == nullptr) {
    // Programmes have stretches without speech, so a pause in the text may be no fault at all.
    if (symptom.cause->is != kCaptionPauses) problem.severity = std::max(problem.severity, Severity::warning);
    if (symptom.event == nullptr) problem.effect = std::max(problem.effect, Problem::Effect::incomplete);
    return;
  }
  // What is found by comparing the legs of a pair is about them all.
  if (symptom.stream && (finding->rule == Rule::dup_mismatch || finding->rule == Rule::dup_loss))
    std::ranges::copy(legs_of(result, *symptom.stream), std::back_inserter(problem.streams));
  problem.severity = std::max(problem.severity, finding->severity);
  if (finding->fails) problem.effect = Problem::Effect::fails;
  if (std::ranges::count(problem.rules, finding->rule) == 0) problem.rules.push_back(finding->rule);
  const std::vector<Finding>& all =
      symptom.stream ? result.streams[*symptom.stream].findings : result.findings;
  problem.findings.push_back({symptom.stream, static_cast<std::size_t>(finding - all.data())});
}

Problem problem_of(const SymptomGroup& group, const Result& result) {
  Problem problem{.cause = group.cause().id,
                  .owner = owner_of(group),
                  .severity = Severity::info,
                  .waived = group.causes.front()->is_waived(),
                  .incidents = group.incidents};
  for (const Symptom* symptom : group.causes) take_in(*symptom, result, problem);
  const NotJudged* unjudged = group.causes.front()->unjudged;
  problem.is_undecided = unjudged != nullptr && unjudged->undecided;
  problem.is_standing = group.cause().is_standing;
  problem.findings_follow = problem.findings.empty();
  for (const Symptom* symptom : group.consequences) take_in(*symptom, result, problem);
  std::ranges::sort(problem.streams);
  problem.streams.erase(std::unique(problem.streams.begin(), problem.streams.end()), problem.streams.end());
  problem.incidents.resize(std::min(problem.incidents.size(), Problem::kMostIncidents));
  problem.incidents_omitted = group.incidents.size() - problem.incidents.size();
  word_problem(group, result, problem);
  return problem;
}

// The cause is enough, unless another problem has it too.
std::string filter_of(const Problem& problem, bool shares_cause, const Result& result) {
  if (problem.incidents.empty()) return {};
  std::string filter = fmt::format("ancscope.problem == \"{}\"", problem.cause);
  if (!shares_cause || problem.streams.empty()) return filter;
  std::vector<std::string> flows;
  for (const std::size_t index : problem.streams) {
    const FlowKey& flow = result.streams[index].flow;
    // Wireshark does not read the UDP header of a first fragment.
    const bool has_port = std::ranges::count(problem.rules, Rule::net_fragmented) == 0;
    flows.push_back(fmt::format("({0}.src == {1} && {0}.dst == {2}{3})",
                                flow.destination.address.is_v4() ? "ip" : "ipv6",
                                to_text(flow.source.address), to_text(flow.destination.address),
                                has_port ? fmt::format(" && udp.dstport == {}", flow.destination.port) : ""));
  }
  return filter + " && " + (flows.size() == 1 ? flows.front() : "(" + join(flows, " || ") + ")");
}

// What decides the verdict comes first, then what is gravest, and then what began first.
auto rank_of(const Problem& problem) {
  return std::tuple(problem.waived, -static_cast<int>(problem.effect), -static_cast<int>(problem.severity),
                    cause_named(problem.cause).is_covered,
                    problem.incidents.empty() ? CaptureTime::max() : problem.incidents.front().time);
}

}  // namespace

std::vector<Problem> diagnose(const Result& result, const CaptureSummary* capture) {
  const std::vector<Symptom> symptoms = symptoms_of(result, capture);
  std::vector<Problem> problems;
  for (const SymptomGroup& group : group_symptoms(symptoms, result))
    problems.push_back(problem_of(group, result));
  for (Problem& problem : problems)
    problem.filter =
        filter_of(problem, std::ranges::count(problems, problem.cause, &Problem::cause) > 1, result);
  std::ranges::stable_sort(problems, {}, rank_of);
  return problems;
}

}  // namespace ancscope
