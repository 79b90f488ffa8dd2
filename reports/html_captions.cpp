#include "reports/html_captions.hpp"

#include "reports/html_parts.hpp"
#include "reports/phrases.hpp"
#include "reports/problem_phrases.hpp"
#include "reports/timeline.hpp"

namespace ancscope {
namespace {

// So that the page stays small enough to send. The worst streams come first.
constexpr std::size_t kMostCaptionedStreams = 24, kMostEventsAmongCaptions = 100;
// So many lines are shown on each side of an outage.
constexpr std::ptrdiff_t kLinesAroundOutage = 2;

struct ViewerLine {
  CaptureTime time;
  std::string html;
  const Event* event = nullptr;
};

class ViewerLog {
 public:
  ViewerLog(const StreamResult& stream, const TimeZone& zone) : stream_(stream), zone_(zone) {}

  void add_cues(const Transcript::Text& text, CaptureTime start) {
    for (const Cue& cue : text.cues) {
      std::vector<std::string> rows;
      for (const std::string_view row : split(cue.text, '\n')) rows.push_back(escaped(row));
      add(start + cue.start, "cue",
          fmt::format(R"(<q dir="auto">{}</q> <small>until {}</small>)", join(rows, "<br>"),
                      when(start + cue.end)));
    }
    if (const std::uint64_t more = text.all_cues - text.cues.size(); more > 0)
      add(start + text.cues.back().end, "cut",
          fmt::format("The {} from here on are left out. ancscope extract writes them all.",
                      counted(more, "caption")));
  }

  // `wanted` is added even if it is past the limit, and may be null.
  void add_events(const Event* wanted) {
    std::size_t count = 0;
    for (const Event& event : stream_.events) {
      const bool is_trigger = event.kind == EventKind::scte104 && !event.routine;
      if (!is_trigger && event.trouble == Trouble::none) continue;
      if (++count <= kMostEventsAmongCaptions || &event == wanted) add_event(event);
      if (count == kMostEventsAmongCaptions + 1)
        add(event.time, "cut",
            "From here on, outages and triggers are listed only with the stream's measurements.");
    }
    std::ranges::stable_sort(lines_, {}, &ViewerLine::time);
  }

  std::string html() const { return list_of(lines_); }

  std::string html_around(const Event& event) const {
    const std::ptrdiff_t at = std::ranges::find(lines_, &event, &ViewerLine::event) - lines_.begin();
    return list_of({lines_.begin() + std::max<std::ptrdiff_t>(at - kLinesAroundOutage, 0),
                    lines_.begin() + std::min(at + kLinesAroundOutage + 1, std::ssize(lines_))});
  }

 private:
  std::string when(CaptureTime time) const { return time_of_day_text(time, stream_.clock, zone_); }

  void add(CaptureTime time, std::string_view style, const std::string& html, const Event* event = nullptr) {
    lines_.push_back(
        {time, fmt::format("<li class=\"{}\"><span>{}</span> <div>{}</div></li>\n", style, when(time), html),
         event});
  }

  void add_event(const Event& event) {
    if (event.trouble == Trouble::caption_packets_stop || event.trouble == Trouble::caption_text_stops) {
      return add(
          event.time, "outage",
          fmt::format("<b>Outage.</b> {}: {} for {}, until {}.", escaped(event.subject),
                      event.trouble == Trouble::caption_packets_stop ? "nothing was sent" : "no new text",
                      rough_text(event.outage), when(event.time + event.outage)),
          &event);
    }
    const bool lost = event.trouble == Trouble::trigger_lost;
    add(event.time, lost ? "outage" : "trigger",
        fmt::format("<b>{}.</b> {}", lost ? "Trigger lost" : "Trigger", escaped(event.text)), &event);
    if (const auto& splice = event.splice_time; splice && *splice > event.time) {
      add(*splice, "trigger",
          fmt::format("<b>Splice.</b> The trigger of {} {} effect{}.", when(event.time),
                      *splice > stream_.last_time ? "is due to take" : "takes",
                      event.duration ? ", for " + rough_text(*event.duration) : ""));
    }
  }

  static std::string list_of(std::span<const ViewerLine> lines) {
    std::string html = "<ol class=\"viewer\">\n";
    for (const ViewerLine& line : lines) html += line.html;
    return html + "</ol>\n";
  }

  const StreamResult& stream_;
  const TimeZone& zone_;
  std::vector<ViewerLine> lines_;
};

// Null if the stream has no text.
const Transcript* transcript_of(const Report& report, const StreamResult& stream) {
  const auto found = report.transcripts.find(stream.id);
  return found != report.transcripts.end() && !found->second.channels.empty() ? &found->second : nullptr;
}

std::string stream_captions_html(const Report& report, const StreamResult& stream,
                                 const Transcript& transcript) {
  const Result& result = report.result;
  const TimeZone& zone = report.settings.time_zone;
  std::string html = viewer_timeline_html(stream, result.first_time, result.last_time, zone);
  for (const auto& [key, text] : transcript.channels) {
    ViewerLog log(stream, zone);
    log.add_cues(text, transcript.start);
    log.add_events(nullptr);
    const std::string name = fmt::format("The text of {} ({})", to_text(key.second),
                                         to_text(ContentType{StreamKind::anc, key.first}));
    html +=
        html::folded(name + ": " + counted(text.all_cues, "caption"),
                     html::scrolling("rows", name, log.html()), key == transcript.channels.begin()->first);
  }
  if (transcript.has_more_channels)
    html += html::aside("More channels have text, which ancscope extract writes.");
  for (const std::string& remark : transcript.remarks) html += html::aside(remark);
  if (!transcript.remarks.empty())
    html += html::aside(fmt::format("The times in these remarks count from the stream's first packet, at {}.",
                                    time_of_day_text(transcript.start, stream.clock, zone, 3)));
  return html;
}

}  // namespace

std::string captions_html(const Report& report, Glossary& glossary) {
  const Result& result = report.result;
  std::vector<StreamRow> rows = stream_rows(result);
  std::ranges::stable_sort(rows, {}, &StreamRow::concern);
  std::string html;
  std::size_t streams = 0;
  for (StreamRow& row : rows) {
    // A receiver of both legs sees at least what the better one has.
    std::ranges::stable_sort(row.legs, {}, [&](std::size_t leg) { return result.streams[leg].lost; });
    bool first_leg = true;
    for (const std::size_t leg : row.legs) {
      const StreamResult& stream = result.streams[leg];
      const Transcript* transcript = transcript_of(report, stream);
      if (transcript == nullptr || ++streams > kMostCaptionedStreams) continue;
      const std::string name = to_text(stream.flow.destination) + qualifier_text(stream);
      const std::string own = stream_captions_html(report, stream, *transcript);
      html += !first_leg    ? html::folded("The same on the other leg, " + name, own)
              : streams > 1 ? html::folded("The captions of " + name, own)
                            : "<h3>" + escaped(name) + "</h3>\n" + own;
      first_leg = false;
    }
  }
  html += glossary.explain(html);
  if (streams > kMostCaptionedStreams)
    html += html::aside("More streams have captions, which ancscope extract writes.");
  return html.empty()
             ? html
             : "<section id=\"captions\"><h2>Captions, as the viewer saw them</h2>\n" + html + "</section>\n";
}

std::string captions_around_html(const Report& report, const Problem& problem) {
  if (problem.incidents.empty()) return {};
  for (const std::size_t index : problem.streams) {
    const StreamResult& stream = report.result.streams[index];
    const auto event = std::ranges::find_if(stream.events, [&](const Event& e) {
      return e.trouble != Trouble::none && e.frame == problem.incidents.front().first_frame;
    });
    const Transcript* transcript = transcript_of(report, stream);
    if (event == stream.events.end() || transcript == nullptr) continue;
    // An event of one channel has that as its subject.
    auto channel = std::ranges::find_if(transcript->channels, [&](const auto& entry) {
      return to_text(entry.first.second) == event->subject;
    });
    if (channel == transcript->channels.end()) channel = transcript->channels.begin();
    ViewerLog log(stream, report.settings.time_zone);
    log.add_cues(channel->second, transcript->start);
    log.add_events(&*event);
    return html::figure("excerpt", "What the viewer saw",
                        fmt::format("These are the captions of channel {} on {} around that time.",
                                    to_text(channel->first.second), to_text(stream.flow.destination.address)),
                        log.html_around(*event));
  }
  return {};
}

}  // namespace ancscope
