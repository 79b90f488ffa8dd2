// `ancscope generate` as a user runs it.
#include <fmt/format.h>

#include "analyzer/tests/reports.hpp"
#include "synth/variation.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

Outcome run_generate_with(const Command& options) {
  Command command = {"generate"};
  command.insert(command.end(), options.begin(), options.end());
  return run_analyzer(command);
}

}  // namespace

TEST_CASE("generate gives the same bytes each time, in a file or a pipe") {
  const Folder folder;
  const Outcome piped = run_generate_with({"--duration=2", "--dup", "--kind=both", "--out=-"});
  REQUIRE(piped.code == 0);
  for (const char* name : {"a.pcap", "b.pcapng"})
    REQUIRE(run_generate_with({"--duration=2", "--dup", "--kind=both", "--out", folder / name}).code == 0);
  CHECK(contents_of(folder / "a.pcap") == piped.out);
  CHECK(contents_of(folder / "b.pcapng").starts_with("\x0A\x0D\x0D\x0A"));
  CHECK(with_json({"check", folder / "a.pcap"}).report.at("streams") ==
        with_json({"check", folder / "b.pcapng"}).report.at("streams"));
}

TEST_CASE("generate carries what its options name") {
  const Folder folder;
  // Too long for one packet, even when it is zipped.
  std::string xml = "<frame>";
  for (unsigned i = 0; i < 900; ++i) xml += fmt::format("<block id=\"{}\"/>", i * 2654435761U);
  xml += "</frame>";
  REQUIRE(
      run_generate_with({"--video-format=1080i25", "--model=lltm", "--duration=2", "--timecode=01:02:03:04",
                         "--afd=9", "--vpid", "--trigger=1:12.5", "--sadm", folder.write("audio.xml", xml),
                         "--destination=239.9.40.1:6000", "--destination=ff3e::41", "--out",
                         folder / "a.pcap", "--sdp-out", folder / "a.sdp"})
          .code == 0);
  const Checked checked = with_json({"check", folder / "a.pcap", "--sdp", folder / "a.sdp", "--sdp",
                                     folder / "a.st2110-41.sdp", "--fail-on=warning"});
  CHECK(checked.code == 0);
  CHECK(findings_in(checked.report).empty());
  CHECK(checked.stream(1).at("destination") == "[ff3e::41]:5004");
  const std::string anc = checked.stream(0).dump();
  for (const char* part : {"239.9.40.1:6000", "1080i50", R"("model":"LLTM")", "01:02:03:04 to 01:02:05:03",
                           "AFD 9", "VPID 133", "duration 12.5 s"})
    CHECK(contains(anc, part));
  REQUIRE(run_analyzer({"extract", folder / "a.pcap", "--type=sadm", "--out", folder / "out"}).code == 0);
  CHECK(files_in(folder / "out").size() == 50);
  CHECK(contents_of(files_in(folder / "out").front()) == xml);
}

TEST_CASE("generate refuses what it cannot make, says why, and writes nothing") {
  const Folder folder;
  const std::string text = folder.write("notes.txt", "no XML");
  const std::pair<Command, std::string> refusals[] = {
      {{"--video-format=1080q50"}, "1080q50"},
      {{"--duration=0"}, "--duration"},
      {{"--timecode=00:01:00;00"}, "drop-frame"},
      {{"--timecode=10:00:00:25", "--video-format=1080i50"}, "frames up to 24"},
      {{"--afd=5"}, "--afd"},
      {{"--trigger=10"}, "ends before"},
      {{"--trigger=1:x"}, "length in --trigger"},
      {{"--sadm", text}, "notes.txt: it is not XML"},
      {{"--sadm", folder / "absent.xml"}, "absent.xml"},
      {{"--kind=st2110-41", "--vpid"}, "ST 2110-40 stream"},
      {{"--destination=224.0.0.5"}, "--destination"},
      {{"--destination=239.1.1.1", "--destination=239.1.1.2"}, "room for only 1"},
      {{"--dup", "--destination=239.1.1.1", "--destination=239.1.1.1"}, "its own --destination"},
      {{"--fault=timing.lat"}, "timing.late"},
      {{"--fault=capture.drops"}, "--list"},
      {{"--awkward=odd"}, "word-alignment"},
      {{"--kit", folder / "kit"}, "--out has no meaning"},
  };
  for (auto [options, named] : refusals) {
    options.insert(options.end(), {"--out", folder / "a.pcap"});
    const Outcome outcome = run_generate_with(options);
    INFO(options.front() << ": " << outcome.err);
    CHECK(outcome.code == 2);
    CHECK(contains(outcome.err, named));
  }
  CHECK(files_in(folder / "") == std::vector{text});
}

TEST_CASE("the receiver test kit has every stream, and its index leads to each") {
  const Folder folder;
  const Command options = {"--kit", folder / "kit", "--video-format=1080p25", "--duration=2"};
  REQUIRE(run_generate_with(options).code == 0);
  const std::string index = contents_of(folder / "kit/index.html");
  std::size_t files = 0;
  for (const char* part : {"conforming", "awkward", "faulty"}) {
    for (const std::string& path : files_in(folder / "kit/" + part)) {
      INFO(path);
      CHECK(contains(index, fmt::format("href=\"{}\"", path.substr((folder / "kit/").size()))));
      ++files;
      if (!path.ends_with(".pcap") || contains(path, "/faulty/")) continue;
      const std::string stem = path.substr(0, path.size() - 5);
      const Command check = {"check", path, "--sdp", stem + ".sdp", "--fail-on=warning"};
      CHECK(run_analyzer(check).code == 0);
    }
  }
  CHECK(files >= 2 * (5 + awkward_streams().size() + faults().size()));
  const Outcome again = run_generate_with(options);
  CHECK(again.code == 2);
  CHECK(contains(again.err, "--force"));
}

TEST_CASE("the commands on the page about test streams work, and it names every awkward stream") {
  const Folder folder;
  const std::string page = contents_of(source_file("docs/generate.md"));
  std::vector<int> codes;
  for (std::size_t at = page.find("## One stream"); (at = page.find("```sh\n", at)) != std::string::npos;) {
    at += 6;
    codes.push_back(run_shell(R"(cd "$1" && PATH=${0%/*}:$PATH && set -e && eval "$2")",
                              {folder / "", page.substr(at, page.find("```", at) - at)})
                        .code);
  }
  CHECK(codes == std::vector{0, 1});
  for (const Variation& awkward : awkward_streams()) CHECK(contains(page, fmt::format("`{}`", awkward.id)));
}
