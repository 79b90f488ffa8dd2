// `ancscope annotate`. Verdicts are known only at the end of a capture, so it is read twice.
#include "analyzer/annotate/copier.hpp"
#include "analyzer/capture/chosen_recording.hpp"
#include "analyzer/content/transcripts.hpp"
#include "analyzer/report_files.hpp"

namespace ancscope {

int run_annotate(const Arguments& arguments) {
  refuse_terminal(arguments.out);
  const Settings settings = make_settings(arguments);
  ReportFiles reports(arguments, settings);
  OutputFile out(arguments.out);
  ChosenRecording recording(
      arguments.captures, settings,
      {.hashed_bytes = most_hashed_bytes(arguments), .rereading = true, .progress = is_terminal(stderr)});

  Remarks remarks;
  TranscriptMaker transcripts(settings);
  RemarkMaker maker(settings, remarks, settings.plots ? &transcripts : nullptr);
  Engine engine(settings, {&maker});
  Survey survey(engine);
  recording.read(survey);
  survey.finish(recording.name());
  const Result result = engine.finish(&maker);
  Report report = report_of(result, settings, arguments, transcripts.finish());
  report.hashes = recording.hashes();

  Copier copier(report, survey, remarks, arguments.all, out);
  recording.read(copier);
  copier.finish();
  const int code = reports.write(report, &out);
  if (reports.has_text()) {
    write_output("-",
                 fmt::format("\n{} has {} of {} with comments, in {}.\n", printable(arguments.out),
                             copier.frames(), counted(result.packets, "packet"), size_text(copier.bytes())));
  }
  return code;
}

}  // namespace ancscope
