// Korean CEA-708 text is read in the same way by every command.
#include "analyzer/tests/reports.hpp"
#include "testdata/captions.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

TEST_CASE("16-bit text is EUC-KR if its language or the user says so and its codes allow it") {
  // "한글 자막", by KS X 1001 and by Unicode.
  const std::string euc_kr = "18 C7D1 18 B1DB 20 18 C0DA 18 B8B7",
                    unicode = "18 D55C 18 AE00 20 18 C790 18 B9C9";
  const auto readings = [](const std::string& codes, const std::string& language,
                           const std::string& charset) {
    const Folder folder;
    const CaptionScripts scripts{.service1 = {{0, "98 20 46 00 01 1F 09 " + codes}}, .language = language};
    const std::string capture = folder.write("c.pcap", as_pcap(scripts.packets()));
    const std::string option = "--charset=" + charset;
    REQUIRE(run_analyzer({"extract", capture, option, "--out", folder / "out"}).code == 0);
    const std::string outputs[] = {extracted_files(folder / "out").at("service1.srt"),
                                   run_analyzer({"dump", capture, option}).out,
                                   run_analyzer({"check", capture, option, "--html=-"}).out};
    return std::ranges::count_if(outputs,
                                 [](const std::string& text) { return contains(text, "한글 자막"); });
  };
  CHECK(readings(euc_kr, "kor", "auto") == 3);
  CHECK(readings(euc_kr, "KOR", "auto") == 3);
  CHECK(readings(euc_kr, "", "euc-kr") == 3);
  CHECK(readings(unicode, "kor", "auto") == 3);
  CHECK(readings(unicode, "", "auto") == 3);
  CHECK(readings(euc_kr, "eng", "auto") == 0);
  CHECK(readings(euc_kr, "kor", "unicode") == 0);
  const Outcome refused = run_analyzer({"dump", "c.pcap", "--charset=big5"});
  CHECK(refused.code == 2);
  CHECK(contains(refused.err, "euc-kr"));
}
