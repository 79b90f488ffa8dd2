// `ancscope compare` as a user runs it.
#include "analyzer/tests/reports.hpp"
#include "testdata/programme.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// The header of a little-endian pcap file, and the later half of its records.
std::string second_half_of(const std::string& pcap) {
  constexpr std::size_t kFileHeader = 24, kRecordHeader = 16;
  std::vector<std::size_t> starts;
  for (std::size_t at = kFileHeader; at + kRecordHeader <= pcap.size();) {
    starts.push_back(at);
    at += kRecordHeader + static_cast<std::uint8_t>(pcap[at + 8]) +
          std::size_t{256} * static_cast<std::uint8_t>(pcap[at + 9]);
  }
  return pcap.substr(0, kFileHeader) + pcap.substr(starts.at(starts.size() / 2));
}

void check_no_difference(const Checked& compared) {
  INFO(compared.report.at("problems").dump(1));
  CHECK(compared.code == 0);
  CHECK_FALSE(compared.report.at("pairs").empty());
}

void check_refused(const Command& arguments, const std::string& named) {
  Command command = {"compare"};
  command.insert(command.end(), arguments.begin(), arguments.end());
  const Outcome outcome = run_analyzer(command);
  INFO(outcome.err);
  INFO(named);
  CHECK(outcome.code == 2);
  CHECK(outcome.out.empty());
  CHECK(contains(outcome.err, named));
}

Buffer programme_pcap() { return as_pcap(SignalSender{}.packets(TestProgramme{}.signal(), 0, 360)); }

}  // namespace

TEST_CASE("each public capture differs neither from itself nor from its second half") {
  const auto root = corpus("captures/");
  if (!root) return;
  const Folder folder;
  for (const char* kind : {"st2110-40", "st2110-41"}) {
    for (const std::string& whole : files_in(*root + kind)) {
      INFO(whole);
      const std::string half = folder.write("half.pcap", second_half_of(run({"gzip", "-dcf", whole}).out));
      for (const auto& [before, after] : {std::pair{whole, whole}, {whole, half}, {half, whole}}) {
        INFO(before << " with " << after);
        const Checked compared = with_json({"compare", before, after});
        const Json& pair = compared.report.at("pairs").at(0);
        CHECK(pair.at("aligned") == true);
        for (const Json& type : pair.at("types")) {
          INFO(type.dump());
          for (const char* count : {"missing", "added", "altered", "moved"}) CHECK(type.at(count) == 0);
        }
        check_no_difference(compared);
      }
    }
  }
}

TEST_CASE("the stored reports of each release can be compared, also with a capture") {
  const std::string first = source_file("testdata/released/report.json");
  const std::string second = source_file("testdata/released/78cc2b6/report.json");
  const std::string today = source_file("reports/samples/demo.json");
  const std::string capture = source_file("testdata/demo/demo.pcap");
  for (const std::string& report : {first, second, today}) {
    INFO(report);
    const Checked same = with_json({"compare", report, report});
    check_no_difference(same);
    for (const Json& pair : same.report.at("pairs")) {
      CHECK(pair.at("aligned") == false);
      CHECK(pair.at("findings_new").empty());
      CHECK(pair.at("findings_fixed").empty());
    }
    for (const std::string& other : {first, second, capture}) {
      INFO(other);
      CHECK_FALSE(with_json({"compare", report, other}).report.at("pairs").empty());
      CHECK_FALSE(with_json({"compare", other, report}).report.at("pairs").empty());
    }
  }
}

TEST_CASE("a capture compares with its own report as with itself, and with a worse one as worse") {
  const Folder folder;
  Capture faulty = SignalSender{}.packets(TestProgramme{}.signal(), 0, 360);
  faulty[100].anc[0].checksum ^= 1;
  const std::string good = folder.write("good.pcap", programme_pcap());
  const std::string bad = folder.write("bad.pcap", as_pcap(faulty));
  for (const std::string& capture : {good, bad}) {
    run_analyzer({"check", capture, "--json", capture + ".json"});
    check_no_difference(with_json({"compare", capture + ".json", capture}));
    check_no_difference(with_json({"compare", capture, capture + ".json"}));
  }
  for (const std::string& after : {bad, bad + ".json"}) {
    const Checked worse = with_json({"compare", good + ".json", after});
    CHECK(worse.code == 1);
    CHECK(worse.report.at("pairs").at(0).at("findings_new") == Json::array({"anc.checksum"}));
  }
}

TEST_CASE("compare names the file that it cannot use") {
  const Folder folder;
  const Buffer pcap = programme_pcap();
  const std::string good = folder.write("good.pcap", pcap);
  const std::string report = contents_of(source_file("testdata/released/report.json"));
  for (const std::string& bad :
       {folder / "missing.pcap", folder.write("empty.pcap", ""),
        folder.write("notes.txt", "This is no capture.\n"), folder.write("stub.pcap", Bytes(pcap).first(10)),
        folder.write("cut.json", report.substr(0, report.size() / 2)),
        folder.write("other.json", R"({"name": "something else"})"), folder.write("list.json", "[1, 2]"),
        folder.write("wrong.json", replaced(report, R"("streams": [)", R"("streams": [7, )"))}) {
    check_refused({good, bad}, bad);
    check_refused({bad, good}, bad);
  }
}

TEST_CASE("a capture that is cut short is compared as far as it goes, and named") {
  const Folder folder;
  const Buffer pcap = programme_pcap();
  const std::string cut = folder.write("cut.pcap", Bytes(pcap).first(pcap.size() / 2 + 7));
  const Outcome outcome =
      run_analyzer({"compare", folder.write("whole.pcap", pcap), cut, "--json", folder / "r"});
  INFO(outcome.out << outcome.err);
  CHECK(outcome.code != 1);
  CHECK(contains(outcome.out + outcome.err, "cut.pcap"));
  const Json types = Json::parse(contents_of(folder / "r")).at("pairs").at(0).at("types");
  CHECK(types.size() == 3);
  for (const Json& type : types) CHECK(type.at("missing") == 0);
}

TEST_CASE("compare names the option that is wrong") {
  const Folder folder;
  const std::string file = folder.write("good.pcap", programme_pcap());
  check_refused({file}, "--pair");
  for (const char* pair :
       {"239.1.40.1", "239.1.40.1=", "=239.1.40.1", "in=out", "239.1.40.1=239.1.40.1:99999"})
    check_refused({file, "--pair", pair}, "--pair");
  check_refused({file, "--pair", "239.1.40.1=239.1.40.9"}, "239.1.40.9");
  check_refused({file, "--pair", "239.1.40.1=239.1.40.1"}, "--pair");
  for (const char* frames : {"soon", "-1", "", "nan", "2x"})
    check_refused({file, file, std::string("--max-delay=") + frames}, "--max-delay");
  check_refused({}, "compare");
  check_refused({file, file, file}, "two");
}
