// The manual must name only what exists, and all of it.
#include <cctype>
#include <filesystem>
#include <set>

#include "analyzer/tests/reports.hpp"
#include "core/text.hpp"
#include "rules/catalogue/catalogue.hpp"
#include "rules/catalogue/profile.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

std::string completions(const std::string& words) {
  return run_shell(R"(. "$1"; read -ra COMP_WORDS <<< "$2"; COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
                      _ancscope "$0" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}")",
                   {source_file("analyzer/completion.bash"), words})
      .out;
}

// As GitHub makes them of the headings.
std::set<std::string> anchors_in(std::string_view page) {
  std::set<std::string> anchors;
  for (const std::string_view line : split(page, '\n')) {
    if (!line.starts_with('#')) continue;
    std::string anchor;
    for (const char letter : cut(line, ' ').second) {
      if (letter == ' ' || letter == '-') anchor += '-';
      if (std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_')
        anchor += static_cast<char>(std::tolower(letter));
    }
    anchors.insert(anchor);
  }
  return anchors;
}

}  // namespace

TEST_CASE("the table of clauses names only rules that exist") {
  const std::string page = contents_of(source_file("docs/conformance.md"));
  const auto parts = split(page, '`');
  REQUIRE(parts.size() > 200);
  for (std::size_t i = 1; i < parts.size(); i += 2) {
    INFO(parts[i]);
    CHECK_FALSE(find_rules(parts[i]).empty());
  }
}

TEST_CASE("the profile in the manual is one") {
  const std::string page = contents_of(source_file("docs/profiles.md"));
  const std::size_t at = page.find("```json") + 7;
  CHECK(parse_profile("example", page.substr(at, page.find("```", at) - at)).waivers.size() == 1);
}

TEST_CASE("the tutorial runs and it and the README show what the demo prints") {
  const Folder folder;
  const std::string page = contents_of(source_file("docs/tutorial.md"));
  std::vector<Outcome> steps;
  for (std::size_t at = 0; (at = page.find("```sh\n", at)) != std::string::npos;) {
    at += 6;
    const std::string script = page.substr(at, page.find("```", at) - at);
    steps.push_back(run_shell(R"(cd "$1" && script=${3//\/tmp\//$2} && eval "${script//scripts\/run/$0}")",
                              {source_file(""), folder / "", script}));
  }
  REQUIRE(steps.size() == 6);
  for (const Outcome& step : steps) CHECK(step.code == (&step == &steps.back() ? 1 : 0));
  const std::string& report = steps[0].out;
  const std::size_t first = report.find("1. ");
  CHECK(contains(page, report.substr(first, report.find("\n\n", first) - first)));
  CHECK(
      contains(contents_of(source_file("README.md")), contents_of(source_file("reports/samples/demo.txt"))));
  CHECK(contains(steps[1].out, "Captions were missing"));
  CHECK_FALSE(contains(steps[1].out, "lost"));
  CHECK(contains(steps[2].out, ".cc1.srt"));
}

TEST_CASE("each link in the manual leads to a page and a heading that exist") {
  std::vector<std::string> pages = files_in(source_file("docs"));
  std::erase_if(pages, [](const std::string& path) { return !path.ends_with(".md"); });
  pages.push_back(source_file("README.md"));
  int links = 0;
  for (const std::string& path : pages) {
    const std::string page = contents_of(path);
    for (std::size_t at = 0; (at = page.find("](", at)) != std::string::npos; ++links) {
      at += 2;
      const std::string link = page.substr(at, page.find(')', at) - at);
      // With a blank in it, it is a lambda in a sample of code.
      if (link.starts_with("http") || contains(link, " ")) continue;
      const auto [name, anchor] = cut(link, '#');
      const std::string target = name.empty() ? path : path.substr(0, path.rfind('/') + 1).append(name);
      INFO(path << ": " << link);
      REQUIRE(std::filesystem::exists(target));
      if (!anchor.empty()) CHECK(anchors_in(contents_of(target)).contains(std::string(anchor)));
    }
  }
  CHECK(links > 50);
}

TEST_CASE("the man page and the completion have the options of --help") {
  std::set<std::string> all = options_in(run_analyzer({"--help"}).out);
  for (const std::string command :
       {"check", "compare", "annotate", "sdp", "dump", "extract", "record", "generate", "watch", "rules"}) {
    const auto options = options_in(run_analyzer({command, "--help"}).out);
    CHECK(options_in(completions("ancscope " + command + " --")) == options);
    all.insert(options.begin(), options.end());
  }
  const Outcome page =
      run({"env", "LC_ALL=C", "MANWIDTH=200", "man", "--warnings", "-l", source_file("docs/ancscope.1")});
  CHECK(page.err.empty());
  CHECK(options_in(page.out) == all);
  CHECK(completions("ancscope generate --fault timing.l") == "timing.late\n");
  CHECK(completions("ancscope generate --awkward w") == "window-deadline window-opening word-alignment\n");
  CHECK(completions("ancscope ch") == "check\n");
  CHECK(completions("ancscope check --clock u") == "utc unlocked\n");
  CHECK(completions("ancscope rules timing.l") == "timing.late\n");
}
