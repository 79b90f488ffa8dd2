// SDP as people come by it, and corrected lines that can be used as they are.
#include <filesystem>

#include "analyzer/tests/reports.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// "rule: corrected line" for each finding of `ancscope sdp`, or of `check` if there are packets.
std::string corrections(const std::string& sdp, const Capture& packets = {}) {
  const Folder folder;
  const std::string path = folder.write("sender.sdp", sdp);
  const Json report =
      with_json(packets.empty() ? Command{"sdp", path}
                                : Command{"check", folder.write("c", as_pcap(packets)), "--sdp", path})
          .report;
  std::string text;
  for (const Json& finding : report.at("findings"))
    text +=
        finding.at("rule").get<std::string>() + ": " + finding.at("examples").at(0).value("fix", "") + "\n";
  return text;
}

std::string changed(const std::string& from, const std::string& to) {
  return replaced(AncSender{}.sdp(), from, to);
}

std::string quoted(const std::string& text) { return Json(text).dump(); }

}  // namespace

TEST_CASE("an SDP alone is failed for a group in a control block") {
  for (const auto& [group, fires] :
       {std::pair{"224.0.0.0", true}, {"224.0.1.255", true}, {"224.0.2.0", false}}) {
    const AncSender sender{.flow = flow_of("192.0.2.10:5000", std::string(group) + ":5000")};
    CHECK(corrections(sender.sdp()) == (fires ? "net.multicast-block: \n" : ""));
  }
}

TEST_CASE("a source filter that no packet can match") {
  for (const char* source : {"0.0.0.0", "239.1.40.1", "255.255.255.255", "2001:db8::1"}) {
    const std::string sdp = changed("239.1.40.1 192.0.2.10", std::string("239.1.40.1 ") + source);
    CHECK(corrections(sdp).starts_with("sdp.source-filter"));
    CHECK(contains(corrections(sdp, AncSender{}.packets()), "incl IN IP4 239.1.40.1 192.0.2.10\n"));
  }
  CHECK(corrections(changed("239.1.40.1 192.0.2.10", "239.1.40.1 sender.example")).empty());
}

TEST_CASE("an SDP that would leave a receiver with nothing") {
  const std::string group = "c=IN IP4 239.1.40.1/64";
  CHECK(corrections(changed(group, "c=IN IP4 192.0.2.10")) == "sdp.source-filter: " + group + "\n");
  CHECK(corrections(changed(group, "c=IN IP4 0.0.0.0")) ==
        "sdp.source-filter: " + group + "\nsdp.unreachable: \n");
  CHECK(corrections(changed("/64", "/0")) == "sdp.unreachable: " + group + "\n");
  CHECK(corrections(changed("video 50040", "video 0")) == "sdp.unreachable: \n");
  CHECK(corrections(changed("40.1/64", "40.l/64")) == "sdp.syntax: \n");
  for (const char* source :
       {"192.0.2.1O", "192.0.2.l0", "192.0.2", "192.0.2.256", "192,0,2,10", "<source>"}) {
    CHECK(corrections(changed("40.1 192.0.2.10", std::string("40.1 ") + source), AncSender{}.packets()) ==
          "sdp.source-filter: a=source-filter: incl IN IP4 239.1.40.1 192.0.2.10\n");
  }
  const std::string unicast = AncSender{.flow = flow_of("192.0.2.10:5000", "192.0.2.20:5000")}.sdp();
  CHECK(corrections(replaced(unicast, "2.20\r", "2.20/64\r")) == "sdp.syntax: c=IN IP4 192.0.2.20\n");
}

TEST_CASE("a rounded rate is offered the exact one") {
  for (const auto& [given, exact] : {std::pair{"2997/100", "30000/1001"},
                                     {"29.97", "30000/1001"},
                                     {"5994/100", "60000/1001"},
                                     {"2997/50", "60000/1001"},
                                     {"1199/50", "24000/1001"},
                                     {"2997/125", "24000/1001"},
                                     {"59", "60000/1001"}})
    CHECK(contains(corrections(changed("rate=25", std::string("rate=") + given)),
                   std::string("exactframerate=") + exact));
  for (const char* exact : {"30000/1001", "30", "25/2", "15"})
    CHECK(corrections(changed("rate=25", std::string("rate=") + exact)).empty());
}

TEST_CASE("digits are read in the base that makes sense of them") {
  for (const auto& [given, meant] : {std::pair{"85", "133"}, {"89", "137"}, {"8A", "138"}, {"CEh", "206"}})
    CHECK(
        contains(corrections(changed("=133", std::string("=") + given)), std::string("VPID_Code=") + meant));
  for (const auto& [given, meant] : {std::pair{"{65,5}", "{0x41,0x05}"},
                                     {"{97,1}", "{0x61,0x01}"},
                                     {"{96,96}", "{0x60,0x60}"},
                                     {"{41,05}", "{0x41,0x05}"},
                                     {"{61,1}", "{0x61,0x01}"},
                                     {"{60,60}", "{0x60,0x60}"}})
    CHECK(contains(corrections(changed("SSN=", std::string("DID_SDID=") + given + "; SSN=")), meant));
}

TEST_CASE("a corrected line holds what the capture shows") {
  Capture anc = AncSender{}.packets();
  merge(anc, PtpLeader{.domain = 42}.packets(anc));
  CHECK(contains(corrections(changed("exactframerate=25; ", ""), anc), "exactframerate=25"));
  CHECK(contains(corrections(changed("rate=25", "rate=29.97"), anc), "exactframerate=25"));
  CHECK(contains(corrections(changed("a=fmtp", "a=x"), anc), "VPID_Code=133"));
  CHECK(contains(corrections(changed("01:127", "01"), anc), "00-53-01:42\n"));
  CHECK(contains(corrections(changed("a=ts-refclk", "a=x"), anc),
                 "IEEE1588-2008:00-00-5E-FF-FE-00-53-01:42\n"));
  CHECK(contains(corrections(changed("a=source-filter", "a=x"), anc), "239.1.40.1 192.0.2.10\n"));
  CHECK(
      contains(corrections(changed("SSN=", "DID_SDID={0x60,0x60}; DID_SDID=AFD; SSN="), anc), "{0x41,0x05}"));
  CHECK(contains(corrections(changed("SSN=", "TSMODE=SAMP; SSN="), anc), "TSDELAY="));
  CHECK_FALSE(contains(corrections(changed("SSN=", "TSMODE=SAMP; SSN="), anc), "<"));
  CHECK(contains(corrections(FmxSender{}.sdp("SSN=ST2110-41:2024"), FmxSender{}.packets()), "DIT=2000A1\n"));
  CHECK(contains(corrections(replaced(FmxSender{}.sdp(), "/90000", ""), FmxSender{}.packets()),
                 "ST2110-41/90000\n"));
}

TEST_CASE("SDP out of JSON is read in any code page and as it is pasted") {
  const std::string sdp = changed("rate=25", "rate=25.0");
  const std::string inner = quoted(sdp).substr(1, quoted(sdp).size() - 2);
  const auto labelled = [&](const std::string& label) {
    return R"({"label": ")" + label + R"(", "transport_file": {"data": )" + quoted(sdp) + "}}";
  };
  for (const std::string& text :
       {labelled("R\xE9gie"), labelled("\x95\x5C"), inner, inner + "\n", "\"data\": " + quoted(sdp) + ",",
        "'" + inner + "'", quoted(inner), inner.substr(0, 60) + "\n" + inner.substr(60),
        replaced(inner, "\\nm=", "\\n\nm="), quoted(AncSender{}.sdp()) + "\n" + quoted(sdp),
        replaced(inner, "RTP/AVP", "RTP\\/AVP")}) {
    INFO(text);
    const std::string found = corrections(text);
    CHECK(found.starts_with("sdp.exactframerate"));
    CHECK_FALSE(contains(found, "sdp.syntax"));
  }
}

TEST_CASE("a file in a folder of SDP that cannot be read is named with its cause") {
  const Folder folder;
  const Command check = {"check", folder.write("c", as_pcap(AncSender{}.packets())), "--sdp", folder / "sdp"};
  folder.write("sdp/ours.sdp", AncSender{}.sdp());
  folder.write("sdp/node.json", R"({"label": "no SDP here"})");
  CHECK(with_json(check).report.at("findings").empty());
  folder.write("sdp/transportfile", AncSender{}.sdp().substr(0, 30));
  CHECK(findings_of(with_json(check).report, "info") == "sdp.unread x 1");
  std::filesystem::remove(folder / "sdp/transportfile");
  folder.write("sdp/half.json", R"({"label": )");
  const Checked noted = with_json(check);
  CHECK(noted.code == 0);
  CHECK(contains(noted.report["findings"][0]["message"].get<std::string>(),
                 "half.json is not used: it is not valid JSON"));
  folder.write("sdp/half.json", R"({"data": )" + quoted(AncSender{}.sdp()));
  CHECK(run_analyzer(check).code == 2);
  CHECK(contains(run_analyzer(check).err, "half.json: it is not valid JSON"));
  std::filesystem::remove(folder / "sdp/half.json");
  std::filesystem::create_symlink(folder / "gone", folder / "sdp/link.sdp");
  CHECK(contains(run_analyzer(check).err, "link.sdp: No such file"));
}

TEST_CASE("sdp says which options do not apply and otherwise does as it would without them") {
  const Folder folder;
  const Command on_files = {"sdp", folder.write("s.sdp", AncSender{}.sdp("exactframerate=25"))};
  const Command on_capture = {"sdp", "--from", folder.write("c.pcap", as_pcap(AncSender{}.packets()))};
  // A value that is the default counts too.
  const Command for_verdicts = {"--profile=legacy", "--profile=default", "--ignore=sdp.ssn",
                                "--fail-on=warning", "--fail-on=error"};
  const Command for_captures = {"--video-format=1080i50", "--video=239.1.20.1", "--model=lltm",
                                "--frame-delay=1"};
  const auto run_with = [](Command command, const std::string& option) {
    command.push_back(option);
    return run_analyzer(command);
  };
  const auto check_form = [&](const Command& form, const Command& used, const Command& idle) {
    const Outcome plain = run_analyzer(form);
    CHECK(plain.err.empty());
    for (const std::string& option : used) CHECK(run_with(form, option).err.empty());
    for (const std::string& option : idle) {
      INFO(option);
      const Outcome outcome = run_with(form, option);
      CHECK(outcome.err.starts_with("ancscope: " + option.substr(0, option.find('=')) + " is ignored: "));
      CHECK(std::ranges::count(outcome.err, '\n') == 1);
      CHECK(outcome.out == plain.out);
      CHECK(outcome.code == plain.code);
    }
  };
  check_form(on_files, for_verdicts, for_captures);
  check_form(on_capture, for_captures, for_verdicts);
}
