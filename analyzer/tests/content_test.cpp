// The inventory, `dump` and `extract`.
#include <filesystem>

#include "analyzer/tests/reports.hpp"
#include "core/text.hpp"
#include "synth/payloads.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

Files extracted(const std::string& capture, const Folder& folder, Command options = {}) {
  std::filesystem::remove_all(folder / "out");
  options.insert(options.begin(), {"extract", capture, "--out", folder / "out"});
  const Outcome outcome = run_analyzer(options);
  INFO(outcome.err);
  REQUIRE(outcome.code == 0);
  return extracted_files(folder / "out");
}

// The text of each cue, as FFmpeg reads a file and without its styling.
std::vector<std::string> cues_by_ffmpeg(const std::string& path) {
  const Outcome outcome = run({"ffmpeg", "-v", "error", "-i", path, "-c:s", "text", "-f", "srt", "-"});
  INFO(outcome.err);
  REQUIRE(outcome.code == 0);
  std::vector<std::string> cues;
  bool in_text = false;
  for (const std::string_view raw : split(outcome.out, '\n')) {
    std::string line(trim(raw));
    for (const auto& [from, to] : {std::pair{"’", "'"}, {"\\h", " "}}) {
      while (contains(line, from)) line = replaced(line, from, to);
    }
    if (in_text && !line.empty()) cues.back() += (cues.back().empty() ? "" : "\n") + std::string(trim(line));
    if (!in_text && contains(line, " --> ")) cues.emplace_back();
    in_text = !line.empty() && (in_text || contains(line, " --> "));
  }
  return cues;
}

Capture with_captions(const std::string& script) {
  const Pairs pairs = line21_pairs(script);
  return captioned({{0, pairs}}, static_cast<int>(pairs.size()));
}

std::vector<Json> rows_of(Command arguments) {
  arguments.insert(arguments.begin(), {"dump", "--format", "ndjson"});
  const std::string out = run_analyzer(arguments).out;
  std::vector<Json> rows;
  for (const std::string_view line : split(out, '\n')) {
    if (!line.empty()) rows.push_back(Json::parse(line));
  }
  return rows;
}

}  // namespace

TEST_CASE("the public captures carry what they are known to carry") {
  const auto root = corpus("captures/st2110-40/");
  if (!root) return;
  const Folder folder;
  const Files captions = extracted(*root + "ST2110-40-Closed_Captions.cap", folder);
  for (const char* line : {"WHAT DO YOU DO IN HARD TIMES?\n", "YOU HELP.\n", "YOU COMPROMISE.\n"}) {
    CHECK(contains(captions.at("cc1.srt"), line));
    CHECK(contains(captions.at("service1.srt"), line));
  }
  CHECK(contains(extracted(*root + "ST2110-40_ancillary_data.pcap", folder).at("cc1.srt"),
                 "HE'S NOT GOING TO START.\n"));
  CHECK(contains(with_json({"check", *root + "ST2110-40_ancillary_data.pcap"})
                     .stream()["content"][0]["digest"]
                     .get<std::string>(),
                 "07:39:12;24 to 07:39:16;28"));
  CHECK(contains(extracted(*root + "ST2110-40-OP47_Teletext.pcap", folder).at("page801.srt"),
                 "\nThis is a one row subtitle\n"));
  CHECK(contains(extracted(*root + "ST2110-40_OP47_French_Diacriticals.pcap", folder).at("page888.srt"),
                 "\nç é âêîôû àèìòù ëïü\n"));
  const Json triggers =
      Json::parse(extracted(*root + "anc_with_timecode+CC+AFD.pcap", folder).at("scte104.json"));
  REQUIRE(triggers.size() == 1);
  CHECK(triggers[0]["frame"] == 25);
  CHECK(triggers[0]["message_number"] == 240);
  CHECK(triggers[0]["operation"][0]["op_name"] == "alive request");
}

TEST_CASE("every object of the public ST 2110-41 captures reassembles and unzips") {
  const auto root = corpus("captures/st2110-41/");
  if (!root) return;
  const Folder folder;
  for (const auto& [file, objects] :
       {std::pair{"st2110-41_stereo_cm.pcap", 1536}, {"st2110-41_51_me_3d_ad.pcap", 1573}}) {
    const Files files = extracted(*root + file, folder);
    CHECK(std::ranges::count_if(files, [](const auto& entry) {
            return entry.second.starts_with("<?xml") && contains(entry.second, "</frame>");
          }) == objects);
  }
}

TEST_CASE("the only payload warnings on the public captures are the true ones") {
  const auto root = corpus("captures/");
  if (!root) return;
  // The OP-47 capture's checksums are inverted, its counter steps once in two packets, and its clip starts
  // over at frame 247. The other warnings are not about payloads.
  const std::map<std::string, std::string> warnings = {
      {"ST2110-40-OP47_Teletext.pcap", "op47.checksum-ff x 1336, op47.counter x 667, timecode.jump x 1"},
      {"ST2110-40-Closed_Captions.cap", "rtp.timestamp-grid x 39"},
      {"anc_truncated.pcap.gz", "capture.snaplen x 100"},
      {"anc_with_some_rtp_padding.pcap", "rtp.timestamp-grid x 18"}};
  for (const char* kind : {"st2110-40", "st2110-41"}) {
    for (const std::string& file : files_in(*root + kind)) {
      const std::string name = std::filesystem::path(file).filename();
      INFO(name);
      CHECK(findings_of(with_json({"check", file}).report, "warning") ==
            (warnings.contains(name) ? warnings.at(name) : ""));
    }
  }
}

TEST_CASE("FFmpeg opens our subtitles and reads the same captions from our SCC") {
  const Folder folder;
  // "@" is a pause of two frames.
  std::string script =
      "{1420}{142E}{1440}Fish & chips{1460}for two{142F}@@@@@@{1420}{142E}{1460}Coming "
      "up{142F}@@@@@@{142C}@@";
  std::ranges::replace(script, '@', '\0');
  std::vector<std::string> captures = {folder.write("made.pcap", as_pcap(with_captions(script)))};
  if (const char* root = std::getenv("ANCSCOPE_CORPUS"); root != nullptr && *root != 0) {
    captures.push_back(std::string(root) + "/captures/st2110-40/ST2110-40-Closed_Captions.cap");
  }
  for (const std::string& capture : captures) {
    const Files files = extracted(capture, folder);
    std::vector<std::string> ours = cues_by_ffmpeg(folder.write("a.srt", files.at("cc1.srt")));
    if (&capture == captures.data())
      CHECK(ours == std::vector<std::string>{"Fish & chips\nfor two", "Coming up"});
    CHECK(cues_by_ffmpeg(
              folder.write("a.vtt", extracted(capture, folder, {"--format", "vtt"}).at("cc1.vtt"))) == ours);
    const std::vector<std::string> theirs = cues_by_ffmpeg(folder.write("a.scc", files.at("field1.scc")));
    // FFmpeg leaves out a roll-up caption that the file ends in.
    if (ours.size() == theirs.size() + 1 && &capture != captures.data()) ours.pop_back();
    CHECK(theirs == ours);
  }
}

TEST_CASE("cues are timed from the first packet and their text is never markup") {
  const Folder folder;
  const std::string capture =
      folder.write("c.pcap", as_pcap(with_captions("{1420}<i>A --> B{142F}{1420}{142C}")));
  // The ends of caption are in frames 7 and 11 of 33.367 ms.
  CHECK(extracted(capture, folder).at("cc1.srt") ==
        "1\n00:00:00,233 --> 00:00:00,367\n<\u2060i>A -\u2060-> B\n\n");
  CHECK(extracted(capture, folder, {"--format", "vtt"}).at("cc1.vtt") ==
        "WEBVTT\n\n00:00:00.233 --> 00:00:00.367\n&lt;i>A --&gt; B\n\n");
}

TEST_CASE("teletext rows stay until they are erased and only subtitle pages are extracted") {
  const Folder folder;
  const Buffer end = teletext_header(0x8FF);
  const std::vector<Buffer> packets = {
      op47_packet(1, {teletext_header(0x888), teletext_row(8, 20, "One"), end}),
      op47_packet(2, {teletext_header(0x888, true, false), teletext_row(8, 22, "Two"), end}),
      op47_packet(3, {teletext_header(0x100, false), teletext_row(1, 1, "Index"), teletext_header(0x888)})};
  CHECK(extracted(folder.write("c.pcap", as_pcap(carrying(0x43, 0x02, packets, "1080p25"))), folder) ==
        Files{{"page888.srt",
               "1\n00:00:00,000 --> 00:00:00,040\nOne\n\n2\n00:00:00,040 --> 00:00:00,080\nOne\nTwo\n\n"}});
}

TEST_CASE("objects come out whole and unzipped whatever the order of their packets") {
  const Folder folder;
  Setup setup{carrying(segments_of(0x2000A1, gzipped(from_text("../../etc/passwd and more text")), 3))};
  setup.swap(2, 3);
  const std::string capture = folder.write("c.pcap", as_pcap(setup.packets));
  CHECK(extracted(capture, folder, {"--annex-a", "0x2000A1"}) ==
        Files{{"type2000A1.000001.bin", "../../etc/passwd and more text"}});
}

TEST_CASE("extract replaces no file unasked and refuses what is past its limits") {
  const Folder folder;
  const std::string capture = folder.write("c.pcap", as_pcap(with_captions("{1429}Hello")));
  const std::string mine = folder.write("out/239.1.40.1_50040.cc1.srt", "my edits");
  const Outcome refused = run_analyzer({"extract", capture, "--out", folder / "out"});
  CHECK(refused.code == 2);
  CHECK(contains(refused.err, "--force"));
  CHECK(files_in(folder / "out") == std::vector{mine});
  CHECK(contents_of(mine) == "my edits");
  CHECK(run_analyzer({"extract", capture, "--out", folder / "out", "--force"}).code == 0);
  CHECK(contains(contents_of(mine), "Hello"));
  CHECK(run_analyzer({"extract", capture, "--out", capture}).code == 2);
  CHECK(run_analyzer({"extract", capture, "--out", folder / "none", "--stream", "239.9.9.9"}).code == 3);

  std::vector<Package> packages = segments_of(0x100, sadm_object(gzipped(Buffer(20 << 20)), true), 358);
  packages.push_back(segments_of(0x100, sadm_object(from_text("<frame/>"), false), 358).front());
  const Outcome bomb = run_analyzer(
      {"extract", folder.write("bomb.pcap", as_pcap(carrying(packages))), "--out", folder / "bomb"});
  CHECK(bomb.code == 2);
  CHECK(contains(bomb.err, "limit of 16 MiB"));
  CHECK(contents_of(files_in(folder / "bomb").at(1)) == "<frame/>");
}

TEST_CASE("dump has a row for each item and filters by stream and type") {
  const Folder folder;
  Capture capture =
      carrying(0x41, 0x07, st2010_packets(scte104_message({{0x101, splice_request(1, 77)}}), 20));
  merge(capture, FmxSender{}.packets());
  const std::string path = folder.write("c.pcap", as_pcap(capture));
  CHECK(rows_of({path}).size() == 48 + 24);
  CHECK(rows_of({path, "--stream", "239.1.41.1"}).size() == 24);
  CHECK(rows_of({path, "--stream", "239.1.40.1:50040", "--type", "60/60", "--type", "0x2000A1"}).size() ==
        24);
  CHECK(rows_of({path, "--type", "2000a1"}).at(0)["data"] == hex_text(from_text("metadata0123")));
  const Json last_part = rows_of({path, "--type", "41/07"}).at(1);
  CHECK(last_part["line"] == 573);
  CHECK(last_part["field"] == 2);
  CHECK(last_part["summary"] == "SCTE 104: splice start normal event 77");
  CHECK(last_part["messages"][0]["scte104.operation"][0]["scte104.event_id"] == 77);
  CHECK(contains(run_analyzer({"dump", path}).out, "60/60     Time code               TC 10:00:00:00\n"));
  CHECK(run_analyzer({"dump", path, "--stream", "239.9.9.9"}).code == 3);
  CHECK(run_analyzer({"dump", path, "--type", "captions!"}).code == 2);
}

TEST_CASE("no CSV cell acts as a formula") {
  const Folder folder;
  const std::string xml = "<p audioProgrammeName='=1+1\",=2+2;@A1\n-3'/>";
  Capture capture = with_captions("{1429}=1+1");
  merge(capture, carrying(segments_of(0x100, sadm_object(from_text(xml), false), 100)));
  const std::string csv =
      run_analyzer({"dump", folder.write("c.pcap", as_pcap(capture)), "--format", "csv"}).out;
  CHECK(contains(csv, "=1+1\"\",=2+2"));
  for (const std::string_view line : split(trim(csv), '\n')) {
    std::vector<std::string> cells(1);
    bool quoted = false;
    for (const char c : line) {
      quoted ^= c == '"';
      if (c == ',' && !quoted) cells.emplace_back();
      if (c != '"' && (c != ',' || quoted)) cells.back() += c;
    }
    INFO(line);
    CHECK(cells.size() == 19);
    for (const std::string& cell : cells) CHECK(cell.find_first_of("=+-@") != 0);
  }
}

TEST_CASE("the inventory gives lines and first and last sightings and gaps") {
  const Folder folder;
  std::vector<Buffer> packets;
  for (int field = 0; field < 40; ++field) {
    const bool sent = field % 2 == 0 && (field < 20 || field > 24);
    packets.push_back(sent ? caption_packet(3, field < 20 ? field / 2 : field / 2 - 3, {{0xFC, 0x94, 0x2C}})
                           : Buffer{});
  }
  Capture capture = carrying(0x61, 0x01, packets);
  capture.resize(80);
  const Json content = with_json({"check", folder.write("c.pcap", as_pcap(capture))}).stream()["content"];
  CHECK(content[1]["lines"] == Json{9, 571});
  CHECK(content[1]["gap_count"] == 0);
  CHECK(content[1]["digest"] == "VITC1 10:00:00:00 to 10:00:00:19");
  const Json& captions = content[2];
  CHECK(captions["count"] == 17);
  CHECK(captions["first_frame"] == 2);
  CHECK(captions["last_frame"] == 78);
  CHECK(captions["gaps"] == Json::parse(R"([{"from_frame": 38, "to_frame": 54, "length_ns": 160000000}])"));
  CHECK(captions["digest"] == "CC1");
}
