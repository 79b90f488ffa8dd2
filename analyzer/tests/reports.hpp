// Runs the analyzer for its JSON.
#pragma once

#include <nlohmann/json.hpp>

#include "testdata/support/testing.hpp"

namespace ancscope::testdata {

using Json = nlohmann::json;

struct Checked {
  int code = 0;
  Json report;

  const Json& stream(std::size_t index = 0) const { return report.at("streams").at(index); }
};

inline Checked with_json(Command arguments, const std::string& input = "/dev/null") {
  arguments.emplace_back("--json=-");
  const Outcome outcome = run_analyzer(arguments, input);
  if (outcome.out.empty()) throw std::runtime_error("no report: " + outcome.err);
  return {outcome.code, Json::parse(outcome.out)};
}

// "rule x count" for the findings of one severity, wherever they are in a report.
inline std::string findings_of(const Json& report, const std::string& severity) {
  std::map<std::string, int> counts;
  Json owners = report.at("streams");
  owners.push_back(report);
  for (const Json& owner : owners) {
    for (const Json& finding : owner.at("findings")) {
      if (finding.at("severity") == severity) counts[finding.at("rule")] += finding.at("count").get<int>();
    }
  }
  std::string text;
  for (const auto& [rule, count] : counts)
    text += (text.empty() ? "" : ", ") + rule + " x " + std::to_string(count);
  return text;
}

}  // namespace ancscope::testdata
