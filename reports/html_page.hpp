// The frame of an HTML report: its head, banner, links and footer.
#pragma once

#include <string>
#include <vector>

#include "rules/result.hpp"

namespace ancscope {

struct HtmlPage {
  struct Section {
    // Of an element in `html`.
    std::string_view id;
    std::string_view name;
    // Nothing if the report has no such part.
    std::string html;
  };

  Verdict verdict = Verdict::pass;
  // For the title.
  std::string subject;
  // What it needs beyond the style sheet of all reports.
  std::string_view style{};
  std::string opening_html;
  // The first has the id "problems".
  std::vector<Section> sections;
  std::string command;
  std::string profile;
};

std::string page_html(const HtmlPage& page);
// Up to the start of the body, for a page that is no report.
std::string page_head_html(std::string_view title, std::string_view style);

// Whether a pass with this problem is to be shown as one with warnings.
inline bool calls_for_attention(const Problem& problem) {
  return !problem.waived && problem.severity > Severity::info;
}

std::string banner_html(Verdict verdict, bool needs_attention, std::string_view text);

}  // namespace ancscope
