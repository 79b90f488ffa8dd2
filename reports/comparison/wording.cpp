#include "reports/comparison/wording.hpp"

#include <numeric>

#include "core/text.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kMostDestinationsNamed = 3;

std::string names_text(const std::vector<std::string>& names, std::size_t most) {
  const auto shown = first_few(names, most);
  return list_text({shown.begin(), shown.end()}, names.size());
}

std::string where_text(const ComparedProblem& problem, const Comparison& comparison) {
  if (problem.pair && problem.destinations.size() > 1) return pair_name(comparison.pairs[*problem.pair]);
  std::vector<std::string> destinations;
  for (const Endpoint& destination : first_few(problem.destinations, kMostDestinationsNamed))
    destinations.push_back(to_text(destination));
  return list_text(destinations, problem.destinations.size());
}

std::string look_at_text(const ComparedProblem& problem, const Comparison& comparison) {
  if (problem.owner != Owner::sender) return std::string(owner_text(problem.owner));
  std::string device = "the device whose output is the AFTER stream";
  if (!problem.pair) return device;
  const FlowKey& leg = comparison.pairs[*problem.pair].streams.after.legs.front();
  return fmt::format("{} ({})", device, to_text(leg.source.address));
}

std::string margin_text(const std::optional<Duration>& margin) {
  if (!margin) return "not judged";
  return *margin < 0ns ? rough_text(-*margin) + " late" : rough_text(*margin) + " to spare";
}

// Nothing if no trigger's splice point is known on both sides.
std::string splice_points_text(const StreamPair& pair) {
  std::size_t known = 0, same = 0;
  for (const TypeComparison& type : pair.types) {
    for (const TriggerFate& trigger : type.triggers) {
      known += trigger.splice_shift_frames ? 1U : 0U;
      same += trigger.splice_shift_frames == 0.0 ? 1U : 0U;
    }
  }
  return known == 0 ? ""
                    : fmt::format("{} of the {} compared {} on the same picture", same, known,
                                  same == 1 ? "falls" : "fall");
}

void add_remark(std::vector<PairRemark>& remarks, std::string_view label,
                const std::vector<std::string>& names, std::size_t most) {
  if (!names.empty()) remarks.push_back({label, names_text(names, most)});
}

}  // namespace

std::string_view side_label(Side side) { return side == Side::before ? "Before" : "After"; }

std::string input_text(const ComparedInput& input, const Settings& settings) {
  const TimeZone& zone = settings.time_zone;
  return fmt::format("{}{}: {}{}. Its own verdict is {}.", input.name,
                     input.is_report ? "" : part_text(settings), input.is_report ? "a report on " : "",
                     recording_text(input.packets, input.first_time, input.last_time, input.clock, zone),
                     to_text(input.verdict));
}

std::string inputs_text(const Comparison& comparison) {
  const Both<ComparedInput>& inputs = comparison.inputs;
  return comparison.one_capture ? inputs.before.name : inputs.before.name + " and " + inputs.after.name;
}

ProblemWording wording_of(const ComparedProblem& problem, const ComparisonReport& report) {
  const Comparison& comparison = report.comparison;
  const ComparedInput& input = comparison.inputs[problem.side];
  std::string when = when_text(problem, input.first_time, input.last_time, report.settings.time_zone);
  if (!when.empty() && !comparison.one_capture)
    when = fmt::format("in {} ({}), {}", input.name, to_text(problem.side), when);
  return {.problem = problem,
          .where = where_text(problem, comparison),
          .when = when,
          .rules = problem.rules.empty() ? "" : rules_text(problem, info(problem.rules.front()).clause),
          .look_at = look_at_text(problem, comparison),
          .waiver = problem.waived ? "by the profile" : ""};
}

std::string place_text(const CapturePlace& place, const TimeZone& zone) {
  return incident_text({.first_frame = place.packet,
                        .last_frame = place.packet,
                        .time = place.time,
                        .utc = place.utc,
                        .timecode = place.timecode},
                       zone);
}

std::string legs_text(const ComparedStream& stream) {
  std::vector<std::string> names;
  for (const FlowKey& leg : stream.legs) {
    std::string name = to_text(leg.destination);
    if (std::ranges::count(names, name) == 0) names.push_back(std::move(name));
  }
  return join(names, " + ");
}

std::string pair_name(const StreamPair& pair) {
  return legs_text(pair.streams.before) + " -> " + legs_text(pair.streams.after);
}

std::string formats_text(const StreamPair& pair) {
  const auto& [before, after] = pair.streams;
  return before.format == after.format ? before.format : before.format + " -> " + after.format;
}

std::string pair_summary(const StreamPair& pair) {
  std::vector<std::string> parts;
  if (!pair.aligned) parts.emplace_back("content not compared");
  const auto add_total = [&](std::uint64_t TypeComparison::*count, std::string_view word) {
    std::uint64_t total = 0;
    for (const TypeComparison& type : pair.types) total += type.*count;
    if (total > 0) parts.push_back(fmt::format("{} {}", total, word));
  };
  add_total(&TypeComparison::missing, "missing");
  add_total(&TypeComparison::altered, "altered");
  add_total(&TypeComparison::added, "added");
  add_total(&TypeComparison::moved, "moved");
  add_total(&TypeComparison::unproved, "not proved");
  if (parts.empty()) parts.emplace_back("all matched");
  const auto add_findings = [&](const std::vector<std::string>& rules, std::string_view noun) {
    if (!rules.empty()) parts.push_back(counted(rules.size(), noun));
  };
  add_findings(pair.findings.appeared, "new finding");
  add_findings(pair.findings.worse, "worse finding");
  add_findings(pair.findings.fixed, "fixed finding");
  return join(parts, ", ");
}

std::vector<std::size_t> pairs_by_concern(const Comparison& comparison) {
  std::vector<std::size_t> first_problem(comparison.pairs.size(), SIZE_MAX), order(comparison.pairs.size());
  for (std::size_t number = comparison.problems.size(); number-- > 0;) {
    if (const auto pair = comparison.problems[number].pair) first_problem[*pair] = number;
  }
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t index) {
    return std::pair(-static_cast<int>(comparison.pairs[index].verdict), first_problem[index]);
  });
  return order;
}

std::vector<PairRemark> finding_remarks(const FindingChanges& changes, std::size_t most) {
  std::vector<PairRemark> remarks;
  add_remark(remarks, "New findings", changes.appeared, most);
  add_remark(remarks, "Worse findings", changes.worse, most);
  add_remark(remarks, "Fixed findings", changes.fixed, most);
  add_remark(remarks, "Judged on one side only", changes.unproved, most);
  return remarks;
}

std::vector<PairRemark> pair_remarks(const StreamPair& pair, std::size_t most) {
  std::vector<PairRemark> remarks = finding_remarks(pair.findings, most);
  if (std::string splices = splice_points_text(pair); !splices.empty())
    remarks.push_back({"Splice points", std::move(splices)});
  if (const auto& [before, after] = pair.streams; before.margin || after.margin)
    remarks.push_back(
        {"Margin to the deadline",
         fmt::format("before, {}; after, {}", margin_text(before.margin), margin_text(after.margin))});
  add_remark(remarks, "Carried only before", pair.carried_only.before, most);
  add_remark(remarks, "Carried only after", pair.carried_only.after, most);
  return remarks;
}

std::vector<PairRemark> unpaired_remarks(const Comparison& comparison, std::size_t most) {
  std::vector<PairRemark> remarks;
  for (const Side side : kSides) {
    std::vector<std::string> names;
    for (const ComparedStream& stream : comparison.unpaired[side])
      names.push_back(fmt::format("{} ({})", legs_text(stream), stream.format));
    add_remark(remarks, side == Side::before ? "Not paired, before" : "Not paired, after", names, most);
  }
  return remarks;
}

}  // namespace ancscope
