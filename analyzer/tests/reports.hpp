// Runs the analyzer for its JSON.
#pragma once

#include <nlohmann/json.hpp>
#include <set>

#include "core/text.hpp"
#include "testdata/support/testing.hpp"

namespace ancscope::testdata {

using Json = nlohmann::json;

struct Checked {
  int code = 0;
  Json report;

  const Json& stream(std::size_t index = 0) const { return report.at("streams").at(index); }
};

inline Checked with_json(Command arguments) {
  arguments.emplace_back("--json=-");
  const Outcome outcome = run_analyzer(arguments);
  if (outcome.out.empty()) throw std::runtime_error("no report: " + outcome.err);
  return {outcome.code, Json::parse(outcome.out)};
}

// Debian's validator is installed for Debian's Python.
inline Outcome validate(const std::string& schema, const std::vector<std::string>& reports) {
  Command command = {"/usr/bin/python3", "-m", "jsonschema", schema};
  for (const std::string& report : reports) command.insert(command.end(), {"-i", report});
  return run(command);
}

// Makes each object refuse keys that it does not describe. Returns the keys that have no description.
inline std::string close_schema(Json& schema) {
  std::string undescribed;
  if (schema.is_object() && schema.contains("properties") && schema.contains("type")) {
    schema["additionalProperties"] = false;
    for (const auto& [key, value] : schema["properties"].items())
      undescribed += value.contains("description") ? "" : key + " ";
  }
  if (!schema.is_structured()) return undescribed;
  for (Json& inner : schema) undescribed += close_schema(inner);
  return undescribed;
}

inline std::string xpath(const std::string& file, const std::string& query) {
  return std::string(trim(run({"xmllint", "--xpath", query, file}).out));
}

// What `extract` wrote, by what follows the address and port in the names.
using Files = std::map<std::string, std::string>;
inline Files extracted_files(const std::string& folder) {
  Files files;
  for (const std::string& path : files_in(folder))
    files[path.substr(path.find('.', path.rfind('_')) + 1)] = contents_of(path);
  return files;
}

// Each word like --this.
inline std::set<std::string> options_in(std::string_view text) {
  std::set<std::string> options;
  for (std::size_t at = 0; (at = text.find("--", at)) != std::string_view::npos;) {
    const std::size_t end = text.find_first_not_of("-abcdefghijklmnopqrstuvwxyz", at);
    if (end - at > 3) options.emplace(text.substr(at, end - at));
    at = end;
  }
  return options;
}

// Those of the streams, and then those of the capture.
inline Json findings_in(const Json& report) {
  Json findings = Json::array();
  Json owners = report.at("streams");
  owners.push_back(report);
  for (const Json& owner : owners) {
    for (const Json& finding : owner.at("findings")) findings.push_back(finding);
  }
  return findings;
}

// "rule x count" for the findings of one severity, wherever they are in a report.
inline std::string findings_of(const Json& report, const std::string& severity) {
  std::map<std::string, int> counts;
  for (const Json& finding : findings_in(report)) {
    if (finding.at("severity") == severity) counts[finding.at("rule")] += finding.at("count").get<int>();
  }
  std::string text;
  for (const auto& [rule, count] : counts)
    text += (text.empty() ? "" : ", ") + rule + " x " + std::to_string(count);
  return text;
}

}  // namespace ancscope::testdata
