// File > Export Objects gives the files of `extract`.
#include "plugin/file_store.hpp"
#include "plugin/tests/tshark.hpp"
#include "synth/payloads.hpp"
#include "synth/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

using Files = std::map<std::string, std::string>;

Files take_files(const std::string& folder) {
  Files files;
  if (!std::filesystem::exists(folder)) return files;
  for (const auto& entry : std::filesystem::directory_iterator(folder))
    files[entry.path().filename().string()] = contents_of(entry.path().string());
  std::filesystem::remove_all(folder);
  return files;
}

Files exported(const Tshark& tshark, const std::string& capture, Command arguments) {
  // tshark may run as another user.
  const std::string folder = tshark.folder() / "exported";
  std::filesystem::create_directory(folder);
  std::filesystem::permissions(folder, std::filesystem::perms::all);
  arguments.insert(arguments.end(), {"-q", "--export-objects", "ancscope," + folder});
  const Outcome outcome = tshark.read(capture, arguments);
  CHECK(outcome.code == 0);
  CHECK_FALSE(contains(outcome.err, "ancscope"));
  return take_files(folder);
}

Files extracted(const Tshark& tshark, const std::string& capture) {
  run_analyzer({"extract", capture, "--out", tshark.folder() / "extracted"});
  return take_files(tshark.folder() / "extracted");
}

std::string read_back(const plugin::FileStore& store, const std::string& name) {
  Buffer bytes(store.files().at(name).size);
  CHECK(store.read(store.files().at(name), bytes));
  return std::string(as_text(bytes));
}

}  // namespace

TEST_CASE("the exported objects are the files of extract however tshark reads") {
  const Tshark tshark;
  const std::string demo = source_file("testdata/demo/demo.pcap");
  const Files files = extracted(tshark, demo);
  for (const char* name : {"239.1.40.1_50040.cc1.srt", "239.1.40.1_50040.scte104.json",
                           "239.1.41.1_50041.type000100.000263.xml"})
    REQUIRE(files.contains(name));
  for (const Command& arguments :
       {Command{"-2"}, Command{}, Command{"-M", "1000"}, Command{"-2", "-R", "udp.port == 50041"}}) {
    INFO(join(arguments, " "));
    CHECK((exported(tshark, demo, arguments) == files));
  }
}

TEST_CASE("rare payloads beside video are exported as extract writes them") {
  const Tshark tshark;
  Capture capture = rare_payloads();
  merge(capture, VideoSender{}.packets());
  const std::string path = tshark.folder().write("rare.pcap", as_pcap(capture));
  const Files files = extracted(tshark, path);
  CHECK_FALSE(files.empty());
  CHECK(exported(tshark, path, {"-2"}) == files);
}

TEST_CASE("the public captures are exported as extract writes them") {
  const Tshark tshark;
  for (const std::string folder : {"st2110-40", "st2110-41"}) {
    const auto path = corpus("captures/" + folder);
    if (!path) return;
    for (const std::string& capture : files_in(*path)) {
      INFO(capture);
      CHECK((exported(tshark, capture, {}) == extracted(tshark, capture)));
    }
  }
}

TEST_CASE("files that grow side by side wait outside memory and come back whole") {
  plugin::FileStore store;
  Files expected;
  for (PacketNumber packet = 1; packet <= 5000; ++packet) {
    const std::string name = packet % 3 == 0 ? "a" : "b", text = std::to_string(packet) + ",";
    store.append(name, text, {{}, packet, 1});
    expected[name] += text;
  }
  for (const auto& [name, text] : expected) {
    CHECK(read_back(store, name) == text);
    CHECK(store.files().at(name).tail.size() < 4096);
  }
  CHECK(store.files().at("a").packet == 1);
}

TEST_CASE("objects stop at their limits and leave the room of text alone") {
  plugin::FileStore by_size({.text_bytes = 6, .object_bytes = 5});
  CHECK(by_size.add("1", "abc", {}));
  CHECK_FALSE(by_size.add("2", "abc", {}));
  CHECK_FALSE(by_size.add("3", "a", {}));
  by_size.append("text", "1234", {{}, 7});
  CHECK(by_size.cut_at() == 0);
  by_size.append("text", "567", {{}, 8});
  by_size.append("text", "8", {{}, 9});
  CHECK(by_size.cut_at() == 8);
  CHECK(read_back(by_size, "text") == "1234");
  CHECK(read_back(by_size, "1") == "abc");

  plugin::FileStore by_count({.objects = 1});
  CHECK(by_count.add("1", "", {}));
  CHECK_FALSE(by_count.add("2", "", {}));
}
