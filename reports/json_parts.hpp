// What the JSON reports of a check and of a comparison have in common.
#pragma once

#include "reports/json_writer.hpp"
#include "rules/result.hpp"

namespace ancscope {

// Null unless `given`.
template <class T>
std::optional<T> only_if(bool given, T value) {
  return given ? std::optional(std::move(value)) : std::nullopt;
}

template <class T>
std::optional<std::string> text_or_null(const std::optional<T>& value) {
  return value ? std::optional(std::string(to_text(*value))) : std::nullopt;
}

// Each function adds members to the object that is open.
class JsonParts : public JsonWriter {
 public:
  // These two add "_ns" to the name, and write null for nothing. A range has "min_" and "max_" before it.
  void nanoseconds(const std::string& name, std::optional<Duration> duration);
  void range(const std::string& name, const Range& values);
  void rule_ids(std::string_view name, const std::vector<Rule>& rules);

  void write_tool();
  void write_clock(const ClockSummary& clock);
  void write_route(const FlowKey& flow);
  void write_problem(const Problem& problem, const std::vector<Endpoint>& destinations);
};

}  // namespace ancscope
