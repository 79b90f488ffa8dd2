// Runs the engine on a setup, without files.
#pragma once

#include <map>

#include "rules/tests/feeding.hpp"
#include "testdata/support/testing.hpp"

namespace ancscope::testdata {

inline Result judge(const Setup& setup, Duration resolution = 1ns) {
  const Settings settings = settings_of(setup);
  Engine engine(settings);
  feed(engine, setup.packets, resolution);
  return engine.finish();
}

// For the seeded tests, which can be run longer or from another seed.
inline std::uint64_t from_environment(const char* name, std::uint64_t otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::stoull(value) : otherwise;
}

inline std::vector<Finding> all_findings(const Result& result) {
  std::vector<Finding> findings = result.findings;
  for (const StreamResult& stream : result.streams)
    findings.insert(findings.end(), stream.findings.begin(), stream.findings.end());
  return findings;
}

// "rule x count" for each finding from `least` up, in order of id.
inline std::string fired(const Result& result, Severity least = Severity::info) {
  std::map<std::string_view, std::uint64_t> counts;
  for (const Finding& finding : all_findings(result)) {
    if (finding.severity >= least) counts[info(finding.rule).id] += finding.count;
  }
  std::string text;
  for (const auto& [id, count] : counts)
    text += (text.empty() ? "" : ", ") + std::string(id) + " x " + std::to_string(count);
  return text;
}

// Why a rule was not judged, or nothing.
inline std::string reason_for(const StreamResult& stream, Rule rule) {
  const auto found = std::ranges::find(stream.not_judged, rule, &NotJudged::rule);
  return found != stream.not_judged.end() ? found->reason : "";
}

}  // namespace ancscope::testdata
