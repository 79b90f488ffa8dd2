#include "plugin/problem_marks.hpp"

#include <algorithm>

namespace ancscope::plugin {

ProblemMarks::ProblemMarks(const Result& result) {
  std::map<std::pair<std::optional<std::size_t>, std::size_t>, std::size_t> problem_of;
  for (std::size_t i = 0; i < result.problems.size(); ++i) {
    const Problem& problem = result.problems[i];
    for (const FindingPlace& place : problem.findings) problem_of[{place.stream, place.finding}] = i;
    if (!problem.findings.empty()) continue;
    for (const Incident& incident : problem.incidents) {
      incidents_.emplace(incident.first_frame, i);
      if (incident.last_frame != incident.first_frame) incidents_.emplace(incident.last_frame, i);
    }
  }
  incidents_.erase(0);

  const auto add = [&](const std::vector<Finding>& findings, std::optional<std::size_t> stream) {
    for (std::size_t i = 0; i < findings.size(); ++i) {
      Explained& explained = findings_[findings[i].rule].emplace_back();
      if (stream) {
        explained.stream = result.streams[*stream].id;
        for (const std::size_t leg : legs_of(result, *stream))
          explained.legs.push_back(result.streams[leg].id);
      }
      for (const Example& example : findings[i].examples) explained.examples.push_back(example.frame);
      if (const auto found = problem_of.find({stream, i}); found != problem_of.end())
        explained.problem = found->second;
    }
  };
  add(result.findings, {});
  for (std::size_t i = 0; i < result.streams.size(); ++i) add(result.streams[i].findings, i);
}

std::optional<std::size_t> ProblemMarks::of_finding(Rule rule, std::optional<StreamId> stream,
                                                    PacketNumber packet) const {
  const auto found = findings_.find(rule);
  if (found == findings_.end()) return {};
  // A finding is mostly that of the packet's own stream, or of the capture. The lowest rank is the likeliest.
  const auto rank = [&](const Explained& finding) {
    const bool names_it = std::ranges::count(finding.examples, packet) > 0;
    const bool of_a_leg = stream && std::ranges::count(finding.legs, *stream) > 0;
    return std::tuple(finding.stream != stream, !names_it, !of_a_leg, finding.stream.has_value());
  };
  return std::ranges::min_element(found->second, {}, rank)->problem;
}

}  // namespace ancscope::plugin
