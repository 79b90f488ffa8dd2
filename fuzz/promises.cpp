#include "fuzz/promises.hpp"

#include <nlohmann/json.hpp>

#include "reports/report.hpp"

namespace ancscope::fuzz {

void write_reports(const Result& result, const Settings& settings, Transcripts transcripts) {
  const Report report{result, settings, {"input"}, {}, "default", std::move(transcripts)};
  const auto whole = [&](auto write) {
    std::string text;
    write(report, [&](std::string_view piece) { text += piece; });
    return text;
  };
  describe_as_sdp(result);
  insist(nlohmann::json::accept(whole(write_json_report)), "the JSON report is not JSON");
  insist(!report.result.has_capture || short_report(report, false).find('\x1B') == std::string::npos,
         "an escape code reaches the terminal");
  insist(text_report(report, false).find('\x1B') == std::string::npos, "an escape code reaches the terminal");
  insist(html_report(report).find("<script") == std::string::npos, "markup reaches the HTML report");
  insist(whole(write_junit_report).find('\0') == std::string::npos, "a NUL reaches the JUnit report");
}

}  // namespace ancscope::fuzz
