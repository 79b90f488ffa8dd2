// The conformance statement in each report.
#include "analyzer/tests/reports.hpp"
#include "core/text.hpp"
#include "rules/tests/company.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

std::string sha256sum_of(const std::string& path) { return run({"sha256sum", path}).out.substr(0, 64); }

}  // namespace

TEST_CASE("each capture is named by the SHA-256 of the file as it was given") {
  const Folder folder;
  const std::string demo = source_file("testdata/demo/demo.pcap");
  REQUIRE(run_shell(R"(gzip -c "$1" > "$2"; zip -qj "$3" "$1")", {demo, folder / "a.gz", folder / "a.zip"})
              .code == 0);
  for (const std::string& file : {demo, folder / "a.gz", folder / "a.zip"}) {
    INFO(file);
    const Json expected = {
        {"name", file}, {"size", contents_of(file).size()}, {"sha256", sha256sum_of(file)}};
    CHECK(with_json({"check", file}).report.at("options").at("files") == Json::array({expected}));
    for (const std::string command : {"check -", "check - --from 07:59:25", R"(annotate - --out "$2")"}) {
      const Outcome piped =
          run_shell(R"(cat "$1" | "$0" )" + command + " --json -", {file, folder / "out.pcapng"});
      CHECK(Json::parse(piped.out).at("options").at("files").at(0).at("sha256") == expected.at("sha256"));
    }
  }
  CHECK(contains(run_analyzer({"check", demo, "--html", "-"}).out, sha256sum_of(demo)));
}

TEST_CASE("a large capture is hashed only for a statement") {
  const Folder folder;
  // Zeros after the last record are no fault.
  const std::string file = folder.write("large.pcap", as_pcap(AncSender{}.packets()));
  REQUIRE(run({"truncate", "-s", "100000001", file}).code == 0);
  CHECK(with_json({"check", file}).report.at("options").at("files").at(0).at("sha256").is_null());
  CHECK(with_json({"check", file, "--clauses"}).report.at("options").at("files").at(0).at("sha256") ==
        sha256sum_of(file));
}

TEST_CASE("the table of clauses comes before the verdict and lists like streams once") {
  Capture capture = AncSender{"1080i50", 30}.packets();
  capture[7].anc.front().checksum ^= 1;
  for (int i = 2; i <= 30; ++i)
    merge(capture, AncSender{"1080i50", 30, flow_of("192.0.2.10:50040", fmt::format("239.1.40.{}:50040", i)),
                             kStart, 1000, 0x100U + static_cast<unsigned>(i)}
                       .packets());
  const Folder folder;
  const std::string file = folder.write("<plant>.pcap", as_pcap(in_company(capture)));
  const Outcome outcome =
      run_analyzer({"check", file, "--clauses", "--html", folder / "r.html", "--json", folder / "r.json"});
  CHECK(outcome.code == 1);
  CHECK(outcome.out.ends_with(run_analyzer({"check", file}).out));
  CHECK(contains(outcome.out, sha256sum_of(file)));
  CHECK(outcome.out.find("2 requirements are broken.") <
        outcome.out.find("30 streams of ST 2110-40, with the same results"));
  CHECK(contains(outcome.out,
                 "FAIL            Parity bits and checksums are right [anc.parity, anc.checksum]"));
  CHECK(split(outcome.out, '[').size() < 200);
  CHECK(validate(source_file("reports/report.schema.json"), {folder / "r.json"}).code == 0);

  const std::string html = contents_of(folder / "r.html");
  const std::string statement = html.substr(html.find("<section id=\"statement\">"));
  CHECK(contains(statement, "and 29 more streams with the same results"));
  CHECK(contains(statement, "239.1.40.30:50040"));
  CHECK(contains(statement, "&lt;plant&gt;.pcap"));
  CHECK_FALSE(contains(statement, "<plant>"));
}
