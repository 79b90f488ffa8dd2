// `ancscope annotate`. Verdicts are known only at the end of a capture, so it is read twice.
#include "analyzer/annotate/copier.hpp"
#include "analyzer/content/transcripts.hpp"
#include "analyzer/report_files.hpp"

namespace ancscope {

int run_annotate(const Arguments& arguments) {
  refuse_terminal(arguments.out);
  const Settings settings = make_settings(arguments);
  ReportFiles reports(arguments, settings);
  OutputFile out(arguments.out);
  std::vector<Supply> supplies = supplies_of(arguments.captures);
  std::ranges::for_each(supplies, make_rereadable);

  Remarks remarks;
  TranscriptMaker transcripts(settings);
  RemarkMaker maker(settings, remarks, settings.plots ? &transcripts : nullptr);
  Engine engine(settings, {&maker});
  Survey survey(engine);
  read_recording(supplies, survey, is_terminal(stderr));
  survey.finish(supplies.front().name);
  const Result result = engine.finish(&maker);
  const Report report = report_of(result, settings, arguments, transcripts.finish());

  Copier copier(report, survey, remarks, arguments.all, out);
  read_recording(supplies, copier, is_terminal(stderr));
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
