// The reports, as other programs read them.
#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "analyzer/tests/browser.hpp"
#include "analyzer/tests/reports.hpp"
#include "core/text.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

const std::string kDemo = source_file("testdata/demo/demo.pcap");

}  // namespace

TEST_CASE("reports are valid against the schema and it describes every key") {
  const Folder folder;
  Json schema = Json::parse(contents_of(source_file("reports/report.schema.json")));
  CHECK(close_schema(schema).empty());
  const std::string closed = folder.write("schema.json", schema.dump());
  std::vector<std::string> reports = {source_file("reports/samples/demo.json")};
  const auto add = [&](const Command& arguments) {
    reports.push_back(folder.write(std::to_string(reports.size()), with_json(arguments).report.dump()));
  };
  std::set<std::string> rules;
  for (const Scenario& scenario : all_scenarios()) {
    if (scenario.count > 0 && rules.insert(scenario.rule).second)
      add(check_arguments(write_setup(scenario.setup(), folder)));
  }
  add({"sdp", source_file("testdata/demo/sdp")});
  add({"check", kDemo, "--clock-offset=1", "--model=lltm", "--video-format=720p50", "--ignore=rtp.*",
       "--profile", folder.write("waiver", R"({"waivers": [{"rule": "*", "reason": "r"}]})")});
  const Outcome outcome = validate(closed, reports);
  INFO(outcome.err.substr(0, 2000));
  CHECK(outcome.code == 0);
  CHECK(
      validate(closed, {folder.write("wrong", replaced(contents_of(reports[0]), "\"lost\"", "\"mislaid\""))})
          .code == 1);

  const auto captures = corpus("captures/");
  if (!captures) return;
  reports.clear();
  for (const char* name : {"st2110-40", "st2110-41", "not-ours", "ptp"}) {
    for (const std::string& capture : files_in(*captures + name)) add({"check", capture});
  }
  CHECK(validate(closed, reports).code == 0);
}

TEST_CASE("the demo and its reports and the rule reference are current in any locale and time zone") {
  for (const char* environment : {"LC_ALL=C TZ=UTC", "LC_ALL=de_DE.UTF-8 LANG=tr_TR TZ=Pacific/Chatham"}) {
    const Folder folder;
    const Outcome outcome =
        run_shell(fmt::format(R"(env {} ANCSCOPE_BIN="${{0%/*}}" "$1/scripts/refresh" "$2" && cd "$2" &&
                       find . -type f | while read -r file; do cmp "$file" "$1/$file" && echo same; done)",
                              environment),
                  {source_file(""), folder / ""});
    INFO("Run scripts/refresh.\n" << outcome.out);
    CHECK(outcome.out == "same\nsame\nsame\nsame\nsame\nsame\nsame\nsame\n");
  }
}

TEST_CASE("JUnit has a suite for each stream and a case for each rule") {
  const Folder folder;
  Setup setup;
  setup[3].anc[0].checksum ^= 1;
  setup.lose(9);
  skew_clock(setup.packets, 5'000'000'000);
  merge(setup.packets, FmxSender{}.packets());
  Command arguments = check_arguments(write_setup(setup, folder));
  const std::string file = folder / "junit.xml";
  arguments.insert(arguments.end(), {"--junit", file, "--clock=unlocked"});
  CHECK(run_analyzer(arguments).code == 1);
  CHECK(xpath(file, "count(/testsuites/testsuite)") == "3");
  CHECK(xpath(file, "string(//testcase[failure]/@name)") == "anc.checksum");
  CHECK(xpath(file, "count(//testcase[@name='timing.late']/skipped)") == "1");
  CHECK(contains(xpath(file, "string(//testcase[@name='rtp.loss']/system-out)"), "1 packet never arrived"));
  CHECK(xpath(file,
              "count(//*[@tests][@tests != count(.//testcase) or @failures != count(.//failure) or "
              "@skipped != count(.//skipped)])") == "0");
}

TEST_CASE("the text and HTML reports name each rule that the JSON lists as not judged") {
  const Folder folder;
  // At 48 kHz, rules of several families go unjudged for one reason.
  Setup setup{AncSender{.frames = 100}.packets()};
  const std::uint32_t first = setup[1].timestamp;
  setup.each([&](Packet& packet) { packet.timestamp = first + (packet.timestamp - first) * 8 / 15; });
  for (const bool has_sdp : {true, false}) {
    setup.sdp = has_sdp ? AncSender{}.sdp() : "";
    Command arguments = check_arguments(write_setup(setup, folder));
    arguments.insert(arguments.end(), {"--details", "--html", folder / "r.html"});
    const Json entries = with_json(arguments).stream().at("not_judged");
    CHECK(contains(entries.dump(), "anc.keep-alive"));
    CHECK(contains(entries.dump(), "match.frame-rate"));
    const std::string text = run_analyzer(arguments).out;
    const std::string html = contents_of(folder / "r.html");
    for (const std::string& part :
         {text.substr(text.find("unjudged")), html.substr(html.find("Not judged"))}) {
      CHECK(contains(part, "match.*") != has_sdp);
      for (const Json& entry : entries) {
        const std::string rule = entry.at("rule");
        INFO(rule);
        CHECK((contains(part, rule) || (!has_sdp && rule.starts_with("match."))));
      }
    }
  }
}

TEST_CASE("text from a capture or an SDP or a file name stays text") {
  const Folder folder;
  const std::string nasty = "<img src=x>]]>&\"'\x1B[31m\x07\xFF\xC2\x9B\xEF\xBF\xBF";
  Setup setup;
  const std::string sdp = folder.write(nasty + ".sdp", AncSender{}.sdp("SSN=" + nasty + "; TM=" + nasty));
  setup.packets.insert(setup.packets.begin(),
                       sap_announcement(FmxSender{}.sdp("SSN=" + nasty), setup[1].time));
  merge(setup.packets, FmxSender{}.packets());
  const std::string profile = folder.write(
      "p", R"({"name": "<img>", "waivers": [{"rule": "sdp.*", "reason": "<img src=x>\u001b"}]})");
  const Outcome outcome =
      run_analyzer({"check", folder.write(nasty, as_pcap(setup.packets)), "--sdp", sdp, "--profile", profile,
                    "--json", folder / "r.json", "--junit", folder / "r.xml", "--html", folder / "r.html"});
  const Outcome refusal = run_analyzer({"check", nasty});
  for (const std::string& text : {outcome.out, refusal.err, contents_of(folder / "r.json")}) {
    CHECK(contains(text, "<img src=x>"));
    for (const char* code : {"\x1B", "\x07", "\xFF", "\xC2\x9B"}) CHECK_FALSE(contains(text, code));
  }
  CHECK(Json::accept(contents_of(folder / "r.json")));
  CHECK(xpath(folder / "r.xml", "count(//img)") == "0");
  CHECK(in_browser(folder, "r.html",
                   "[page.images.length, page.body.innerText.includes(`<img src=x>]]>`)]") == "0,true");
}

TEST_CASE("the HTML report shows the verdict first and every plot and needs nothing else") {
  const Folder folder;
  folder.write("demo.html", contents_of(source_file("reports/samples/demo.html")));
  CHECK(in_browser(folder, "demo.html", R"([
          page.body.innerText.toUpperCase().indexOf(`PASS`) < 40,
          page.querySelectorAll(`script, link, img, [src]`).length,
          page.documentElement.scrollWidth <= 1000,
          [...page.querySelectorAll(`svg`)].every(plot => plot.getBBox().width > 300),
          ...new Set([...page.querySelectorAll(`.plot figcaption b`)].map(b => b.innerText))])") ==
        "true,0,true,true,Margin.,Margins by count.,ST 2022-7 skew.,Presence.,Place in the raster.,Leaky "
        "bucket.");
}

TEST_CASE("the HTML report tells the story of the demo on one axis and fits a phone") {
  const Folder folder;
  folder.write("demo.html", contents_of(source_file("reports/samples/demo.html")));
  // The outage is from 4 s to 7 s of the stream's 10.5, and the trigger takes effect at 9 s.
  CHECK(in_browser(folder, "demo.html", R"([
          page.documentElement.scrollWidth <= 360,
          page.body.innerText.includes(`anc.checksum`),
          page.body.innerText.includes(`A storm is on its way.`),
          ...[`.gap`, `.splice`].map(mark => Math.round(parseFloat(page.querySelector(`#stream3 ` + mark).style.left) / 5) * 5),
          ...[...page.querySelectorAll(`#stream3 .lane span`)].map(lane => lane.innerText)])",
                   360) ==
        "true,false,true,40,85,The stream,Captions (CDP),CC1 text,service 1 text,Triggers,Caption "
        "events,rtp.loss,Time into the capture (s)");
}

TEST_CASE("captions stay text in the HTML report and each report says when the events are cut") {
  const Folder folder;
  const std::string marked =
      folder.write("marked.pcap", as_pcap(captioned({{0, line21_pairs("{1429}<img src=x>")}}, 20)));
  CHECK(contains(run_analyzer({"check", marked, "--html=-"}).out, "&lt;img src=x&gt;"));
  std::vector<Buffer> codes;
  codes.reserve(204);
  for (int i = 0; i < 204; ++i) codes.push_back(afd(8 + i % 2));
  const std::string flapping = folder.write("flapping.pcap", as_pcap(carrying(0x41, 0x05, codes, "1080p50")));
  CHECK(contains(run_analyzer({"check", flapping, "--details"}).out, "cut: 3 more events"));
  CHECK(contains(run_analyzer({"check", flapping, "--html=-"}).out, "cut: 3 more events"));
  CHECK(with_json({"check", flapping}).stream().at("events_omitted") == 3);
}

TEST_CASE("the HTML report does not grow with the capture and still shows its one late packet") {
  const Folder folder;
  const auto page = [&](int frames, std::int64_t delay) {
    Capture capture = AncSender{"1080p50", frames}.packets();
    capture[1001].time += delay;
    return run_analyzer(
               {"check", folder.write("capture", as_pcap(capture)), "--video-format=1080p50", "--html=-"})
        .out;
  };
  CHECK_FALSE(contains(page(1000, 979'000), "values outside"));
  const std::string longer = page(10'000, 981'000);
  CHECK(contains(longer, "values outside"));
  // It is a point, and no line from its neighbours.
  const std::size_t mark = longer.find("values outside");
  CHECK(longer.substr(mark, longer.find('>', mark) - mark).ends_with("h0\"/"));
  CHECK(longer.size() < page(1000, 981'000).size() + 1000);
}

TEST_CASE("colour is for terminals and never with NO_COLOR") {
  const auto coloured = [](const std::string& script) {
    return contains(run_shell(script, {kDemo}).out, "\x1B[");
  };
  CHECK(coloured(R"(TERM=xterm NO_COLOR= script -qc "'$0' check '$1'" /dev/null)"));
  CHECK_FALSE(coloured(R"(TERM=xterm NO_COLOR=1 script -qc "'$0' check '$1' 2> /dev/null" /dev/null)"));
  CHECK_FALSE(coloured(R"(TERM=xterm "$0" check "$1" 2>&1)"));
}

TEST_CASE("a report is written whole or not at all and never over an input") {
  const Folder folder;
  const std::string capture = folder.write("capture", contents_of(kDemo));
  const std::string old = folder.write("old.json", "old");
  std::filesystem::create_symlink(capture, folder / "link");
  const std::string files = run({"ls", "-A", folder / ""}).out;
  for (const char* script :
       {R"("$0" check "$1" --json "$1")", R"("$0" check "$1" --html "${1%/*}/link")",
        R"("$0" check - --json "$1" < "$1")", R"("$0" check "$1" --json "$2" --html "$2")",
        R"("$0" check "$1" --json "$2" --html /no/such/folder/r.html)",
        R"("$0" check "$1" --json "$2" --junit /dev/full)", R"("$0" check "$1" > /dev/full)",
        R"(ulimit -f 4; "$0" check "$1" --json "$2")"}) {
    INFO(script);
    const Outcome outcome = run_shell(script, {capture, old});
    CHECK(outcome.code == 2);
    CHECK_FALSE(outcome.err.empty());
    CHECK(contents_of(old) == "old");
    CHECK(contents_of(capture) == contents_of(kDemo));
    CHECK(run({"ls", "-A", folder / ""}).out == files);
  }
}
