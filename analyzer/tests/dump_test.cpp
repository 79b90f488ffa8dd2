// Which rows `dump` prints, and what it knows from the first of them.
#include "analyzer/tests/reports.hpp"
#include "core/text.hpp"
#include "rules/catalogue/profile.hpp"
#include "synth/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

std::vector<std::string> dumped_lines(const Capture& capture, Command options) {
  const Folder folder;
  options.insert(options.begin(), {"dump", folder.write("c.pcap", as_pcap(capture))});
  const Outcome outcome = run_analyzer(options);
  INFO(outcome.err);
  REQUIRE(outcome.code == 0);
  std::vector<std::string> lines;
  for (const std::string_view line : split(outcome.out, '\n')) {
    if (!line.empty()) lines.emplace_back(line);
  }
  return lines;
}

Json dumped_rows(const Capture& capture, Command options = {}) {
  options.emplace_back("--format=ndjson");
  return Json::parse("[" + join(dumped_lines(capture, options), ",") + "]");
}

// 48 ANC packets and 24 Data Items, less one of each: RTP packets 1003 and the third of ST 2110-41 are empty.
Capture with_two_empty_packets() {
  Capture capture = AncSender{}.packets();
  capture[3].anc.clear();
  Capture metadata = FmxSender{}.packets();
  metadata[2].packages.clear();
  merge(capture, metadata);
  return capture;
}

// The cells of the rows that --empty adds.
std::vector<std::vector<std::string>> added_rows(const std::string& format) {
  const std::vector<std::string> usual = dumped_lines(with_two_empty_packets(), {"--format", format});
  std::vector<std::vector<std::string>> added;
  for (const std::string& line : dumped_lines(with_two_empty_packets(), {"--format", format, "--empty"})) {
    const auto cells = format == "csv" ? split(line, ',') : words(line);
    if (std::ranges::count(usual, line) == 0) added.emplace_back(cells.begin(), cells.end());
  }
  return added;
}

std::string cells_from(const std::vector<std::string>& cells, std::ptrdiff_t first,
                       std::string_view between) {
  return join(std::vector(cells.begin() + first, cells.end()), between);
}

}  // namespace

TEST_CASE("dump --empty adds a row for each empty packet in each format") {
  CHECK(dumped_rows(with_two_empty_packets()).size() == 70);
  const Json rows = dumped_rows(with_two_empty_packets(), {"--empty"});
  CHECK(rows.size() == 72);
  Json empty = Json::array();
  std::ranges::copy_if(rows, std::back_inserter(empty),
                       [](const Json& row) { return !row.contains("did") && !row.contains("type"); });
  REQUIRE(empty.size() == 2);
  CHECK(empty[0]["sequence"] == 1003);
  CHECK(empty[0]["field"] == 2);
  CHECK(empty[0]["fields"]["anc.count"] == 0);
  CHECK(empty[1]["kind"] == "st2110-41");
  CHECK(empty[1]["fields"]["fmx.keep_alive"] == true);

  const auto table = added_rows("csv");
  REQUIRE(table.size() == 2);
  CHECK(table[0].size() == 19);
  CHECK(cells_from(table[0], 7, ",") == "2,,,,,,,Empty packet,,,No ANC data,");
  CHECK(cells_from(table[1], 7, ",") == ",,,,,,,Empty packet,,,Keep-alive,");

  const auto text = added_rows("text");
  REQUIRE(text.size() == 2);
  CHECK(cells_from(text[0], 2, " ") == "239.1.40.1:50040 1003 2 - - Empty packet No ANC data");
  CHECK(cells_from(text[1], 4, " ") == "- - - Empty packet Keep-alive");
}

TEST_CASE("dump --empty keeps to the chosen streams and to the standard of the chosen types") {
  const Capture capture = with_two_empty_packets();
  CHECK(dumped_rows(capture, {"--empty", "--type=timecode"}).size() == 24 + 1);
  CHECK(dumped_rows(capture, {"--empty", "--type=0x2000A1"}).size() == 23 + 1);
  CHECK(dumped_rows(capture, {"--empty", "--type=captions,sadm"}).size() == 2);
  CHECK(dumped_rows(capture, {"--empty", "--type=cc1"}).size() == 1);
  CHECK(dumped_rows(capture, {"--empty", "--stream=239.1.41.1"}).size() == 23 + 1);
}

TEST_CASE("dump --empty does not call a packet empty whose contents were cut off") {
  Capture capture = AncSender{}.packets();
  Capture metadata = FmxSender{}.packets();
  // The RTP header ends at byte 54, and the payload header of RFC 8331 at 62.
  capture[20].snap_length = 62;
  capture[21].snap_length = 54;
  metadata[20].snap_length = 54;
  merge(capture, metadata);
  CHECK(dumped_rows(capture, {"--empty"}).size() == 72 - 3);
}

TEST_CASE("dump takes each name that a profile has for a type") {
  // By the SMPTE register of DIDs and SDIDs.
  const std::map<std::string, std::pair<int, int>> registered = {
      {"captions", {0x61, 0x01}}, {"cea608", {0x61, 0x02}},  {"timecode", {0x60, 0x60}},
      {"afd", {0x41, 0x05}},      {"scte104", {0x41, 0x07}}, {"op47", {0x43, 0x02}},
      {"st2031", {0x41, 0x08}},   {"vpid", {0x41, 0x01}},    {"hdr", {0x41, 0x0C}}};
  Capture capture = AncSender{}.packets();
  for (const auto& [name, type] : registered)
    capture[1].anc.push_back(make_anc(type.first, type.second, {1, 2, 3, 4}, 12));
  merge(capture, FmxSender{.type = 0x100}.packets());
  for (const std::string& name : content_type_names()) {
    INFO(name);
    const Json rows = dumped_rows(capture, {"--type", name});
    CHECK_FALSE(rows.empty());
    for (const Json& row : rows) {
      if (name == "sadm") {
        CHECK(row.at("type") == 0x100);
      } else {
        CHECK(std::pair<int, int>(row.at("did"), row.at("sdid")) == registered.at(name));
      }
    }
  }
  CHECK(dumped_rows(capture, {"--type=AFD"}) == dumped_rows(capture, {"--type=41/05"}));
  CHECK(dumped_rows(FmxSender{.type = 0xAFD}.packets(), {"--type=0xAFD"}).size() == 24);
  CHECK(contains(run_analyzer({"dump", "-", "--type=caption"}).err, "Did you mean 'captions'?"));
  // A channel stands for the types that can carry it.
  CHECK(dumped_rows(capture, {"--type=cc1"}) == dumped_rows(capture, {"--type=61/01,61/02,41/08"}));
  CHECK(dumped_rows(capture, {"--type=service1"}) == dumped_rows(capture, {"--type=61/01"}));
  CHECK(dumped_rows(capture, {"--type=page888"}) == dumped_rows(capture, {"--type=43/02,41/08"}));

  const Outcome completed =
      run_shell(R"(. "$1"; COMP_WORDS=(ancscope dump --type ""); COMP_CWORD=3; _ancscope "$0" "" --type
                   echo -n "${COMPREPLY[@]}")",
                {source_file("analyzer/completion.bash")});
  CHECK(completed.out == join(content_type_names(), " "));
}

TEST_CASE("dump names the flags of time code from the first packet on if SDP gives the rate") {
  const Folder folder;
  // ST 12-1: at 25 frames/s, bit 27 is BGF0 and bit 59 the field mark. At 24 and 30 they are the field mark
  // and BGF2.
  const auto flagged = [](const AncSender& sender) {
    Capture capture = sender.packets();
    for (Packet& packet : capture) {
      if (!packet.marker)
        packet.anc = {make_anc(0x60, 0x60, time_code({10}, 1, std::uint64_t{1} << 27), packet.anc[0].line)};
    }
    return capture;
  };
  const auto flags_of = [](const Json& row) {
    const Json& fields = row.at("fields");
    return Json::array({fields.value("timecode.field_mark", Json()), fields.value("timecode.bgf", Json())});
  };
  const Json at_25 = Json::array({false, 1});
  const Json at_30 = Json::array({true, 0});
  const auto with_sdp = [&](const Capture& capture, const std::string& sdp) {
    return dumped_rows(capture, {"--type=timecode", "--sdp", folder.write("s.sdp", sdp)});
  };
  for (const auto& [format, flags] :
       {std::pair{"1080i50", at_25}, {"1080p50", at_25}, {"1080i59.94", at_30}, {"1080p24", at_30}}) {
    INFO(format);
    const AncSender sender{format};
    for (const Json& row : with_sdp(flagged(sender), sender.sdp())) CHECK(flags_of(row) == flags);
  }

  Capture capture = flagged(AncSender{});
  CHECK(flags_of(dumped_rows(capture).front()) == Json::array({nullptr, nullptr}));
  const std::string video =
      VideoSender{}.sdp() + "a=fmtp:96 width=1920; height=1080; exactframerate=25; interlace\r\n";
  CHECK(flags_of(with_sdp(capture, AncSender{}.sdp("SSN=ST2110-40:2018") + video).front()) == at_25);
  // Once the packets show the rate, they are believed.
  CHECK(flags_of(with_sdp(capture, AncSender{"1080i59.94"}.sdp()).back()) == at_25);
  capture.insert(capture.begin(), sap_announcement(AncSender{}.sdp(), capture.front().time));
  CHECK(flags_of(dumped_rows(capture).front()) == at_25);
}
