// Opens local pages in headless Chromium.
#pragma once

#include <fmt/format.h>
#include <unistd.h>

#include "testdata/support/testing.hpp"

namespace ancscope::testdata {

struct View {
  // A file in the folder.
  std::string page;
  int width = 1000;
  bool dark = false;
};

// What `function`, in JavaScript, returns for the document of each view, with " | " between them. The pages
// allow no script of their own, so each is opened in a frame, which also gives it its width and scheme.
inline std::string in_browser(const Folder& folder, const std::vector<View>& views,
                              const std::string& function) {
  std::string html = "<meta charset=utf-8>";
  for (const View& view : views) {
    html += fmt::format("<iframe style='width:{}px;height:700px;color-scheme:{}' src='{}'></iframe>",
                        view.width, view.dark ? "dark" : "light", view.page);
  }
  html += "<script>onload = () => document.title = [...document.querySelectorAll('iframe')].map(frame => (" +
          function + ")(frame.contentDocument)).join(' | ')</script>";
  Command command = {"chromium",
                     "--headless",
                     "--disable-gpu",
                     "--no-first-run",
                     "--disable-background-networking",
                     "--allow-file-access-from-files",
                     "--host-resolver-rules=MAP * ~NOTFOUND",
                     "--user-data-dir=" + folder / "browser",
                     "--dump-dom"};
  // Chromium refuses to start its sandbox as root.
  if (geteuid() == 0) command.emplace_back("--no-sandbox");
  command.push_back("file://" + folder.write("shown.html", html));
  const Outcome outcome = run(command);
  const std::size_t at = outcome.out.find("<title>");
  if (at == std::string::npos) return "The script gave no answer. " + outcome.err;
  return outcome.out.substr(at + 7, outcome.out.find("</title>") - at - 7);
}

// The value of an expression, in which `page` is the document.
inline std::string in_browser(const Folder& folder, const std::string& page, const std::string& expression,
                              int width = 1000) {
  return in_browser(folder, std::vector<View>{{page, width}}, "page => " + expression);
}

}  // namespace ancscope::testdata
