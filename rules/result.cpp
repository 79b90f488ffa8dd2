#include "rules/result.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace ancscope {

std::string to_text(const Format& format) {
  if (!format.rate) return "unknown format";
  if (format.candidates.empty()) return cadence_text(format.scan, *format.rate);
  std::vector<std::string> names;
  names.reserve(format.candidates.size());
  for (const VideoFormat* candidate : format.candidates) names.push_back(to_text(*candidate));
  return join(names, " or ");
}

bool StreamResult::has_finding(Rule rule) const {
  return std::ranges::count(findings, rule, &Finding::rule) > 0;
}

bool Result::is_incomplete_as_a_whole() const {
  return verdict == Verdict::incomplete &&
         std::ranges::count(streams, Verdict::incomplete, &StreamResult::verdict) == 0;
}

std::vector<std::size_t> legs_of(const Result& result, std::size_t stream) {
  const auto& pair = result.streams[stream].redundancy;
  if (!pair) return {stream};
  std::vector<std::size_t> legs;
  for (const Redundancy::Leg& leg : pair->legs) {
    // Only the first observation of a flow can be a leg.
    const auto found = std::ranges::lower_bound(result.streams, leg.flow, {}, &StreamResult::flow);
    if (found != result.streams.end() && found->flow == leg.flow)
      legs.push_back(static_cast<std::size_t>(found - result.streams.begin()));
  }
  return legs;
}

std::string_view skew_class(const Range& skew) {
  for (const auto& [most, name] : kSkewClasses) {
    if (skew.low >= -most.count() && skew.high <= most.count()) return name;
  }
  return "none";
}

}  // namespace ancscope
