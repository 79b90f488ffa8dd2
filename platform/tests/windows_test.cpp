// The Windows program under Wine, against the Linux one. scripts/test-windows sets ANCSCOPE_WINDOWS.
#include <fmt/format.h>

#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;
namespace fs = std::filesystem;

namespace {

bool has_windows() {
  const bool built = std::getenv("ANCSCOPE_WINDOWS") != nullptr;
  skipped |= !built;
  if (!built) WARN("skipped: scripts/test-windows runs this");
  return built;
}

// In a folder, with `ancscope` as one program or the other.
Outcome run_in(const std::string& folder, bool windows, const std::string& script, Command arguments = {}) {
  arguments.insert(arguments.begin(), folder);
  return run_shell(fmt::format(R"(cd "$1" && shift && ancscope() {{ {} "$@"; }} && {})",
                               windows ? R"(wine "$ANCSCOPE_WINDOWS")" : R"("$0")", script),
                   arguments);
}

// The exit code, both streams, and every file that is written under OUT.
void compare(const std::string& folder, Command arguments) {
  INFO(join(arguments, " "));
  const Folder scratch;
  const std::string out = scratch / "out";
  if (arguments.front() == "check" || arguments.front() == "annotate" || arguments.front() == "compare")
    arguments.insert(arguments.end(), {"--json=OUT/r.json", "--junit=OUT/r.xml", "--html=OUT/r.html"});
  for (std::string& word : arguments) {
    if (const std::size_t at = word.find("OUT"); at != std::string::npos) word.replace(at, 3, out);
  }
  std::map<std::string, std::string> made[2];
  for (const bool windows : {false, true}) {
    fs::remove_all(out);
    fs::create_directory(out);
    const Outcome outcome = run_in(folder, windows, R"(ancscope "$@")", arguments);
    // Both would refuse a misspelt option alike.
    CHECK_FALSE(contains(outcome.err, "--help'"));
    auto& all = made[windows ? 1 : 0] = {
        {"code", std::to_string(outcome.code)}, {"out", outcome.out}, {"err", outcome.err}};
    for (const std::string& path : files_in(out)) all[path] = contents_of(path);
  }
  CHECK(made[0].size() == made[1].size());
  for (const auto& [name, linux_bytes] : made[0]) {
    const std::string& windows_bytes = made[1][name];
    const auto at =
        static_cast<std::size_t>(std::ranges::mismatch(linux_bytes, windows_bytes).in1 - linux_bytes.begin());
    const std::size_t from = at - std::min<std::size_t>(at, 60);
    INFO(name);
    CHECK(linux_bytes.substr(from, 200) == windows_bytes.substr(from, 200));
  }
}

void compare_commands(const std::string& folder, const std::string& capture) {
  compare(folder, {"annotate", capture, "--out=OUT/a.pcapng"});
  compare(folder, {"dump", capture, "--format=ndjson"});
  compare(folder, {"extract", capture, "--out=OUT"});
  compare(folder, {"sdp", "--from", capture});
}

}  // namespace

TEST_CASE("Windows gives the same bytes for the demo, in every container") {
  if (!has_windows()) return;
  const Folder folder;
  fs::copy(source_file("testdata/demo"), folder / "", fs::copy_options::recursive);
  compare_commands(folder / "", "demo.pcap");
  compare(folder / "", {"check", "demo.pcap", "--sdp=sdp", "--profile=strict"});
  compare(folder / "", {"sdp", "sdp"});
  compare(folder / "", {"dump", "demo.pcap", "--format=csv"});
  compare(folder / "", {"rules", "--markdown"});
  compare(folder / "", {"check", "missing.pcap"});
  REQUIRE(run_in(folder / "", false,
                 "gzip -k demo.pcap && zstd -q demo.pcap && xz -k demo.pcap && bzip2 -k demo.pcap && "
                 "lz4 -q demo.pcap demo.pcap.lz4 && zip -q demo.pcap.zip demo.pcap && zip -q -Z bzip2 "
                 "demo.pcap.2.zip demo.pcap")
              .code == 0);
  for (const std::string ending : {"gz", "zst", "xz", "bz2", "lz4", "zip", "2.zip"})
    compare(folder / "", {"check", "demo.pcap." + ending});
}

TEST_CASE("Windows generates the same streams, and raises the same alarms") {
  if (!has_windows()) return;
  const Folder folder;
  compare(folder / "", {"generate", "--kind=both", "--dup", "--vpid", "--trigger=1", "--out=OUT/a.pcapng",
                        "--sdp-out=OUT/a.sdp"});
  compare(folder / "", {"generate", "--video-format=1080i50", "--fault=sadm.gzip", "--out=OUT/a.pcap"});
  compare(source_file("testdata/demo"), {"watch", "demo.pcap", "--log=OUT/log"});
}

TEST_CASE("Windows gives the same bytes for every public capture") {
  const auto root = has_windows() ? corpus("captures") : std::nullopt;
  if (!root) return;
  int captures = 0;
  for (const auto& entry : fs::recursive_directory_iterator(*root)) {
    if (!contains(entry.path().extension().string(), "cap")) continue;
    compare_commands(entry.path().parent_path(), entry.path().filename());
    ++captures;
  }
  CHECK(captures > 12);
  compare(*root + "/..", {"sdp", "sdp", "--json=OUT/r.json"});
}

TEST_CASE("Windows gives the same bytes for the cases of the corpus") {
  const auto root = has_windows() ? corpus("cases") : std::nullopt;
  if (!root) return;
  int cases = 0;
  // The corpus also has sets for commands and options that do not exist yet. Add each when they do.
  for (const char* set : {"content", "context", "input", "recorded", "robustness", "witnesses", "verdicts",
                          "viewer", "answers", "compare"}) {
    const std::string folder = *root + "/" + set;
    for (const auto& each : nlohmann::json::parse(contents_of(folder + "/cases.json"))) {
      const std::string line = each.at("run");
      const auto parts = words(line);
      if (parts.front() != "ancscope") continue;
      compare(folder, {parts.begin() + 1, parts.end()});
      ++cases;
    }
  }
  CHECK(cases > 100);
}

TEST_CASE("Windows takes any file name, wildcards, pipes and a dropped file") {
  if (!has_windows()) return;
  const Folder folder;
  const Capture capture = AncSender{}.packets();
  const auto middle = capture.begin() + 20;
  folder.write("字幕 é/ring 1.pcap", as_pcap({capture.begin(), middle}));
  folder.write("字幕 é/ring 2.pcap", as_pcap({middle, capture.end()}));
  folder.write("字幕 é/sdp/Ελλάδα.sdp", AncSender{}.sdp());
  folder.write("timing.pcap", as_pcap(capture));
  const auto windows = [&](const std::string& script) { return run_in(folder / "", true, script); };
  compare(folder / "", {"check", "字幕 é/ring 1.pcap", "--sdp=字幕 é/sdp"});

  const Outcome ring = windows(
      R"(ancscope check '字幕 é\ring *.pcap' --sdp '字幕 é\sdp\*.sdp' --ignore 'timing.*' --html 字.html --json NUL)");
  CHECK(ring.code == 0);
  CHECK(contains(ring.out, "2 files: 48 packets"));
  CHECK(contains(contents_of(folder / "字.html"), "Ελλάδα.sdp"));
  CHECK(contains(windows("ancscope check 'none*.pcap'").err, "none*.pcap: No such file"));
  CHECK(contains(windows("ancscope check timing.pcap --json TIMING.PCAP").err, "it is an input"));
  CHECK(contains(
      windows(R"(cp "$ANCSCOPE_WINDOWS" a.exe; wine cmd /c 'a.exe check - --json timing.pcap < timing.pcap')")
          .err,
      "it is an input"));

  for (const char* script :
       {"cat timing.pcap | ancscope annotate - --out - | cat", "zip -q - timing.pcap | ancscope dump -"}) {
    const std::string expected = run_in(folder / "", false, script).out;
    CHECK_FALSE(expected.empty());
    CHECK(windows(script).out == expected);
  }
  CHECK(
      fs::is_empty(run_in(folder / "", false, R"(find "$WINEPREFIX/drive_c/users" -name Temp -print0 -quit)")
                       .out.c_str()));

  const Outcome dropped =
      windows(R"sh(ancscope "Z:${PWD//\//\\}\\字幕 é\\ring 1.pcap" '字幕 é\sdp\Ελλάδα.sdp')sh");
  CHECK(dropped.code == 0);
  CHECK(contains(contents_of(folder / "字幕 é/ring 1.pcap.html"), "Ελλάδα.sdp"));
  CHECK(contains(windows(R"(ancscope '.\字幕 é')").out, "2 files: 48 packets"));
  CHECK(contains(windows(R"(gzip '字幕 é/ring 1.pcap' && ancscope '.\字幕 é')").out, "2 files: 48 packets"));
  CHECK(contains(windows("ancscope check timing.pcap --json R.x --html r.x").err, "named for two outputs"));
  CHECK(windows(R"(ancscope check '.\timing.pcap' --html quoted.html)").code == 0);
  CHECK(contains(contents_of(folder / "quoted.html"), R"(&quot;.\timing.pcap&quot;)"));
  const Outcome record = windows("ancscope record");
  CHECK(record.code == 2);
  CHECK(contains(record.err, "record needs Linux"));
}

TEST_CASE("Windows writes UTF-8 and colour to a console") {
  if (!has_windows()) return;
  const Folder folder;
  folder.write("é字.pcap", as_pcap(AncSender{}.packets()));
  const Outcome outcome = run_in(
      folder / "", true, R"(script -qec 'wine "$ANCSCOPE_WINDOWS" check é字.pcap --details' /dev/null)");
  CHECK(outcome.code == 0);
  // Wine's console passes the escape codes on as characters.
  for (const char* part : {"é字.pcap", "µs", "[1;32mPASS"}) CHECK(contains(outcome.out, part));
}

TEST_CASE("Windows reads a file of over 4 GB, and keeps a long journal") {
  if (!has_windows()) return;
  const Folder folder;
  const Buffer stream = as_pcap(AncSender{.frames = 4000}.packets());
  const std::string path = folder.write("large.pcap", pcap_header());
  std::ofstream file(path, std::ios::binary | std::ios::in | std::ios::ate);
  constexpr std::size_t kFiller = 262'144;
  Buffer record;
  append_pcap_record(record, (kStart - 1) * kNanosPerSecond, Buffer(kFiller), kFiller);
  // The rest of each is a hole in the file.
  while (file.tellp() < std::int64_t{1} << 32) {
    file << as_text(slice(record, 0, 17));
    file.seekp(kFiller - 1, std::ios::cur);
  }
  REQUIRE(file << as_text(slice(stream, pcap_header().size())) << std::flush);
  CHECK(contains(run_analyzer({"check", path, "--details"}).out, "16000 packets"));
  compare(folder / "", {"check", "large.pcap"});
  CHECK(contains(run_in(folder / "", true, "ancscope check large.pcap --json large.pcap").err,
                 "it is an input"));
}
