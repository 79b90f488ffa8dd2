#include "analyzer/report_files.hpp"

#include "analyzer/capture/chosen_recording.hpp"
#include "analyzer/content/transcripts.hpp"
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

void check_captures(const Arguments& arguments, const Settings& settings, bool progress,
                    const std::function<void(const Report&)>& use) {
  TranscriptMaker transcripts(settings);
  ChosenRecording recording(arguments.captures, settings,
                            {.hashed_bytes = most_hashed_bytes(arguments), .progress = progress});
  const Result result = [&] {
    Engine engine(settings, {settings.plots ? &transcripts : nullptr});
    recording.feed(engine);
    return engine.finish();
  }();
  Report report = report_of(result, settings, arguments, transcripts.finish());
  report.hashes = recording.hashes();
  use(report);
}

ReportFiles::ReportFiles(const Arguments& arguments, const Settings& settings) : details_(arguments.details) {
  const std::vector<std::string> paths = {arguments.json, arguments.junit, arguments.html, arguments.out};
  refuse_overwriting({arguments.out, arguments.json, arguments.junit, arguments.html},
                     inputs_of(arguments, settings));
  clauses_ = arguments.clauses;
  text_ = std::ranges::count(paths, "-") == 0;
  for (std::size_t i = 0; i < files_.size(); ++i) {
    if (!paths[i].empty()) files_[i].emplace(paths[i]);
  }
}

template <class AnyReport>
void ReportFiles::write_files(const AnyReport& report, const Writers<AnyReport>& writers, OutputFile* other) {
  for (std::size_t i = 0; i < files_.size(); ++i) {
    if (!files_[i]) continue;
    writers[i](report, [&](std::string_view piece) { files_[i]->write(piece); });
    files_[i]->flush();
  }
  if (other != nullptr) other->commit();
  for (std::optional<OutputFile>& file : files_) {
    if (file) file->commit();
  }
}

int ReportFiles::write(const ComparisonReport& report) {
  write_files(report, {write_comparison_json, write_comparison_junit, write_comparison_html}, nullptr);
  if (text_) write_output("-", comparison_text(report, wants_colour()));
  return exit_code(report.comparison.verdict);
}

int ReportFiles::write(const Report& report, OutputFile* other) {
  const auto write_html = [](const Report& whole, const Sink& sink) { sink(html_report(whole)); };
  write_files(report, {write_json_report, write_junit_report, write_html}, other);
  if (text_ && clauses_) write_statement(report, [](std::string_view piece) { write_output("-", piece); });
  // SDP alone is reported line by line, as a compiler would.
  const auto write_text = details_ || !report.result.has_capture ? text_report : short_report;
  if (text_) write_output("-", write_text(report, wants_colour()));
  return exit_code(report.result.verdict);
}

}  // namespace ancscope
