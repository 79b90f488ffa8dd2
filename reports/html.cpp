// The HTML report: one page that needs nothing else. It gives the answer first, and the detail after it.
#include "reports/html_answer.hpp"
#include "reports/html_captions.hpp"
#include "reports/html_details.hpp"
#include "reports/html_page.hpp"
#include "reports/html_statement.hpp"
#include "reports/phrases.hpp"

namespace ancscope {

std::string html_report(const Report& report) {
  const Result& result = report.result;
  // The parts are made in the order of the page, so that a term is explained where it first comes.
  Glossary glossary;
  return page_html({
      .verdict = result.verdict,
      .subject = result.has_capture ? captures_text(report.captures) : "SDP",
      .opening_html = verdict_html(report, glossary),
      .sections = {{"problems", "Problems", problems_html(report, glossary)},
                   {"streams", "Streams", stream_table_html(report, glossary)},
                   {"captions", "Captions", captions_html(report, glossary)},
                   {"measurements", "Measurements", details_html(report)},
                   {"statement", "Conformance statement", statement_html(report)}},
      .command = command_text(report),
      .profile = report.settings.profile.source,
  });
}

}  // namespace ancscope
