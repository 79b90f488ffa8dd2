#include "analyzer/report_files.hpp"

#include "reports/statement.hpp"

namespace ancscope {

Report report_of(const Result& result, const Settings& settings, const Arguments& arguments,
                 Transcripts transcripts) {
  std::vector<std::string> names = arguments.captures;
  std::ranges::sort(names, {}, display_name);
  return {result, settings, names, arguments.sdp, arguments.profile, std::move(transcripts)};
}

std::uint64_t most_hashed_bytes(const Arguments& arguments) {
  // Hashing is several times slower than checking video. Up to this size, it costs a script about 0.1 s.
  constexpr std::uint64_t kMostForJsonAlone = 100'000'000;
  if (arguments.clauses || !arguments.html.empty()) return UINT64_MAX;
  return arguments.json.empty() ? 0 : kMostForJsonAlone;
}

ReportFiles::ReportFiles(const Arguments& arguments, const Settings& settings) : details_(arguments.details) {
  const std::pair<std::string, Writer> wanted[] = {
      {arguments.json, write_json_report},
      {arguments.junit, write_junit_report},
      {arguments.html, [](const Report& report, const Sink& sink) { sink(html_report(report)); }}};
  std::vector<std::string> paths = {arguments.out};
  for (const auto& [path, writer] : wanted) paths.push_back(path);
  refuse_overwriting(paths, inputs_of(arguments, settings));
  clauses_ = arguments.clauses;
  text_ = std::ranges::count(paths, "-") == 0;
  for (const auto& [path, writer] : wanted) {
    if (!path.empty()) files_.emplace_back(std::piecewise_construct, std::tie(path), std::tie(writer));
  }
}

int ReportFiles::write(const Report& report, OutputFile* other) {
  for (auto& [file, writer] : files_) {
    writer(report, [&file = file](std::string_view piece) { file.write(piece); });
    file.flush();
  }
  if (other != nullptr) other->commit();
  for (auto& [file, writer] : files_) file.commit();
  if (text_ && clauses_) write_statement(report, [](std::string_view piece) { write_output("-", piece); });
  // SDP alone is reported line by line, as a compiler would.
  const auto write_text = details_ || !report.result.has_capture ? text_report : short_report;
  if (text_) write_output("-", write_text(report, wants_colour()));
  return exit_code(report.result.verdict);
}

}  // namespace ancscope
