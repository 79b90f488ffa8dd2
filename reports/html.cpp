// The HTML report: one page that needs nothing else. It gives the answer first, and the detail after it.
#include "reports/html_answer.hpp"
#include "reports/html_captions.hpp"
#include "reports/html_details.hpp"
#include "reports/html_parts.hpp"
#include "reports/html_statement.hpp"
#include "reports/html_style.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

struct PageSection {
  // Of an element in `html`.
  std::string_view id;
  std::string_view name;
  // Nothing if the report has no such part.
  std::string html;
};

}  // namespace

std::string html_report(const Report& report) {
  const Result& result = report.result;
  // The parts are made in the order of the page, so that a term is explained where it first comes.
  Glossary glossary;
  const std::string verdict = verdict_html(report, glossary);
  const PageSection sections[] = {
      {"problems", "Problems", problems_html(report, glossary)},
      {"streams", "Streams", stream_table_html(report, glossary)},
      {"captions", "Captions", captions_html(report, glossary)},
      {"measurements", "Measurements", details_html(report)},
      {"statement", "Conformance statement", statement_html(report)},
  };

  std::string html = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" "
      "content=\"width=device-width, initial-scale=1\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
      "'unsafe-inline'\">\n"
      "<title>{}: {} - ancscope</title>\n<style>{}</style>\n</head>\n<body>\n"
      "<a class=\"skip\" href=\"#problems\">Skip to the problems</a>\n{}<nav aria-label=\"Parts of the "
      "report\">",
      upper(to_text(result.verdict)), result.has_capture ? escaped(captures_text(report.captures)) : "SDP",
      kHtmlStyle, verdict);
  for (const PageSection& section : sections) {
    if (!section.html.empty()) html += fmt::format("<a href=\"#{}\">{}</a> ", section.id, section.name);
  }
  html += "</nav>\n<main>\n";
  for (const PageSection& section : sections) html += section.html;
  return html + fmt::format(
                    "</main>\n<footer><p>Made by ancscope {} with {}</p><p>Profile: "
                    "{}</p></footer>\n</body>\n</html>\n",
                    ANCSCOPE_VERSION, html::code(command_text(report)),
                    html::code(report.settings.profile.source));
}

}  // namespace ancscope
