// A script that was written against a release must keep working.
#include "testdata/support/released.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "analyzer/tests/reports.hpp"
#include "testdata/forms.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

std::string released_file(const std::string& name) { return source_file("testdata/released/" + name); }

// "path type" for each value.
void add_keys(const Json& json, const std::string& path, Offer& offer) {
  offer.insert(path + " " + (json.is_number_integer() ? "integer" : json.type_name()));
  // This is the user's own.
  if (!json.is_structured() || path.ends_with("profile.definition")) return;
  for (const auto& [key, value] : json.items())
    add_keys(value, json.is_array() ? path + "[]" : (path + ".").append(key), offer);
}

// A key that is still there must not have gained a type either.
void check_keys(const std::string& name, const Offer& offer) {
  const Offer record = check_released(name, offer);
  for (const std::string& line : offer) {
    const std::string key = line.substr(0, line.find(' ') + 1);
    const auto known = record.lower_bound(key);
    INFO(name << " does not allow: " << line);
    if (known != record.end() && known->starts_with(key)) CHECK(record.contains(line));
  }
}

// Captures that hold every payload between them, as the arguments of `dump` or `extract`.
std::vector<Command> every_payload(const Folder& folder) {
  return {{source_file("testdata/demo/demo.pcap")},
          {folder.write("rare.pcapng", as_pcapng(rare_payloads())), "--annex-a=2000A1"}};
}

Outcome run_on(Command command, const Command& input) {
  command.insert(command.end(), input.begin(), input.end());
  return run_analyzer(command);
}

}  // namespace

TEST_CASE("the released commands and flags are there") {
  Offer offer;
  for (const std::string command : {"check", "annotate", "sdp", "dump", "extract", "record", "rules"}) {
    const std::string help = run_analyzer({command, "--help"}).out;
    for (const std::string& flag : options_in(help.substr(0, help.find("Examples:"))))
      offer.insert(fmt::format("{} {}", command, flag));
  }
  check_released("flags.txt", offer);
}

TEST_CASE("the released command lines give their exit codes") {
  const Folder folder;
  Setup faulty;
  faulty[3].anc[0].checksum ^= 1;
  Setup lossy;
  lossy.lose(6);
  folder.write("good.pcap", as_pcap(AncSender{}.packets()));
  folder.write("faulty.pcap", as_pcap(faulty.packets));
  folder.write("lossy.pcap", as_pcap(lossy.packets));
  folder.write("other.pcap", as_pcap(PtpLeader{}.packets(faulty.packets)));
  folder.write("good.sdp", AncSender{}.sdp());
  folder.write("faulty.sdp", AncSender{}.sdp("exactframerate=25"));
  const std::string lines = contents_of(released_file("exit-codes.txt"));
  for (const std::string_view line : split(trim(lines), '\n')) {
    const auto [code, arguments] = cut(line, ' ');
    const Outcome outcome = run_shell(fmt::format(R"(cd "$1" && "$0" {})", arguments), {folder / ""});
    INFO(line << "\n" << outcome.err);
    CHECK(std::to_string(outcome.code) == code);
  }
}

TEST_CASE("the released rules are there with their severities") {
  Offer offer;
  for (const Json& rule : with_json({"rules"}).report)
    offer.insert(rule.at("id").get<std::string>() + " " + rule.at("severity").get<std::string>());
  check_released("rules.txt", offer);
}

TEST_CASE("the released keys of the JSON reports keep their types") {
  const Folder folder;
  Offer offer;
  const auto add = [&](const Command& arguments) { add_keys(with_json(arguments).report, "report", offer); };
  for (const Scenario& scenario : all_scenarios())
    add(check_arguments(write_setup(scenario.setup(), folder)));
  const std::string demo = source_file("testdata/demo/demo.pcap");
  add({"check", demo, "--profile", released_file("profile.json"), "--ignore=anc.order"});
  add({"sdp", folder.write("nowhere.sdp", replaced(AncSender{}.sdp(), "239.1.40.1/64", "0.0.0.0"))});
  // One packet shows no format, and one Sync no grandmaster.
  Capture little = {AncSender{}.packets().front()};
  merge(little, {PtpLeader{.two_step = false}.packets(little).front()});
  add({"check", folder.write("little.pcap", as_pcap(little))});
  // These three are null in every scenario: the advice, the path delay and the switch's timestamps.
  add({"check", folder.write("ptp.pcap", as_pcap(PtpLeader{.delay_mechanism = 'e'}.packets(little)))});
  Capture measured = AncSender{}.packets();
  merge(measured, PtpLeader{.delay_mechanism = 'e'}.packets(measured));
  add({"check", folder.write("stamped.pcap", as_pcap(measured, stamped_forms().front().interface))});
  add_keys(with_json({"rules"}).report, "rules", offer);
  check_keys("json.txt", offer);
}

TEST_CASE("the released rows of dump keep their keys and types and columns") {
  const Folder folder;
  Offer keys;
  Offer columns;
  for (const Command& input : every_payload(folder)) {
    const std::string rows = run_on({"dump", "--format=ndjson"}, input).out;
    for (const std::string_view row : split(trim(rows), '\n')) add_keys(Json::parse(row), "row", keys);
    const std::string table = run_on({"dump", "--format=csv"}, input).out;
    int place = 0;
    for (const std::string_view name : split(cut(table, '\n').first, ','))
      columns.insert(fmt::format("{:02} {}", ++place, name));
  }
  check_keys("ndjson.txt", keys);
  check_released("csv.txt", columns);
}

TEST_CASE("extract writes the released files under their names") {
  const Folder folder;
  Offer names;
  Offer keys;
  for (const Command& input : every_payload(folder)) {
    for (const char* format : {"srt", "vtt"})
      run_on({"extract", "--force", "--out", folder / "out", "--format", format}, input);
  }
  for (const std::string& path : files_in(folder / "out")) {
    // Two show how objects are numbered.
    if (path.ends_with(".xml") && !path.ends_with("000001.xml") && !path.ends_with("000002.xml")) continue;
    names.insert(std::filesystem::path(path).filename());
    if (path.ends_with(".json")) add_keys(Json::parse(contents_of(path)), "scte104", keys);
  }
  check_released("extracted-files.txt", names);
  check_keys("extracted-json.txt", keys);
}

TEST_CASE("a stored profile still loads and each part of it has its effect") {
  const Folder folder;
  Setup setup;
  setup[3].anc[0].checksum ^= 1;
  setup[6].time += 2'000'000;
  setup[14].anc = {make_anc(0x70, 0x70, {1}, 11)};
  setup.lose(9);
  const Json report = with_json({"check", folder.write("capture", as_pcap(setup.packets)), "--profile",
                                 released_file("profile.json")})
                          .report;
  CHECK(report.at("profile").at("definition") == Json::parse(contents_of(released_file("profile.json"))));
  CHECK(report.at("options").at("annex_a") == Json::array({0x2000A1}));
  CHECK(findings_of(report, "error") == "anc.checksum x 1, expect.content x 1, rtp.loss x 1");
  CHECK(findings_of(report, "warning") == "timing.late x 1");
  CHECK(findings_of(report, "info").empty());
  CHECK(contains(report.dump(), R"("waived":"The next firmware mends this.")"));
}

TEST_CASE("a stored report is valid today and today's is valid by the released schema") {
  CHECK(validate(source_file("reports/report.schema.json"), {released_file("report.json")}).code == 0);
  CHECK(validate(released_file("report.schema.json"), {source_file("reports/samples/demo.json")}).code == 0);
}

TEST_CASE("the report and the profile of 78cc2b6 still hold") {
  const std::string sample = source_file("reports/samples/demo.json");
  CHECK(validate(source_file("reports/report.schema.json"), {released_file("78cc2b6/report.json")}).code ==
        0);
  CHECK(validate(released_file("78cc2b6/report.schema.json"), {sample}).code == 0);
  // The demo's captions stop for three seconds, on both of the channels that the profile names.
  const Checked checked = with_json(
      {"check", source_file("testdata/demo/demo.pcap"), "--profile", released_file("78cc2b6/profile.json")});
  CHECK(checked.code == 1);
  CHECK(findings_of(checked.report, "error") == "expect.content x 2");
}

TEST_CASE("a capture that 78cc2b6 recorded opens with its SDP, its legs and its clock") {
  const Checked checked = with_json({"check", released_file("78cc2b6/recorded.pcapng")});
  CHECK(checked.code == 0);
  CHECK(checked.report["capture"]["packets"] == 437);
  CHECK(checked.report["capture"]["clock"]["source"] == "ptp");
  CHECK(checked.report["capture"]["clock"]["timestamps"] == "software");
  REQUIRE(checked.report["streams"].size() == 2);
  CHECK(checked.stream(0)["packets"] == 162);
  CHECK(checked.stream(1)["packets"] == 152);
  for (const Json& stream : checked.report["streams"]) {
    CHECK(contains(stream["sdp"].get<std::string>(), "recorded.pcapng/pair.sdp:"));
    CHECK(stream["redundancy"]["legs"].size() == 2);
  }
}

// In the original, the host dropped a packet, the last record was cut, and audio showed that the host was
// awake while the sender held four packets back. Only our options in the excerpt still tell of those.
TEST_CASE("a capture that 78cc2b6 annotated keeps what its original proved, also when annotated again") {
  const Folder folder;
  const std::string stored = released_file("78cc2b6/annotated.pcapng");
  CHECK(run_analyzer({"annotate", stored, "--clock=unlocked", "--out", folder / "again.pcapng"}).code == 1);
  for (const std::string& path : {stored, folder / "again.pcapng"}) {
    const Checked checked = with_json({"check", path, "--clock=unlocked"});
    CHECK(checked.report["capture"]["packets"] == 301);
    CHECK(checked.stream()["packets"] == 119);
    CHECK(contains(checked.stream()["sdp"].get<std::string>(), ".pcapng/sender.sdp:"));
    CHECK(checked.stream()["video"]["destination"] == "239.1.20.1:50020");
    CHECK(findings_of(checked.report, "error") == "anc.checksum x 1, timing.late x 4");
    CHECK(findings_of(checked.report, "warning") == "capture.truncated x 1, rtp.stopped x 1");
    CHECK(findings_of(checked.report, "info") == "capture.drops x 1, rtp.loss x 1");
  }
}
