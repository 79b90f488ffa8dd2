#include "rules/result.hpp"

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

std::string_view skew_class(const Range& skew) {
  for (const auto& [most, name] : kSkewClasses) {
    if (skew.low >= -most.count() && skew.high <= most.count()) return name;
  }
  return "none";
}

}  // namespace ancscope
