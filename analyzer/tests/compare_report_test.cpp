// The reports of `compare`, as people and other programs read them.
#include "analyzer/tests/browser.hpp"
#include "analyzer/tests/programme.hpp"
#include "analyzer/tests/reports.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

class ComparedFiles : public Folder {
 public:
  ComparedFiles() {
    for (const auto& [name, capture] : compare_examples()) write(name, as_pcap(capture));
    write("ptp.pcap", as_pcap(PtpLeader{}.packets(Programme{}.packets())));
  }

  void add(const std::string& name, const Programme& programme) const {
    write(name, as_pcap(with_ptp(programme.packets())));
  }

  // In the folder, so that the reports have short names.
  auto compare(const Command& arguments) const {
    Command all = {*this / ""};
    all.insert(all.end(), arguments.begin(), arguments.end());
    return run_shell(R"(cd "$1" && shift && "$0" compare "$@")", all);
  }
};

Programme with_other_afd() {
  Programme output = Programme{}.passed_on();
  output.afd_code = 9;
  return output;
}

Json type_with_sdid(const Json& report, int sdid) {
  for (const Json& type : report.at("pairs").at(0).at("types")) {
    if (type.at("sdid") == sdid) return type;
  }
  return {};
}

}  // namespace

TEST_CASE("comparisons are valid against their schema and it describes every key") {
  const ComparedFiles files;
  files.add("afd.pcap", with_other_afd());
  Capture items = FmxSender{}.packets();
  for (Packet& packet : items)
    packet.packages[0].contents = {0, 0, 0, static_cast<std::uint8_t>(packet.sequence)};
  files.write("items.pcap", as_pcap(items));
  run_analyzer({"check", files / "input.pcap", "--json", files / "old.json"});
  run_analyzer({"check", files / "new-firmware.pcap", "--json", files / "new.json"});
  Json schema = Json::parse(contents_of(source_file("reports/comparison.schema.json")));
  CHECK(close_schema(schema).empty());
  const std::string closed = files.write("schema.json", schema.dump());
  std::vector<std::string> reports;
  for (Command arguments :
       std::vector<Command>{{"input.pcap", "output.pcap"},
                            {"output.pcap", "input.pcap"},
                            {"input.pcap", "afd.pcap"},
                            {"input.pcap", "converted.pcap"},
                            {"both.pcap", "--pair", "239.1.40.1=239.1.40.2", "--max-delay", "2.5"},
                            {"items.pcap", "items.pcap"},
                            {"old.json", "new.json"},
                            {"input.pcap", "ptp.pcap"}}) {
    reports.push_back(files / (std::to_string(reports.size()) + ".json"));
    arguments.insert(arguments.end(), {"--json", reports.back()});
    CHECK(files.compare(arguments).err.empty());
  }
  const auto outcome = validate(closed, reports);
  INFO(outcome.err.substr(0, 2000));
  CHECK(outcome.code == 0);
  CHECK(validate(closed, {files.write("wrong", replaced(contents_of(reports[0]), "\"matched\"", "\"same\""))})
            .code == 1);
}

TEST_CASE("a comparison on standard output is only JSON, with whole frames as integers") {
  const ComparedFiles files;
  const auto outcome = files.compare({"input.pcap", "output.pcap", "--json", "-"});
  CHECK(outcome.code == 1);
  const Json report = Json::parse(outcome.out);
  CHECK(report.at("kind") == "comparison");
  CHECK(report["pairs"][0]["after"] == "239.1.40.2:50040");
  CHECK(report["problems"][0]["pair"] == 0);
  const Json captions = type_with_sdid(report, 0x01), triggers = type_with_sdid(report, 0x07).at("triggers");
  CHECK(captions.at("delay_frames").dump() == R"({"max":2,"min":2})");
  CHECK(captions.at("lines_after").dump() == "[12]");
  CHECK(type_with_sdid(report, 0x05).at("delay_frames").is_null());
  REQUIRE(triggers.size() == 3);
  CHECK(triggers[0].at("same_picture") == true);
  CHECK(triggers[1].at("outcome") == "missing");
  CHECK(triggers[1].at("same_picture").is_null());
}

TEST_CASE("the JUnit of a comparison fails in the case of what was lost, and errs if nothing is paired") {
  const ComparedFiles files;
  const std::string file = files / "junit.xml";
  const auto compare_with = [&](const std::string& after) {
    const int code = files.compare({"input.pcap", after, "--junit", file}).code;
    CHECK(xpath(file,
                "count(//*[@tests][@tests != count(.//testcase) or @failures != count(.//failure) or "
                "@errors != count(.//error)])") == "0");
    return fmt::format("exit {}, {}", code,
                       xpath(file, "concat(count(//failure), ' failed, ', count(//error), ' erred')"));
  };
  CHECK(compare_with("input.pcap") == "exit 0, 0 failed, 0 erred");
  CHECK(xpath(file, "count(//testsuite[1]/testcase)") == "5");
  CHECK(compare_with("output.pcap") == "exit 1, 1 failed, 0 erred");
  CHECK(contains(xpath(file, "string(//testcase[failure]/@name)"), "41/07"));
  CHECK(contains(xpath(file, "string(//failure/@message)"), "4022"));
  CHECK(compare_with("new-firmware.pcap").starts_with("exit 1"));
  CHECK(contains(xpath(file, "string(//testcase[@name='findings']/failure)"), "timing.late"));
  CHECK(compare_with("ptp.pcap") == "exit 3, 0 failed, 1 erred");
}

TEST_CASE("the page of a comparison lines up its two axes and marks the field that differs") {
  const ComparedFiles files;
  // The output's capture starts three seconds later.
  Capture late = with_other_afd().packets();
  late.erase(late.begin(), late.begin() + 360);
  files.write("afd.pcap", as_pcap(with_ptp(late)));
  files.compare({"input.pcap", "afd.pcap", "--html", "page.html"});
  CHECK(in_browser(files, "page.html", R"((() => {
    const box = (name, i = 0) => page.querySelectorAll('.axes [role=img] ' + name)[i].getBBox();
    const [before, after] = [box('.axis.before'), box('.axis.after')];
    return [before.y < after.y, Math.round(10 * (after.x - before.x) / before.width),
            Math.abs(box('.is-altered').x - box('.is-altered', 1).x) < 3].join();
  })())") == "true,3,true");
  const std::string marked =
      in_browser(files, "page.html",
                 "[...page.querySelector('.difference .wrong').querySelectorAll('mark')].map(m => "
                 "m.textContent[0]).join()");
  CHECK(marked == "8,9");
  CHECK(in_browser(files, {{"page.html", 360}, {"page.html", 1000, true}},
                   "page => page.documentElement.scrollWidth <= page.documentElement.clientWidth") ==
        "true | true");
}

TEST_CASE("captions and file names stay text in every report of a comparison") {
  const ComparedFiles files;
  Programme output = Programme{}.passed_on();
  output.format = "720p59.94";
  output.captions[1] = "Here is <script>&\"</table>";
  const std::string name = "<img src=x>&\"\x1B[31m\xFF.pcap";
  files.add(name, output);
  const auto outcome =
      files.compare({"input.pcap", name, "--html=page.html", "--junit=junit.xml", "--json=r.json"});
  CHECK(outcome.code == 1);
  CHECK(contains(outcome.out, R"(<img src=x>&"\x1B[31m\xFF.pcap)"));
  CHECK_FALSE(contains(outcome.out, "\x1B"));
  CHECK(Json::accept(contents_of(files / "r.json")));
  CHECK(xpath(files / "junit.xml", "count(//img | //script)") == "0");
  CHECK(in_browser(files, "page.html",
                   "[page.querySelectorAll('img, script').length, ...['img src=x', 'script'].map(tag => "
                   "page.body.textContent.includes('<' + tag + '>'))].join()") == "0,true,true");
}

TEST_CASE("timestamps that are unrelated are not given as a delay") {
  const ComparedFiles files;
  Capture output = Programme{}.passed_on().packets();
  for (Packet& packet : output) packet.timestamp += 3003 * 100'000;
  files.write("free.pcap", as_pcap(output));
  const std::string text = files.compare({"input.pcap", "free.pcap"}).out;
  CHECK(contains(text, "unrelated"));
  CHECK_FALSE(contains(text, "100002"));
}

TEST_CASE("a comparison of 200 pairs fits on two screens, with the worst first") {
  const Folder folder;
  Capture before, after;
  for (int i = 0; i < 200; ++i) {
    Capture stream =
        AncSender{.frames = 75, .flow = flow_of("192.0.2.10:50040", fmt::format("239.1.40.{}:50040", i + 1))}
            .packets();
    set_time_code(stream, "1080i50", [&](int frame) { return TimeCode::after(i * 1000 + frame, 25, false); });
    before.insert(before.end(), stream.begin(), stream.end());
    for (Packet& packet : stream) {
      if (Anc& anc = packet.anc.front(); i >= 150 && packet.marker)
        anc = make_anc(0x41, 0x05, afd(9), anc.line, anc.offset);
    }
    after.insert(after.end(), stream.begin(), stream.end());
  }
  merge(before, {});
  merge(after, {});
  const auto outcome = run_analyzer(
      {"compare", folder.write("a.pcap", as_pcap(before)), folder.write("b.pcap", as_pcap(after))});
  INFO(outcome.out);
  const std::vector<std::string_view> lines = split(trim(outcome.out), '\n');
  CHECK(lines.size() <= 110);
  CHECK(contains(outcome.out, "And 186 more pairs, of which 150 passed."));
  CHECK(lines.back().starts_with("FAIL  "));
}

TEST_CASE("the examples of the manual on comparing print what it shows") {
  const ComparedFiles files;
  const std::string page = contents_of(source_file("docs/compare.md"));
  int examples = 0;
  for (std::size_t at = 0; (at = page.find("```sh\n", at)) != std::string::npos; ++examples) {
    at += 6;
    const std::string script = page.substr(at, page.find("```", at) - at);
    const std::string out =
        run_shell(R"(cd "$1" && PATH=${0%/*}:$PATH && eval "$2")", {files / "", script}).out;
    INFO(script << out);
    CHECK(contains(page, "```\n" + out + "```\n"));
  }
  CHECK(examples == 4);
}
