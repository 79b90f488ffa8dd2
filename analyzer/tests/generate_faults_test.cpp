// `ancscope generate --fault`, by the commands that `ancscope rules` shows.
#include <fmt/format.h>

#include "analyzer/tests/reports.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// The arguments of a command as it is shown, with its files in `folder`.
Command arguments_in(const Folder& folder, const std::string& line) {
  Command arguments;
  for (const std::string_view word : split(line, ' '))
    arguments.push_back(word.starts_with("fault.") ? folder / std::string(word) : std::string(word));
  REQUIRE(arguments.front() == "ancscope");
  arguments.erase(arguments.begin());
  return arguments;
}

}  // namespace

TEST_CASE("check reports each listed fault, by the commands that its rule shows") {
  std::map<std::string, std::vector<std::string>> shown;
  const Json rules = with_json({"rules"}).report;
  for (const Json& rule : rules) {
    if (!rule.at("to_see_it").empty()) rule.at("to_see_it").get_to(shown[rule.at("id")]);
  }
  const Json listed = with_json({"generate", "--list"}).report;
  CHECK(listed.size() >= 100);
  CHECK(listed.size() == shown.size());
  const Folder folder;
  for (const Json& fault : listed) {
    const std::string id = fault.at("id");
    INFO(id);
    REQUIRE(run_analyzer(arguments_in(folder, shown.at(id).at(0))).code == 0);
    const Checked checked = with_json(arguments_in(folder, shown.at(id).at(1)));
    std::set<std::string> reported;
    for (const Json& finding : findings_in(checked.report))
      reported.insert(finding.at("rule").get<std::string>());
    CHECK(reported.contains(id));
    if (fault.at("severity") == "error") CHECK(checked.code == 1);
  }
}

TEST_CASE("a rule is explained with the commands that show it, if a stream can break it") {
  CHECK(run_analyzer({"rules", "anc.marker"})
            .out.ends_with(
                "\n  To see it   ancscope generate --fault anc.marker --out fault.pcap --sdp-out fault.sdp\n"
                "              ancscope check fault.pcap --sdp fault.sdp --details\n"));
  CHECK_FALSE(contains(run_analyzer({"rules", "capture.drops"}).out, "To see it"));
}
