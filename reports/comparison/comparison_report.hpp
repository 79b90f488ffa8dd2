// One comparison, written in each format.
#pragma once

#include "compare/comparison.hpp"
#include "reports/report.hpp"

namespace ancscope {

struct ComparisonReport {
  const Comparison& comparison;
  const Settings& settings;
};

std::string comparison_text(const ComparisonReport& report, bool colour);
void write_comparison_json(const ComparisonReport& report, const Sink& sink);
void write_comparison_junit(const ComparisonReport& report, const Sink& sink);
void write_comparison_html(const ComparisonReport& report, const Sink& sink);

}  // namespace ancscope
