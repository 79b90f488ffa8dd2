#include "analyzer/tests/reports.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

void check_refused(const Command& arguments, const std::vector<std::string>& words) {
  const Outcome outcome = run_analyzer(arguments);
  INFO(arguments.back() << ": " << outcome.err);
  CHECK(outcome.code == 2);
  CHECK(outcome.out.empty());
  for (const std::string& word : words) CHECK(contains(outcome.err, word));
}

}  // namespace

TEST_CASE("the exit code is the verdict") {
  const Folder folder;
  Setup setup;
  const auto check = [&](Command options = {}) {
    options.insert(options.begin(), {"check", folder.write("c.pcap", as_pcap(setup.packets))});
    const Checked checked = with_json(options);
    CHECK(run_analyzer(options).code == checked.code);
    return std::to_string(checked.code) + " " + checked.report["verdict"].get<std::string>();
  };
  CHECK(check() == "0 pass");
  setup.lose(9);
  CHECK(check() == "0 pass");
  CHECK(check({"--fail-on", "warning"}) == "1 fail");
  setup[6].time += 1'000'000;
  CHECK(check() == "1 fail");
  CHECK(check({"--ignore", "timing.late"}) == "0 pass");
  CHECK(check({"--clock-offset", "-0.001"}) == "0 pass");
  skew_clock(setup.packets, 1000 * kNanosPerSecond);
  CHECK(check() == "3 incomplete");
  CHECK(check({"--clock", "unlocked"}) == "0 pass");
  CHECK(check({"--ignore", "timing.*"}) == "0 pass");
  setup.packets.clear();
  CHECK(check({"--clock", "unlocked"}) == "3 incomplete");
}

TEST_CASE("input that cannot be read is exit 2 with the file and the cause") {
  const Folder folder;
  const Buffer bytes = as_pcap(AncSender{}.packets());
  const std::string good = folder.write("good.pcap", bytes);
  check_refused({"check", folder / "missing.pcap"}, {"missing.pcap", "No such file"});
  check_refused({"check", folder.write("empty.pcap", "")}, {"empty.pcap", "empty"});
  check_refused({"check", folder.write("notes.txt", "These are not the packets.\n")},
                {"notes.txt", "not a pcap"});
  check_refused({"check", folder.write("swapped", AncSender{}.sdp())}, {"swapped", "--sdp"});
  check_refused({"check", folder.write("stub.pcap", Bytes(bytes).first(10))}, {"stub.pcap", "file header"});
  check_refused({"check", folder.write("stub.pcapng", from_hex("0A0D0D0A 1C000000"))},
                {"stub.pcapng", "inside a block"});
  check_refused({"check", folder.write("bad.gz", from_hex("1F8B FFFF FFFF FFFF FFFF"))}, {"bad.gz", "gzip"});
  check_refused({"check", folder / ""}, {"directory"});
  check_refused({"check", "-"}, {"standard input", "empty"});
  check_refused({"check", good, "--sdp", folder / "missing.sdp"}, {"missing.sdp", "No such file"});
  check_refused({"check", good, "--sdp", good}, {"good.pcap", "not SDP"});
  check_refused({"sdp", folder / "notes.txt"}, {"notes.txt", "not SDP"});
  check_refused({"sdp", folder / ""}, {"no SDP files"});
}

TEST_CASE("wrong usage is exit 2 with a way out") {
  check_refused({"chek"}, {"Did you mean 'check'"});
  check_refused({"check"}, {"CAPTURE", "--help"});
  check_refused({"sdp"}, {"--from"});
  check_refused({"check", "x", "--frobnicate"}, {"--frobnicate"});
  check_refused({"check", "x", "--clock", "gps"}, {"gps", "tai"});
  check_refused({"check", "x", "--clock-offset", "1,5"}, {"1,5"});
  check_refused({"check", "x", "--frame-delay", "1.5"}, {"1.5"});
  check_refused({"check", "x", "--video-format", "1080i59.9x"}, {"Did you mean '1080i59.94'"});
  check_refused({"check", "x", "--ignore", "timing.lat"}, {"Did you mean 'timing.late'"});
  check_refused({"rules", "anc.checksun"}, {"Did you mean 'anc.checksum'"});
}

TEST_CASE("the text summary reads like a compiler's error") {
  const Folder folder;
  Setup setup;
  setup[6].time += 3'000'000;
  const std::string text =
      run_analyzer({"check", folder.write("c.pcap", as_pcap(setup.packets)), "--details"}).out;
  CHECK(contains(text, "FAIL  ST 2110-40  192.0.2.10 -> 239.1.40.1:50040  1080i50  48 packets\n"));
  CHECK(contains(text, "timing.late  1 of 48 packets, at frame 6  (ST 2110-40:2023 6.5)\n"));
  CHECK(contains(text, "Up to 2.02 ms after the CTM deadline."));
  CHECK(contains(text, "no SDP describes this stream"));
}

TEST_CASE("rules lists and explains every rule") {
  const Json rules = Json::parse(run_analyzer({"rules", "--json", "-"}).out);
  const std::string list = run_analyzer({"rules"}).out;
  REQUIRE(rules.size() > 60);
  for (const Json& rule : rules) {
    CHECK(contains(list, rule.at("id").get<std::string>() + " "));
    CHECK(contains("error warning info", rule.at("severity").get<std::string>()));
    CHECK_FALSE(rule.at("clause").get<std::string>().empty());
  }
  CHECK(contains(run_analyzer({"rules", "net.udp-size"}).out, "1460"));
}

TEST_CASE("the name of a family without its star is offered with it") {
  CHECK(contains(run_analyzer({"rules", "anc"}).err, "'anc.*'"));
}

TEST_CASE("the command in a report of a pipe reads a pipe") {
  const std::string demo = source_file("testdata/demo/demo.pcap");
  CHECK(contains(run_analyzer({"check", "-", "--junit=-"}, demo).out, "\"ancscope check -\""));
  CHECK(Json::parse(run_analyzer({"check", "-", "--json=-"}, demo).out)["options"]["captures"] ==
        Json::array({"standard input"}));
}

TEST_CASE("each of two places in an SDP that need the same line is given it") {
  const Folder folder;
  std::string sdp = dup_sdp({}, {.flow = kBlue});
  for (int leg = 0; leg < 2; ++leg) sdp = replaced(sdp, "a=mediaclk:direct=0\r\n", "");
  const std::string text = run_analyzer({"sdp", folder.write("legs.sdp", sdp)}).out;
  CHECK(text.find("write    a=mediaclk:direct=0") != text.rfind("write    a=mediaclk:direct=0"));
}

TEST_CASE("an SDP finding has its file and line and clause and corrected text") {
  const Folder folder;
  std::string sdp =
      replaced(AncSender{}.sdp("vpid_code=0x85; exactframerate=29.97; TM=lltm;"), "m=video", "m=data");
  const std::string path = folder.write("bad.sdp", replaced(sdp, "direct=0", "direct=5"));
  const Checked checked = with_json({"sdp", path});
  CHECK(findings_of(checked.report, "error") ==
        "sdp.exactframerate x 1, sdp.media-type x 1, sdp.mediaclk x 1, sdp.ssn x 1, sdp.tm x 1, "
        "sdp.vpid-code x 1");
  std::map<int, std::string> fixes;
  for (const Json& finding : checked.report["findings"]) {
    const Json& example = finding["examples"].at(0);
    CHECK(example["file"] == path);
    CHECK_FALSE(finding["clause"].get<std::string>().empty());
    fixes[example["line"]] = example["fix"];
  }
  CHECK(fixes == std::map<int, std::string>{
                     {5, "m=video 50040 RTP/AVP 100"},
                     {9, "a=fmtp:100 VPID_Code=133; exactframerate=30000/1001; TM=LLTM; SSN=ST2110-40:2023"},
                     {11, "a=mediaclk:direct=0"}});
  CHECK(contains(run_analyzer({"sdp", path}).out, "write    m=video 50040 RTP/AVP 100\n"));
  CHECK(run_analyzer({"sdp", "-"}, path).code == 1);
}

TEST_CASE("a folder of SDP is judged only where it describes the capture") {
  const Folder folder;
  const std::string capture = folder.write("c.pcap", as_pcap(AncSender{}.packets()));
  const std::string other = folder.write(
      "sdp/studio2/other.sdp", AncSender{.flow = flow_of("192.0.2.9:1", "239.9.9.9:5000")}.sdp("TM=X"));
  folder.write("sdp/ours.SDP", AncSender{}.sdp());
  folder.write("sdp/readme.txt", "Exported on Monday");
  folder.write("sdp/._ours.sdp", from_hex("00051607"));
  const Checked checked = with_json({"check", capture, "--sdp", folder / "sdp"});
  CHECK(checked.code == 0);
  CHECK(findings_of(checked.report, "info") == "match.stream-missing x 1");
  CHECK(contains(checked.stream()["sdp"].get<std::string>(), "ours.SDP:5"));
  CHECK(contains(findings_of(with_json({"check", "--sdp", other, capture}).report, "error"),
                 "match.stream-missing"));
}

TEST_CASE("the SDP written from a capture passes against it in every raster") {
  const Folder folder;
  std::vector<Capture> captures;
  for (const RasterSpec& raster : raster_specs()) captures.push_back(AncSender{raster.name}.packets());
  Capture mixed = FmxSender{}.packets();
  merge(mixed, AncSender{}.packets());
  merge(mixed, AncSender{.flow = kBlue}.packets());
  merge(mixed, AncSender{.flow = flow_of("[2001:db8::1]:5000", "[2001:db8::2]:5002"), .ssrc = 3}.packets());
  merge(mixed, PtpLeader{.domain = 9}.packets(mixed));
  captures.push_back(mixed);
  std::string written;
  for (const Capture& capture : captures) {
    const std::string path = folder.write("c.pcap", as_pcap(capture));
    written = run_analyzer({"sdp", "--from", path}).out;
    const Checked checked =
        with_json({"check", path, "--sdp", folder.write("c.sdp", written), "--fail-on", "warning"});
    INFO(written << checked.report.dump(1));
    CHECK(checked.code == 0);
    for (const Json& stream : checked.report["streams"]) CHECK(stream["sdp"].is_string());
  }
  CHECK(contains(written, "a=group:DUP leg1 leg2\r\n"));
  CHECK(contains(written, "a=ts-refclk:ptp=IEEE1588-2008:00-00-5E-FF-FE-00-53-01:9\r\n"));
  CHECK(run_analyzer({"sdp", "--from", folder.write("none.pcap", as_pcap({}))}).code == 3);
}

TEST_CASE("of SDP files that disagree the highest version governs in any order") {
  const Folder folder;
  Setup setup;
  setup[6].time += 500'000;
  const std::string capture = folder.write("capture", as_pcap(setup.packets));
  const auto file = [&](const char* name, const char* version, const char* model) {
    return folder.write(
        name, replaced(replaced(AncSender{}.sdp(), ":2018", std::string(":2023; TM=") + model), "o=- 1 1",
                       std::string("o=- 1 ") + version));
  };
  const auto expect = [&](const std::string& one, const std::string& other, const char* errors,
                          const char* warnings) {
    for (const Command& order : {Command{one, other}, Command{other, one}}) {
      const Json report = with_json({"check", capture, "--sdp", order[0], "--sdp", order[1]}).report;
      CHECK(findings_of(report, "error") == errors);
      CHECK(findings_of(report, "warning") == warnings);
    }
  };
  expect(file("a", "9", "CTM"), file("b", "10", "LLTM"), "timing.late x 1", "sdp.conflict x 1");
  expect(file("a", "10", "CTM"), file("b", "9", "LLTM"), "", "sdp.conflict x 1");
  expect(file("a", "9", "CTM"), file("b", "9", "LLTM"), "", "sdp.conflict x 1");
  expect(file("a", "9", "CTM"), file("b", "10", "CTM"), "", "");
}

TEST_CASE("the last line says what a pass rests on and what an incomplete lacks") {
  const Folder folder;
  const auto last_line = [&](const Capture& packets, const std::string& clock) {
    const std::string text =
        run_analyzer({"check", folder.write("capture", as_pcap(packets)), "--clock", clock}).out;
    return text.substr(text.rfind('\n', text.size() - 2) + 1);
  };
  Capture packets = AncSender{}.packets();
  CHECK(last_line(packets, "auto") ==
        "PASS  1 stream passed. Timing rests on the presumption that the capture clock is on TAI.\n");
  CHECK(contains(last_line(packets, "unlocked"), "Deadlines were not judged"));
  CHECK(last_line(packets, "measured").starts_with("INCOMPLETE"));
  CHECK(contains(last_line(packets, "measured"), "capture PTP too"));
  merge(packets, PtpLeader{}.packets(packets));
  CHECK(contains(last_line(packets, "measured"),
                 "rests on the PTP in the capture, with its path delay taken as 0"));
}

TEST_CASE("the files of a ring buffer share their PTP and those of two hosts do not") {
  const Folder folder;
  Capture packets = AncSender{.frames = 100}.packets();
  merge(packets, PtpLeader{}.packets({packets[0], packets[99]}));
  skew_clock(packets, -37 * kNanosPerSecond + 3'000'000);
  const std::string first = folder.write("first", as_pcap({packets.begin(), packets.begin() + 200}));
  CHECK(
      run_analyzer({"check", folder.write("second", as_pcap({packets.begin() + 200, packets.end()})), first})
          .code == 0);
  // Another host on NTP began a second after the first had ended.
  Capture later(packets.begin() + 300, packets.end());
  skew_clock(later, 4'000'000);
  CHECK(run_analyzer({"check", folder.write("later", as_pcap(later)), first}).code == 3);
}
