#include <set>
#include <utility>

#include "analyzer/capture/chosen_recording.hpp"
#include "analyzer/content/content_reader.hpp"
#include "analyzer/extract/tracks.hpp"
#include "analyzer/output.hpp"
#include "analyzer/selection.hpp"

namespace ancscope {
namespace {

class Extractor final : public Observer {
 public:
  Extractor(const Settings& settings, Extraction& out) : settings_(settings), out_(out) {}

  void packet(const StreamPacket& packet) override {
    if (packet.duplicate || !packet.rtp.has_header || !out_.selection.has(packet.datagram.flow.destination))
      return;
    auto found = streams_.find(packet.stream);
    if (found == streams_.end()) {
      const std::string stem = stem_for(packet.datagram.flow);
      const auto make = [this, stem](ContentType type, const PayloadDecoder& decoder) {
        return out_.selection.has(type) ? make_track(type, decoder, stem, out_) : nullptr;
      };
      found = streams_.emplace(packet.stream, Stream{stem, {packet, settings_, make}}).first;
    }
    found->second.reader.add(packet);
  }

  bool found_stream() const { return !streams_.empty(); }

  // Returns what the files lack, each with the start of their names.
  std::vector<std::string> finish() {
    std::vector<std::string> remarks;
    for (auto& [id, stream] : streams_) {
      for (const std::string& remark : stream.reader.finish()) remarks.push_back(stream.stem + ": " + remark);
    }
    return remarks;
  }

 private:
  struct Stream {
    std::string stem;
    ContentReader reader;
  };

  // Names are made of addresses and numbers alone, never of the capture's text.
  std::string stem_for(const FlowKey& flow) {
    const auto name = [](const Endpoint& end) {
      std::string text = fmt::format("{}_{}", to_text(end.address), end.port);
      std::ranges::replace(text, ':', '_');
      return text;
    };
    std::string stem = name(flow.destination);
    if (stems_.contains(stem)) stem += "_from_" + name(flow.source);
    if (stems_.contains(stem)) stem += fmt::format("_vlan{}", flow.vlan);
    // Several capture points may each have their own observation of one flow.
    if (stems_.contains(stem)) stem += fmt::format("_{}", stems_.size() + 1);
    stems_.insert(stem);
    return stem;
  }

  const Settings& settings_;
  Extraction& out_;
  std::map<StreamId, Stream> streams_;
  std::set<std::string> stems_;
};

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
  Extraction extraction{folder, selection, SubtitleFormat::srt, teletext};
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
