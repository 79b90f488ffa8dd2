// A reader of the test cases alone must come to the same verdict, and be told of no pass that was not earned.
#include <fmt/format.h>

#include "analyzer/tests/reports.hpp"
#include "core/text.hpp"
#include "synth/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

class TestCases {
 public:
  explicit TestCases(const Setup& setup, const Command& options = {}) {
    Command arguments = check_arguments(write_setup(setup, folder_));
    arguments.insert(arguments.end(), options.begin(), options.end());
    write(arguments);
  }
  explicit TestCases(const Command& arguments) { write(arguments); }

  int code() const { return code_; }
  const Json& json() const { return report_; }
  std::string ask(const std::string& query) const {
    return std::string(trim(run({"xmllint", "--xpath", query, folder_ / "junit.xml"}).out));
  }
  int count(const std::string& nodes) const { return std::stoi(ask("count(" + nodes + ")")); }
  std::string why_incomplete() const { return ask("string(//error[@type='incomplete']/@message)"); }

  // The names that start with `prefix`, of the cases that CI shows as passed.
  std::string passed(const std::string& prefix) const {
    const std::string names = ask(
        fmt::format("//testcase[starts-with(@name, '{}')][not(failure | error | skipped)]/@name", prefix));
    std::vector<std::string> ids;
    for (const std::string_view part : split(names, '"')) {
      if (!part.empty() && part.starts_with(prefix)) ids.emplace_back(part);
    }
    return join(ids, " ");
  }

 private:
  void write(Command arguments) {
    arguments.insert(arguments.end(), {"--junit", folder_ / "junit.xml"});
    const Checked checked = with_json(arguments);
    code_ = checked.code;
    report_ = checked.report;
    CHECK(count("//*[@tests][@tests != count(.//testcase) or @failures != count(.//failure) or "
                "@errors != count(.//error) or @skipped != count(.//skipped)]") == 0);
  }

  Folder folder_;
  int code_ = 0;
  Json report_;
};

Setup with_leader(const PtpLeader& leader) {
  Setup setup{AncSender{.frames = 50}.packets()};
  merge(setup.packets, leader.packets(setup.packets));
  return setup;
}

}  // namespace

TEST_CASE("JUnit has an error for each way in which a verdict is incomplete") {
  const Folder folder;
  const auto why = [](const TestCases& cases) {
    CHECK(cases.code() == 3);
    CHECK(cases.count("//testcase[@name='verdict']/error") == 1);
    return cases.why_incomplete();
  };
  CHECK(contains(why(TestCases(Setup{}, {"--clock=measured"})), "timing.late, timing.early: "));
  CHECK(contains(why(TestCases(Setup{Capture{}})), "No ST 2110-40 or ST 2110-41 stream was found"));
  Setup cut;
  cut.each([](Packet& packet) { packet.snap_length = 72; });
  CHECK(contains(why(TestCases(cut)), "anc.checksum: the capture cuts"));

  // The first record of a pcap starts at byte 24, and has its length at byte 8.
  Buffer damaged = as_pcap(AncSender{}.packets());
  std::fill_n(damaged.begin() + 32, 4, 0x7F);
  CHECK(contains(why(TestCases(Command{"check", folder.write("damaged", damaged)})), "capture.truncated: "));
  const std::string anc = AncSender{}.sdp();
  const std::string other = folder.write("video.sdp", anc.substr(0, anc.find("m=")) + VideoSender{}.sdp());
  CHECK(contains(why(TestCases(Command{"sdp", other})), "describes no ST 2110-40 or ST 2110-41 stream"));
}

TEST_CASE("JUnit has no error where the verdict is a pass or a failure") {
  const TestCases waived(Setup{}, {"--clock=unlocked"});
  CHECK(waived.code() == 0);
  CHECK(waived.count("//testcase[@name='timing.late']/skipped") == 1);
  CHECK(waived.count("//error | //failure") == 0);

  Setup faulty;
  faulty[3].anc[0].checksum ^= 1;
  const TestCases failed(faulty, {"--clock=measured"});
  CHECK(failed.code() == 1);
  CHECK(failed.count("//failure") == 1);
  CHECK(failed.count("//error") == 0);

  // One stream's failure does not hide that another is incomplete.
  merge(faulty.packets,
        AncSender{.flow = flow_of("192.0.2.11:5000", "239.1.40.2:5000"), .ssrc = 7}.packets());
  const TestCases both(faulty, {"--clock=measured"});
  CHECK(both.code() == 1);
  CHECK(both.count("//error") == 1);
  CHECK(contains(both.ask("string(//testsuite[.//error]/@name)"), "239.1.40.2"));
}

TEST_CASE("JUnit skips a rule that was judged only in part even if it has a finding that does not fail") {
  Setup setup;
  setup[3].anc[0].checksum ^= 1;
  setup[6].snap_length = 72;
  const TestCases failing(setup);
  CHECK(failing.count("//testcase[@name='anc.checksum'][failure][not(skipped)]") == 1);
  setup.profile = R"({"rules": {"anc.checksum": "warning"}})";
  const TestCases warning(setup);
  CHECK(warning.code() == 3);
  CHECK(warning.count("//testcase[@name='anc.checksum']/skipped") == 1);
  CHECK(contains(warning.why_incomplete(), "anc.checksum: "));
}

TEST_CASE("JUnit passes a rule about PTP only if the capture has the messages that it is about") {
  CHECK(TestCases(Setup{}).passed("ptp.").empty());
  CHECK(TestCases(with_leader({.two_step = false, .announces = false})).passed("ptp.") ==
        "ptp.interval ptp.two-leaders");
  CHECK(TestCases(with_leader({.announces = false})).passed("ptp.") ==
        "ptp.follow-up ptp.interval ptp.two-leaders");
  CHECK(TestCases(with_leader({})).passed("ptp.") ==
        "ptp.clock-class ptp.follow-up ptp.grandmaster-change ptp.interval ptp.timescale ptp.two-leaders");
  // Locking status 4 of ST 2059-2 is "locked".
  CHECK(TestCases(with_leader({.metadata = smpte_metadata(4, 0, -37, 0)})).passed("ptp.m") == "ptp.metadata");
  CHECK(TestCases(with_leader({}), {"--ignore=ptp.*"}).passed("ptp.").empty());
}

TEST_CASE("JUnit passes a claim of the SDP about PTP only if the capture has Announce") {
  for (const bool announces : {false, true}) {
    Setup setup = with_leader({.traceable = true, .announces = announces});
    setup.sdp = AncSender{}.sdp();
    const TestCases cases(setup);
    CHECK(cases.passed("match.reference-clock").empty() != announces);
    if (!announces) CHECK(cases.passed("match.grandmaster").empty());
    CHECK(cases.passed("match.source") == "match.source");
  }
}

TEST_CASE("JUnit passes a rule about SDP only if a section of its standard was read") {
  const Folder folder;
  const TestCases anc(Command{"sdp", folder.write("anc.sdp", AncSender{}.sdp())});
  CHECK(anc.passed("sdp.d") == "sdp.did-sdid sdp.dup");
  CHECK(anc.passed("sdp.conflict").empty());
  CHECK(anc.passed("capture.").empty());
  const TestCases fmx(Command{"sdp", folder.write("fmx.sdp", FmxSender{}.sdp())});
  CHECK(fmx.passed("sdp.d") == "sdp.dit sdp.dit-missing sdp.dup");
  CHECK(fmx.passed("sdp.exactframerate").empty());
  CHECK(TestCases(Setup{}).passed("sdp.").empty());
}

TEST_CASE("JUnit passes no rule for which the packets are too few or too short") {
  const TestCases whole{Setup{}};
  CHECK(whole.passed("capture.snaplen") == "capture.snaplen");
  CHECK(whole.passed("rtp.loss") == "rtp.loss");
  CHECK(whole.passed("anc.parity") == "anc.parity");

  CHECK(TestCases(Setup{PtpLeader{}.packets(AncSender{}.packets())}).passed("capture.") ==
        "capture.empty capture.limit capture.truncated");

  const TestCases single(Setup{{AncSender{}.packets().front()}, AncSender{}.sdp()});
  CHECK(single.passed("anc.parity") == "anc.parity");
  for (const char* rule : {"rtp.loss", "rtp.timestamp-step", "anc.keep-alive", "match.frame-rate"})
    CHECK(single.passed(rule).empty());

  // Ethernet, IP, UDP and RTP take 54 bytes, and the payload header 8.
  Setup headers{.sdp = AncSender{}.sdp()};
  headers.each([](Packet& packet) { packet.snap_length = 62; });
  const TestCases cut(headers);
  CHECK(cut.passed("rtp.loss") == "rtp.loss");
  for (const char* rule : {"anc.parity", "anc.order", "anc.unregistered", "match.did-sdid"})
    CHECK(cut.passed(rule).empty());
}
