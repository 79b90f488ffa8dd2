#include <set>
#include <utility>

#include "analyzer/capture/chosen_recording.hpp"
#include "analyzer/extract/folder.hpp"
#include "analyzer/output.hpp"
#include "analyzer/selection.hpp"
#include "reports/content/extractor.hpp"

namespace ancscope {
namespace {

ContentChoice choice_of(const Selection& selection) {
  return {[&selection](const Endpoint& destination) { return selection.has(destination); },
          [&selection](ContentType type) { return selection.has(type); },
          [&selection](ContentType type) { return selection.has_whole(type); }, selection.channels()};
}

std::set<unsigned> chosen_pages(const Arguments& arguments, const Selection& selection) {
  std::set<unsigned> pages;
  for (const Channel channel : selection.channels()) {
    if (channel.kind == Channel::Kind::page) pages.insert(channel.number);
  }
  for (const std::string& text : arguments.pages) {
    const auto channel = parse_channel("page" + text);
    if (!channel) throw InputError(fmt::format("--page is '{}', but must be from 100 to 899", text));
    pages.insert(channel->number);
  }
  return pages;
}

}  // namespace

int run_extract(const Arguments& arguments) {
  const Settings settings = make_settings(arguments);
  const Selection selection(arguments);
  const TeletextChoice teletext{settings.teletext_region, chosen_pages(arguments, selection)};
  OutputFolder folder(arguments.out, arguments.force, inputs_of(arguments, settings));
  Extraction extraction{folder, choice_of(selection), SubtitleFormat::srt, teletext};
  if (!arguments.format.empty())
    extraction.format = choose("--format", arguments.format, {SubtitleFormat::srt, SubtitleFormat::vtt});
  Extractor extractor(settings, extraction);
  Engine engine(settings, {&extractor, nullptr, false});
  ChosenRecording recording(arguments.captures, settings, {.progress = is_terminal(stderr)});
  const int code = report_shortfalls(recording.feed(engine));
  if (!extractor.found_stream()) return no_stream_found(arguments);
  const std::vector<std::string> remarks = extractor.finish();
  folder.commit();

  std::string listing;
  for (const auto& [name, contents] : extraction.written)
    listing += fmt::format("{}  {}\n", printable(folder.path_of(name)), contents);
  write_output("-", listing);
  const std::string capture = display_name(arguments.captures.front());
  for (const std::string& remark : remarks) warn(fmt::format("{}: {}", capture, remark));
  for (const unsigned page : teletext.pages) {
    const std::string part = fmt::format(".{}.", key_of({Channel::Kind::page, page}));
    if (std::ranges::none_of(extraction.written,
                             [&](const auto& file) { return file.first.find(part) != std::string::npos; }))
      warn(fmt::format("{}: page {:03X} has no text; check lists the pages that have", capture, page));
  }
  for (const auto& [reason, count] : extraction.refused)
    warn(fmt::format("{}: {} not extracted in full. {}", capture, counted(count, "message"), reason));
  if (!extraction.refused.empty()) return kExitUnusable;
  if (extraction.written.empty())
    warn(fmt::format("{}: the streams carry no whole captions, subtitles, SCTE 104 or Annex A objects{}",
                     capture,
                     arguments.types.empty() ? "" : " that match --type " + join(arguments.types, ",")));
  return code;
}

}  // namespace ancscope
