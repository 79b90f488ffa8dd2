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
  // ST 2022-7 Table 1. Class C allows 450 ms below 270 Mb/s, where all metadata streams are.
  const Duration worst{std::max(std::abs(skew.low), std::abs(skew.high))};
  return worst <= 150us ? "D" : worst <= 10ms ? "A" : worst <= 50ms ? "B" : worst <= 450ms ? "C" : "none";
}

}  // namespace ancscope
