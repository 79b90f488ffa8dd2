// `ancscope compare`.
#include "compare/compare.hpp"

#include "analyzer/capture/chosen_recording.hpp"
#include "analyzer/report_files.hpp"
#include "core/encoding.hpp"
#include "platform/files.hpp"
#include "reports/comparison/comparison_report.hpp"

namespace ancscope {
namespace {

// The report of the most streams that `check` takes has an eighth of this.
constexpr std::size_t kLargestStoredReport = std::size_t{1} << 30;

Both<Endpoint> parse_pair(const std::string& text) {
  const auto [in, out] = cut(text, '=');
  const auto before = parse_endpoint(trim(in)), after = parse_endpoint(trim(out));
  if (!before || !after)
    throw InputError(
        fmt::format("--pair is '{}', but must be two destinations, such as 239.1.40.1=239.1.40.2", text));
  return {*before, *after};
}

double parse_max_delay(const std::string& text) {
  const std::optional<Duration> number = parse_seconds(text);
  if (!number || *number < 0ns)
    throw InputError(
        fmt::format("--max-delay is '{}', but must be a number of frames, such as 2 or 0.5", text));
  return nanoseconds_in(*number) / kNanosPerSecond;
}

// No capture begins like JSON, in UTF-8 or in the UTF-16 that PowerShell redirects output in. A pipe cannot
// be looked into, so it is taken for a capture.
bool is_stored_report(const std::string& path) {
  if (is_pipe(path) || is_special_file(path)) return false;
  constexpr std::size_t kEnoughToTell = 64;
  const std::string start = decode_text(as_bytes(read_file(path, kEnoughToTell - 1))).utf8;
  const std::size_t first = start.find_first_not_of(" \t\r\n");
  return first != std::string::npos && start[first] == '{' && start.find('\0') == std::string::npos;
}

void read_side(const std::string& path, const Settings& settings, ComparisonInput& input) {
  if (is_stored_report(path)) {
    const std::string text = read_file(path, kLargestStoredReport);
    if (text.size() > kLargestStoredReport) throw InputError(path, "it is too large to be a report");
    return input.read_report(decode_text(as_bytes(text)).utf8);
  }
  Engine engine(settings, {.packets = &input});
  const Shortfalls shortfalls =
      ChosenRecording({path}, settings, {.progress = is_terminal(stderr)}).feed(engine);
  report_shortfalls(shortfalls);
  input.conclude(engine.finish(), shortfalls.unread);
}

}  // namespace

int run_compare(const Arguments& arguments) {
  const std::vector<std::string>& paths = arguments.captures;
  if (paths.size() > 2)
    throw InputError(
        fmt::format("compare takes two files, BEFORE and AFTER, but was given {}", paths.size()));
  if (paths.size() == 1 && arguments.pairs.empty())
    throw InputError("compare needs two files, BEFORE and AFTER, or one capture and --pair IN=OUT");
  if (std::ranges::count(paths, "-") > 1)
    throw InputError("only one of the two captures can be standard input");
  CompareOptions options;
  for (const std::string& text : arguments.pairs) options.pairs.push_back(parse_pair(text));
  if (arguments.max_delay) options.max_delay_frames = parse_max_delay(*arguments.max_delay);
  Settings settings = make_settings(arguments);
  settings.plots = false;
  // An SDP need describe only one of the two sides.
  for (SdpInput& input : settings.sdp) input.from_folder = true;
  ReportFiles files(arguments, settings);
  // A missing second file should not wait for a long first one.
  for (const std::string& path : paths) is_stored_report(path);

  ComparisonInput before(display_name(paths.front())), after(display_name(paths.back()));
  read_side(paths.front(), settings, before);
  if (paths.size() == 2) read_side(paths.back(), settings, after);
  const Comparison comparison = compare(before, paths.size() == 2 ? after : before, settings, options);
  return files.write(ComparisonReport{comparison, settings});
}

}  // namespace ancscope
