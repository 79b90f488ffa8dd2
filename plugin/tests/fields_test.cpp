#include "analyzer/tests/reports.hpp"
#include "plugin/tests/tshark.hpp"
#include "synth/payloads.hpp"
#include "synth/video.hpp"
#include "testdata/captions.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// By a clock in whole milliseconds. Frame 6 is near its deadline, and the rest are far from theirs.
Capture one_undecided() {
  Capture capture = AncSender{}.packets();
  for (std::size_t i = 0; i < capture.size(); ++i)
    capture[i].time = (capture[i].time / 1'000'000 + (i == 5 ? 1 : -2)) * 1'000'000;
  return capture;
}

Capture with_video() {
  Capture capture = AncSender{}.packets();
  merge(capture, VideoSender{}.packets());
  return capture;
}

}  // namespace

TEST_CASE("every field is registered without complaint and seen at least once") {
  const Tshark tshark;
  std::set<std::string> unseen = tshark.registered();
  REQUIRE(unseen.size() > 300);
  // The parity test sees these.
  std::erase_if(unseen, [](const std::string& name) { return name.starts_with("ancscope.expert."); });
  const Command arguments = {
      "-T", "pdml", "-J", "ancscope ancscope.anc ancscope.fmx", "-o", "ancscope.annex_a:2000A1"};
  const auto look = [&](const Outcome& outcome) {
    CHECK(outcome.err.empty());
    CHECK_FALSE(contains(outcome.out, "_ws.malformed"));
    for (const std::string_view word : split(outcome.out, '"')) unseen.erase(std::string(word));
  };
  Command two_passes = arguments;
  two_passes.emplace_back("-2");
  look(tshark.read(source_file("testdata/demo/demo.pcap"), arguments));
  look(tshark.read(rare_payloads(), two_passes));
  look(tshark.read(one_undecided(), two_passes));
  look(tshark.read(with_video(), two_passes));
  CAPTURE(unseen);
  CHECK(unseen.empty());
}

TEST_CASE("generated fields hold what the standard gives") {
  // 1080i50: the first packet is sent 20 µs after its place on line 9, and the CTM allows 1 ms.
  const auto rows = Tshark().fields(
      AncSender{}.packets(),
      {"ancscope.margin_us", "ancscope.video_frame", "ancscope.previous", "ancscope.provisional"}, {"-2"});
  CHECK(std::abs(std::stod(rows.at(0)[0]) - 980) < 0.002);
  CHECK(Row(rows[0].begin() + 1, rows[0].end()) == Row{"45000000000", "", ""});
  CHECK(Row(rows[4].begin() + 1, rows[4].end()) == Row{"45000000001", "4", ""});
}

TEST_CASE("the first packet of each field has the measures against its video") {
  const Capture capture = with_video();
  const auto rows = Tshark().fields(capture,
                                    {"frame.number", "ancscope.delay_us", "ancscope.video.anc_latency_us",
                                     "ancscope.video.differential_latency_us",
                                     "ancscope.video.relative_rtp_offset_us", "ancscope.video.first_packet"},
                                    {"-2", "-Y", "ancscope.video.first_packet"});
  REQUIRE(rows.size() >= 23);
  for (const Row& row : rows) {
    CHECK(row[2] == row[1]);
    CHECK(std::abs(std::stod(row[3]) - (std::stod(row[2]) - VideoSender::kLatency / 1e3)) < 0.002);
    CHECK(row[4] == "0");
    CHECK(capture.at(std::stoul(row[5]) - 1).timestamp == capture.at(std::stoul(row[0]) - 1).timestamp);
  }
}

TEST_CASE("the SMPTE metadata of PTP reads as Wireshark's own dissector reads it") {
  const Tshark tshark;
  Capture capture = AncSender{}.packets();
  merge(capture, PtpLeader{.metadata = smpte_metadata(3, 1, -18037, kStart - 99)}.packets(capture));
  Row ours;
  std::vector<std::string> theirs;
  const Json metadata = with_json({"check", tshark.folder().write("ptp.pcap", as_pcap(capture))})
                            .report["capture"]["ptp_domains"][0]["metadata"];
  for (const auto& [key, field] : {std::pair{"local_offset_s", "currentlocaloffset"},
                                   {"jump_s", "jumpseconds"},
                                   {"previous_jam_s", "timeofpreviousjam"},
                                   {"previous_jam_offset_s", "previousjamlocaloffset"}}) {
    ours.push_back(metadata[key].dump());
    theirs.push_back(std::string("ptp.v2.oe.smpte.") + field);
  }
  CHECK(ours == Row{"-18037", "0", std::to_string(kStart - 99), "-18037"});
  CHECK(tshark
            .fields(capture, theirs,
                    {"-Y",
                     "ptp.v2.oe.smpte.masterlockingstatus == 3 && "
                     "ptp.v2.oe.smpte.timeaddressflags == 1 && "
                     "ptp.v2.oe.smpte.defaultsystemframerate.denominator == 1001"})
            .at(0) == ours);
}

TEST_CASE("an undecided packet is shown as such and breaks no rule") {
  const Tshark tshark;
  CHECK(tshark.fields(one_undecided(),
                      {"frame.number", "ancscope.undecided", "ancscope.uncertainty_us", "ancscope.rule"},
                      {"-2", "-Y", "ancscope.expert.undecided"}) ==
        std::vector<Row>{{"6", "timing.late", "999.999", ""}});
  CHECK(contains(tshark.read(one_undecided(), {"-2"}).out, "[timing.late?]"));
}

TEST_CASE("a finding that rests on a guess is a warning here too") {
  Setup setup;
  Capture blue = AncSender{.flow = kBlue}.packets();
  blue[5].anc = {make_anc(0x50, 0x10, {1}, 11)};
  merge(setup.packets, blue);
  CHECK(Tshark().fields(setup.packets, {"ancscope.rule"}, {"-2", "-Y", "ancscope.expert.regraded.warning"}) ==
        std::vector<Row>{{"dup.mismatch"}});
}

TEST_CASE("the Info column tells the story") {
  const Outcome outcome = Tshark().read(source_file("testdata/demo/demo.pcap"), {"-2"});
  for (const char* part :
       {"Field 1", "TC 18:00:00;00", "CC1, service 1 \"Here is the news.\"", "service 1 \"Good evening.\"",
        "SCTE 104: splice start normal", "Captions (CDP) stops", "[rtp.loss]"}) {
    INFO(part);
    CHECK(contains(outcome.out, part));
  }
  CHECK_FALSE(contains(outcome.out, "\"Go\""));
}

TEST_CASE("a display filter changes no result and a report's filter finds its frames") {
  const Tshark tshark;
  Setup setup;
  setup[7].time += 2'000'000;
  setup.lose(12);
  const auto options = write_setup(setup, tshark.folder());
  const Json findings = with_json(check_arguments(options)).stream().at("findings");
  REQUIRE(findings.size() == 2);
  for (const Json& finding : findings) {
    const Row expected = {finding.at("examples")[0].at("frame").dump(), finding.at("rule")};
    CHECK(tshark.fields(options.at("capture"), {"frame.number", "ancscope.rule"},
                        {"-2", "-Y", finding.at("filter")}) == std::vector<Row>(1, expected));
  }
}

TEST_CASE("the statistics list streams and content and findings") {
  const Tshark tshark;
  for (const Command& arguments : {Command{"-q", "-z", "ancscope"}, Command{"-2", "-q", "-z", "ancscope"}}) {
    const Outcome outcome = tshark.read(source_file("testdata/demo/demo.pcap"), arguments);
    CHECK(outcome.err.empty());
    for (const char* part : {"3 streams passed", "239.1.41.1:50041", "Captions (CDP) (61/01)", "rtp.loss"})
      CHECK(contains(outcome.out, part));
  }
}

TEST_CASE("the statistics have the analyzer's channels and events") {
  const std::string demo = source_file("testdata/demo/demo.pcap");
  const std::string table = Tshark().read(demo, {"-q", "-z", "ancscope"}).out;
  const Json stream = with_json({"check", demo}).stream();
  CHECK(stream.at("events").size() >= 3);
  for (const Json& event : stream.at("events"))
    CHECK(contains(table,
                   event.at("timecode").get<std::string>() + ": " + event.at("text").get<std::string>()));
  const Json& channels = stream.at("content").back().at("channels");
  CHECK(channels.size() == 2);
  for (const Json& channel : channels)
    CHECK(contains(table, channel.at("characters").dump() + " characters"));
}

TEST_CASE("the teletext region is a preference") {
  const Buffer page = op47_packet(0, {teletext_header(0x888, true, true, 4),
                                      teletext_row(8, 22, "\x0B\x0Bpriwet"), teletext_header(0x8FF)});
  CHECK(contains(
      Tshark().read(carrying(0x43, 0x02, {page}), {"-2", "-o", "ancscope.teletext_region:cyrillic"}).out,
      "привет"));
}

TEST_CASE("Korean captions are read by their language or by the preference") {
  CaptionScripts scripts{.service1 = {{0, "98 20 46 00 01 1F 09 18 C7D1 18 B1DB"}}};
  CHECK_FALSE(contains(Tshark().read(scripts.packets(), {"-2"}).out, "한글"));
  CHECK(contains(Tshark().read(scripts.packets(), {"-2", "-o", "ancscope.charset:euc-kr"}).out, "한글"));
  scripts.language = "kor";
  CHECK(contains(Tshark().read(scripts.packets(), {"-2"}).out, "한글"));
}

TEST_CASE("a preference that cannot be used is reported and the capture is still decoded") {
  const Outcome outcome = Tshark().read(AncSender{}.packets(), {"-o", "ancscope.sdp:/no/such.sdp"});
  CHECK(contains(outcome.err, "/no/such.sdp"));
  CHECK(contains(outcome.out, "ST 2110-40"));
}

TEST_CASE("no part of a list preference with a fault is used") {
  const auto read = [](const std::string& types) {
    return Tshark().read(FmxSender{}.packets(), {"-V", "-o", "ancscope.annex_a:" + types}).out;
  };
  CHECK(contains(read("2000A1"), "Segment Data Offset"));
  CHECK_FALSE(contains(read("2000A1,zz"), "Segment Data Offset"));
}
