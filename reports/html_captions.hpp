// The captions in the HTML report: as the viewer saw them, down a time axis with the outages and triggers.
#pragma once

#include "reports/html_terms.hpp"
#include "reports/report.hpp"

namespace ancscope {

// The section for all streams. Empty if none has caption text.
std::string captions_html(const Report& report, Glossary& glossary);
// The few captions around the outage or lost trigger that a problem begins with. Empty if there is none.
std::string captions_around_html(const Report& report, const Problem& problem);

}  // namespace ancscope
