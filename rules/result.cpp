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

bool Result::is_incomplete_as_a_whole() const {
  return verdict == Verdict::incomplete &&
         std::ranges::count(streams, Verdict::incomplete, &StreamResult::verdict) == 0;
}

std::string_view skew_class(const Range& skew) {
  for (const auto& [most, name] : kSkewClasses) {
    if (skew.low >= -most.count() && skew.high <= most.count()) return name;
  }
  return "none";
}

}  // namespace ancscope
