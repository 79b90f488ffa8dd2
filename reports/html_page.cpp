#include "reports/html_page.hpp"

#include "reports/html_parts.hpp"
#include "reports/html_style.hpp"

namespace ancscope {

std::string page_head_html(std::string_view title, std::string_view style) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" "
      "content=\"width=device-width, initial-scale=1\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
      "'unsafe-inline'\">\n"
      "<title>{} - ancscope</title>\n<style>{}{}</style>\n</head>\n<body>\n",
      escaped(title), kHtmlStyle, style);
}

std::string page_html(const HtmlPage& page) {
  std::string html = page_head_html(upper(to_text(page.verdict)) + ": " + page.subject, page.style) +
                     "<a class=\"skip\" href=\"#problems\">Skip to the problems</a>\n" + page.opening_html +
                     "<nav aria-label=\"Parts of the report\">";
  for (const HtmlPage::Section& section : page.sections) {
    if (!section.html.empty()) html += fmt::format("<a href=\"#{}\">{}</a> ", section.id, section.name);
  }
  html += "</nav>\n<main>\n";
  for (const HtmlPage::Section& section : page.sections) html += section.html;
  return html + fmt::format(
                    "</main>\n<footer><p>Made by ancscope {} with {}</p><p>Profile: "
                    "{}</p></footer>\n</body>\n</html>\n",
                    ANCSCOPE_VERSION, html::code(page.command), html::code(page.profile));
}

std::string banner_html(Verdict verdict, bool needs_attention, std::string_view text) {
  // Green would tell a reader in a hurry that there is nothing to do.
  const bool warned = verdict == Verdict::pass && needs_attention;
  return fmt::format("<header class=\"{}\"><h1>{}</h1><p>{}</p></header>\n",
                     warned ? "incomplete" : to_text(verdict),
                     upper(to_text(verdict)) + (warned ? ", with warnings" : ""), escaped(text));
}

}  // namespace ancscope
