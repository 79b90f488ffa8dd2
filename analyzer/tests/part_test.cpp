// --from, --to and --time-zone.
#include "analyzer/tests/reports.hpp"
#include "core/text.hpp"
#include "rules/tests/company.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// Six seconds from 07:59:23 UTC, which is 08:00:00 TAI. One checksum is wrong, 3 s in.
Capture plant_with_a_fault_at_three_seconds() {
  Capture capture = AncSender{"1080i50", 150}.packets();
  capture[301].anc.front().checksum ^= 1;
  return in_company(capture);
}

Json anc_findings(const Checked& checked) { return checked.stream().at("findings"); }

}  // namespace

TEST_CASE("only the chosen part is judged and its packets keep their numbers") {
  const Folder folder;
  const std::string file = folder.write("plant.pcap", as_pcap(plant_with_a_fault_at_three_seconds()));
  const Json whole = anc_findings(with_json({"check", file}));
  REQUIRE(whole.size() == 1);
  const std::vector<Command> around = {{"--from", "+2.5", "--to", "+4"},
                                       {"--from", "07:59:25.9", "--to", "07:59:26.9"},
                                       {"--from", "2027-01-15T07:59:25.5Z", "--time-zone", "-08:00"},
                                       {"--to", "08:59:27", "--time-zone", "Europe/Berlin"}};
  for (Command options : around) {
    INFO(join(options, " "));
    options.insert(options.begin(), {"check", file});
    CHECK(anc_findings(with_json(options)) == whole);
  }
  // An edge may fall anywhere in a field.
  for (int step = 0; step < 12; ++step) {
    const Checked part = with_json({"check", file, "--from", fmt::format("+0.{:04}", 2000 + 37 * step),
                                    "--to", fmt::format("+0.{:04}", 9000 + 41 * step)});
    CHECK(part.code == 0);
    CHECK(findings_in(part.report).empty());
  }
  const Checked after = with_json({"check", file, "--from", "09:59:26.5", "--time-zone", "+2"});
  CHECK(after.code == 0);
  CHECK(after.report.at("options").at("from") == "09:59:26.5");
  CHECK(after.report.at("options").at("time_zone") == "+02:00");
  const std::string text =
      run_analyzer({"check", file, "--from", "09:59:26.5", "--time-zone", "+2", "--clauses"}).out;
  CHECK(contains(text, "the part from 09:59:26.5 on (+02:00)"));
  CHECK(contains(text, "--from 09:59:26.5"));
}

TEST_CASE("a time of day is by the real clock or else by the host's own") {
  const Folder folder;
  Capture capture = plant_with_a_fault_at_three_seconds();
  skew_clock(capture, 600'000'000'000);
  CHECK(with_json({"check", folder.write("ptp.pcap", as_pcap(capture)), "--from", "07:59:25.5", "--to",
                   "07:59:26.5"})
            .code == 1);
  std::erase_if(capture, [](const Packet& packet) { return packet.body != Packet::Body::anc; });
  CHECK(with_json({"check", folder.write("free.pcap", as_pcap(capture)), "--from", "08:10:02.5", "--to",
                   "08:10:03.5"})
            .code == 1);
}

TEST_CASE("a part may come from a pipe or span several files") {
  const Folder folder;
  const Capture capture = plant_with_a_fault_at_three_seconds();
  const std::string file = folder.write("plant.pcap", as_pcap(capture));
  const auto middle = capture.begin() + std::ssize(capture) / 2;
  const std::string first = folder.write("a.pcap", as_pcap({capture.begin(), middle}));
  Buffer cut_short = as_pcap({middle, capture.end()});
  cut_short.pop_back();
  const std::string second = folder.write("b.pcap", cut_short);
  const Json streams =
      with_json({"check", file, "--from", "07:59:25", "--to", "07:59:27"}).report.at("streams");
  const Checked both = with_json({"check", second, first, "--from", "07:59:25", "--to", "07:59:27"});
  CHECK(both.report.at("streams") == streams);
  // The cut lies outside the part.
  CHECK(both.report.at("findings").empty());
  const Outcome piped =
      run_shell(R"(gzip -c "$1" | "$0" check - --from 07:59:25 --to 07:59:27 --json -)", {file});
  CHECK(Json::parse(piped.out).at("streams") == streams);
}

TEST_CASE("PTP and SDP from outside the part still serve") {
  const AncSender sender{"1080i50", 150};
  Capture capture = in_company(sender.packets());
  const std::int64_t start = capture.front().time;
  const std::string stale = replaced(sender.sdp(), "a=mediaclk:direct=0", "a=x-none");
  merge(capture, {sap_announcement(stale, start + 1000), sap_announcement(sender.sdp(), start + 500'000'000),
                  sap_announcement(stale, start + 5'000'000'000)});
  skew_clock(capture, 600'000'000'000);
  const Folder folder;
  const std::string file = folder.write("plant.pcap", as_pcap(capture));
  CHECK(with_json({"check", file}).code == 1);
  const Checked part = with_json({"check", file, "--from", "+2", "--to", "+2.3"});
  CHECK(part.code == 0);
  CHECK(part.report.at("capture").at("clock") == with_json({"check", file}).report.at("capture").at("clock"));
  CHECK_FALSE(part.stream().at("sdp").is_null());
  CHECK(findings_of(part.report, "warning").empty());

  CHECK(
      run_analyzer({"annotate", file, "--from", "+2", "--to", "+4", "--out", folder / "part.pcapng"}).code ==
      0);
  const Checked again = with_json({"check", folder / "part.pcapng"});
  CHECK(again.code == 0);
  CHECK(again.stream().at("packets") == 200);
  CHECK_FALSE(again.stream().at("sdp").is_null());
}

TEST_CASE("dump and extract read only the part") {
  const std::string demo = source_file("testdata/demo/demo.pcap");
  const std::string all = run_analyzer({"dump", demo, "--type", "scte104"}).out;
  // The trigger is at 07:59:24.
  CHECK(contains(all, "4021"));
  CHECK(run_analyzer({"dump", demo, "--type", "scte104", "--from", "07:59:23.5", "--to", "07:59:25"}).out ==
        all);
  CHECK_FALSE(contains(run_analyzer({"dump", demo, "--type", "scte104", "--from", "+2"}).out, "4021"));
  const Folder folder;
  REQUIRE(run_analyzer({"extract", demo, "--out", folder / "all"}).code == 0);
  REQUIRE(run_analyzer({"extract", demo, "--out", folder / "late", "--from", "+6"}).code == 0);
  const std::string late = extracted_files(folder / "late").at("cc1.srt");
  CHECK(contains(late, "-->"));
  CHECK(late.size() < extracted_files(folder / "all").at("cc1.srt").size());
}

TEST_CASE("a part or a zone that cannot be used is refused with the reason") {
  const std::string demo = source_file("testdata/demo/demo.pcap");
  const std::vector<std::pair<Command, std::string>> cases = {
      {{"--from", "21:14"}, "It runs from 2027-01-15 07:59:22.8 UTC to"},
      {{"--to", "07:00"}, "no packet up to 07:00"},
      {{"--from", "+60"}, "It is 10.875 s long"},
      {{"--from", "+5", "--to", "+2"}, "--to +2 is not after --from +5"},
      {{"--from", "07:59:30", "--to", "07:59:25"}, "is not after"},
      {{"--from", "90"}, "such as +90"},
      {{"--time-zone", "Mars/Olympus"}, "such as Europe/Berlin"},
      {{"--time-zone", "Europe"}, "such as Europe/Berlin"},
      {{"--time-zone", "+25:00"}, "such as +02:00"}};
  for (auto [options, reason] : cases) {
    options.insert(options.begin(), {"check", demo});
    const Outcome outcome = run_analyzer(options);
    INFO(outcome.err);
    CHECK(outcome.code == 2);
    CHECK(contains(outcome.err, reason));
  }
  const Folder folder;
  CHECK(contains(
      run_shell(R"(TZDIR=$2 "$0" check "$1" --time-zone Europe/Berlin)", {demo, folder / "none"}).err,
      "no time zone database"));
}

TEST_CASE("neither a step back of the clock nor an edge between reordered packets makes a part look lossy") {
  const Folder folder;
  const auto rules_in = [&](const Capture& capture, const std::string& edge) {
    return with_json({"check", folder.write("c.pcap", as_pcap(capture)), "--clock=unlocked", edge})
        .report.at("problems")
        .dump();
  };
  // The last packet of frame 24 and the first of frame 25 change places, either side of 0.98 s.
  Setup reordered{AncSender{"1080p25", 50}.packets()};
  reordered.swap(50, 51);
  CHECK(contains(rules_in(reordered.packets, "--from=+0.5"), "rtp.reorder"));
  CHECK_FALSE(contains(rules_in(reordered.packets, "--from=+0.98"), "rtp.loss"));
  CHECK_FALSE(contains(rules_in(reordered.packets, "--to=+0.98"), "rtp.loss"));

  Capture stepped = AncSender{"1080p25", 50}.packets();
  for (std::size_t at = 50; at < stepped.size(); ++at) stepped[at].time -= 300'000'000;
  CHECK_FALSE(contains(rules_in(stepped, "--from=+0.85"), "rtp.loss"));
  CHECK(contains(rules_in(stepped, "--from=+0.85"), "capture.time"));
}
