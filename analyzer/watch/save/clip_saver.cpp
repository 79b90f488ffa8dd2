#include "analyzer/watch/save/clip_saver.hpp"

#include "analyzer/report_files.hpp"
#include "analyzer/unpack/byte_source.hpp"
#include "analyzer/watch/save/clip_pcapng.hpp"
#include "reports/problem_phrases.hpp"

namespace ancscope {
namespace {

constexpr std::uint64_t kDefaultSaveLimit = 1'000'000'000;
// The report on one stream takes about this much.
constexpr std::uint64_t kUsualReportSize = 60'000;

// "20261224T211405Z-stream-stopped", with the time of the first alarm's line in the log.
std::string stem_for(const Clip& clip) {
  const AlarmEvent& first = clip.alarms.front();
  std::string time = iso_8601_text(utc_or_host_time(first.utc, first.time));
  time = time.substr(0, time.find('.'));
  std::erase_if(time, [](char each) { return each == '-' || each == ':'; });
  return fmt::format("{}Z-{}", time, first.alarm.problem.cause);
}

std::string capture_name(const std::string& stem) { return stem + std::string(SaveFolder::kCapture); }
std::string report_name(const std::string& stem) { return stem + std::string(SaveFolder::kReport); }

}  // namespace

std::string alarms_text(const Clip& clip) {
  constexpr std::size_t kMostNamed = 4;
  std::vector<std::string> numbers;
  for (const AlarmEvent& event : clip.alarms) {
    if (numbers.size() < kMostNamed) numbers.push_back(fmt::format("#{}", event.alarm.id));
  }
  return (clip.alarms.size() == 1 ? "alarm " : "alarms ") + list_text(numbers, clip.alarms.size());
}

ClipSaver::ClipSaver(const Arguments& arguments, Settings settings)
    : arguments_(arguments),
      settings_(std::move(settings)),
      folder_(arguments.watch.save, arguments.given.contains("--save-limit")
                                        ? parse_save_limit(arguments.watch.save_limit)
                                        : kDefaultSaveLimit) {
  // The file has the SDP that was in use, and is judged whole.
  arguments_.sdp.clear();
  settings_.sdp.clear();
  settings_.part = {};
  settings_.plots = true;
  settings_.payload_thread = false;
}

SaveOutcome ClipSaver::save(const Clip& clip) const {
  const std::string stem = folder_.unused_stem(stem_for(clip));
  std::string why;
  try {
    if (save_within_limit(clip, stem)) return {};
    return {SaveOutcome::Kind::too_large,
            fmt::format("Even cut down to one stream, its capture and report take more than {}.",
                        size_text(folder_.limit()))};
  } catch (const std::system_error& error) {
    why = error.code().message();
  } catch (const std::exception& error) {
    why = error.what();
  }
  folder_.remove(capture_name(stem));
  return {SaveOutcome::Kind::failed, as_sentence(why)};
}

// The size of a report is known only once it is made, so a capture that leaves it no room is cut again.
bool ClipSaver::save_within_limit(const Clip& clip, const std::string& stem) const {
  const std::string name = capture_name(stem);
  std::size_t deleted = 0;
  for (std::uint64_t spare = kUsualReportSize; spare < folder_.limit();) {
    const std::optional<ClipCut> cut = cut_to_fit(clip, folder_.limit() - spare);
    if (!cut) break;
    deleted += folder_.make_room(cut->size, stem);
    const std::uint64_t size = folder_.write(name, [&](const auto& sink) {
      write_clip(clip, *cut, SaveFolder::mark_for(name), arguments_.interfaces, sink);
    });
    const std::string html = report_on(stem);
    if (size + html.size() > folder_.limit()) {
      folder_.remove(name);
      // Fewer streams have a smaller report too.
      spare =
          std::max(spare + spare / 4, std::min<std::uint64_t>(html.size(), (spare + folder_.limit()) / 2));
      continue;
    }
    deleted += folder_.make_room(html.size(), stem);
    folder_.write(report_name(stem), [&](const auto& sink) { sink(html); });
    warn(fmt::format(
        "Saved {} as {} ({}{}), with its report beside it.{}", alarms_text(clip), folder_.path_of(name),
        size_text(size), cut->destinations || cut->from > clip.from ? ", cut down to fit --save-limit" : "",
        deleted > 0 ? fmt::format(" Deleted {} to make room.", counted(deleted, "older incident")) : ""));
    return true;
  }
  return false;
}

std::string ClipSaver::report_on(const std::string& stem) const {
  const ReadingPastInterrupt reading;
  Arguments arguments = arguments_;
  arguments.captures = {folder_.path_of(capture_name(stem))};
  arguments.html = folder_.path_of(report_name(stem));
  std::string html;
  check_captures(arguments, settings_, false, [&](const Report& report) { html = html_report(report); });
  return html.insert(html.find('\n') + 1,
                     fmt::format("<!-- {} -->\n", SaveFolder::mark_for(report_name(stem))));
}

}  // namespace ancscope
