// The answer that the HTML report opens with, for a reader who does not know the standards.
#pragma once

#include "reports/html_terms.hpp"
#include "reports/report.hpp"

namespace ancscope {

// The verdict, and what was checked.
std::string verdict_html(const Report& report, Glossary& glossary);
std::string problems_html(const Report& report, Glossary& glossary);
// A row for each stream or pair. Empty if there is none.
std::string stream_table_html(const Report& report, Glossary& glossary);

}  // namespace ancscope
