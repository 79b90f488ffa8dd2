// The small pieces that all parts of the HTML report are made of. Each escapes what it takes as text, and
// takes markup only where the parameter is called `html`.
#pragma once

#include <fmt/format.h>

#include "reports/markup.hpp"

namespace ancscope::html {

// `word` is a verdict or a level, in lower case.
inline std::string badge(std::string_view word) {
  return fmt::format(R"(<span class="badge {0}">{0}</span>)", escaped(word));
}

inline std::string code(std::string_view text) { return "<code>" + escaped(text) + "</code>"; }

// Nothing for no text.
inline std::string aside(std::string_view text) {
  return text.empty() ? "" : "<p class=\"soft\">" + escaped(text) + "</p>\n";
}

// Nothing if all are shown.
inline std::string and_more(std::uint64_t total, std::size_t shown) {
  return total > shown ? aside(fmt::format("And {} more, which the JSON report lists.", total - shown)) : "";
}

// A row of a list of class "answer", or nothing if there is nothing to say.
inline std::string answer(std::string_view label, std::string_view html) {
  return html.empty() ? "" : fmt::format("<div><dt>{}</dt> <dd>{}</dd></div>\n", escaped(label), html);
}

inline std::string folded(std::string_view summary, std::string_view html, bool open = false) {
  return fmt::format("<details{}><summary>{}</summary>\n{}</details>\n", open ? " open" : "",
                     escaped(summary), html);
}

// What may scroll must take the focus, or the keyboard could not scroll it.
inline std::string scrolling(std::string_view style, std::string_view name, std::string_view html) {
  return fmt::format(R"(<div class="{}" tabindex="0" role="group" aria-label="{}">{}</div>)", style,
                     escaped(name), html);
}

// Nothing if there is nothing to show.
inline std::string figure(std::string_view style, std::string_view title, std::string_view note,
                          std::string_view html) {
  if (html.empty()) return {};
  return fmt::format("<figure class=\"{}\"><figcaption><b>{}.</b> {}</figcaption>\n{}</figure>\n", style,
                     escaped(title), escaped(note), html);
}

}  // namespace ancscope::html
