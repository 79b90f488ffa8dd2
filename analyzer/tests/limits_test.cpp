// The limits past which the manual gives exit 2, each tried at the limit and one beyond it.
#include "analyzer/tests/reports.hpp"
#include "testdata/zip_file.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

void check_refused(const Command& command, const std::string& file, const std::string& limit) {
  const Outcome outcome = run_analyzer(command);
  INFO(outcome.err);
  CHECK(outcome.code == 2);
  CHECK(contains(outcome.err, file + ": "));
  CHECK(contains(outcome.err, limit));
}

Buffer with_interfaces(const Capture& capture, std::size_t count) {
  return as_pcapng(capture, std::vector<Interface>(count));
}

}  // namespace

TEST_CASE("the limit on interfaces holds for a section, a file and all recordings together") {
  const Folder folder;
  const Capture capture = AncSender{}.packets();
  CHECK(run_analyzer({"check", folder.write("most", with_interfaces(capture, 65536))}).code == 0);
  const std::string more = folder.write("more", with_interfaces(capture, 65537));
  for (const Command& command : {Command{"check", more},
                                 {"dump", more},
                                 {"extract", more, "--out", folder / "out"},
                                 {"annotate", more, "--out", folder / "a.pcapng"}})
    check_refused(command, more, "65536 interfaces");

  Buffer sections = from_text(contents_of(folder / "most"));
  put(sections, with_interfaces({}, 1));
  check_refused({"check", folder.write("sections", sections)}, "sections", "65536 interfaces");

  const std::string other = folder.write("other", as_pcap(AncSender{.flow = kBlue}.packets()));
  check_refused({"check", folder / "most", other}, "other", "65536 interfaces");
  // The next file of a ring buffer has the same interfaces.
  const Capture longer = AncSender{"1080i50", 24}.packets();
  const std::string next = folder.write("next", with_interfaces({longer.begin() + 48, longer.end()}, 2));
  CHECK(run_analyzer({"check", folder / "most", next}).code == 0);
}

TEST_CASE("the limit on the files in a zip leaves out its folders") {
  const Folder folder;
  std::vector<Zipped> members = {{"notes/"}, {"a.pcap", as_pcap(AncSender{}.packets())}};
  for (int i = 1; i < 4096; ++i) members.push_back({.name = "notes/" + std::to_string(i), .deflated = false});
  CHECK(run_analyzer({"check", folder.write("most.zip", as_zip(members))}).code == 0);
  members.push_back({"one more"});
  check_refused({"check", folder.write("more.zip", as_zip(members))}, "more.zip", "4096 members");
}

TEST_CASE("the limit on the size of an SDP file or a profile is 1 MiB") {
  const Folder folder;
  const auto padded = [&](const std::string& name, std::string text, std::size_t beyond) {
    text.resize((std::size_t{1} << 20) + beyond, ' ');
    return folder.write(name, text);
  };
  const std::string capture = folder.write("capture", as_pcap(AncSender{}.packets()));
  const std::string sdp = AncSender{}.sdp() + "a=x-padding:x";
  const std::string profile = R"({"schema": 1, "name": "padded"})";
  CHECK(run_analyzer({"check", capture, "--sdp", padded("sdp/a.sdp", sdp, 0), "--profile",
                      padded("a.json", profile, 0)})
            .code == 0);
  check_refused({"check", capture, "--profile", padded("b.json", profile, 1)}, "b.json", "1 MiB");
  check_refused({"check", capture, "--sdp", padded("sdp/b.sdp", sdp, 1)}, "b.sdp", "1 MiB");
  check_refused({"check", capture, "--sdp", folder / "sdp"}, "b.sdp", "1 MiB");
}
