#include "reports/html_events.hpp"

#include <fmt/format.h>

#include "reports/event_phrases.hpp"
#include "reports/markup.hpp"
#include "reports/phrases.hpp"
#include "reports/timeline.hpp"

namespace ancscope {
namespace {

std::string aside(const std::string& text) {
  return text.empty() ? "" : "<p class=\"soft\">" + escaped(text) + "</p>\n";
}

std::string activity_html(const StreamResult& stream, CaptureTime origin) {
  constexpr std::size_t kMostListedChannels = 16;
  std::string html;
  for (const Content& content : stream.content) {
    const auto channels = channels_by_interest(content);
    for (const ChannelActivity* channel : first_few(channels, kMostListedChannels)) {
      const std::string screen = screen_text(*channel, origin);
      html += fmt::format("<p><b>{}</b> <span class=\"soft\">({})</span>: {}{}.</p>\n",
                          to_text(channel->channel), to_text(content.type),
                          activity_text(*channel, stream, origin), screen.empty() ? "" : "; " + screen);
    }
    for (const CaptionAgreement& agreement : content.agreements)
      html += "<p>" + agreement_text(agreement) + ".</p>\n";
    if (channels.size() > kMostListedChannels)
      html += aside(
          fmt::format("And {} more, which the JSON report lists.", channels.size() - kMostListedChannels));
  }
  return html;
}

std::string events_html(const StreamResult& stream, CaptureTime origin, bool routine, std::size_t most) {
  std::string rows;
  std::size_t count = 0;
  for (const Event& event : stream.events) {
    if (event.routine != routine || ++count > most) continue;
    rows += fmt::format("<tr><td>{}</td><td>{}</td><td>{}</td><td>frame&nbsp;{}</td><td>{}</td></tr>\n",
                        routine ? "" : fmt::format("<b>{}</b>", count), since_text(event.time, origin),
                        event.timecode ? to_text(*event.timecode) : "", event.frame, escaped(event.text));
  }
  if (count == 0) return {};
  return fmt::format(
      "<details{}><summary>{}</summary><div class=\"rows\"><table "
      "class=\"events\">\n{}</table></div>{}</details>\n",
      routine ? "" : " open",
      routine ? fmt::format("First values, heartbeats and repeats: {}", count) : counted(count, "event"),
      rows,
      aside(count > most ? fmt::format("And {} more, which the JSON report lists.", count - most) : ""));
}

std::string transcript_html(const Transcript& transcript, CaptureTime origin) {
  std::string html;
  for (const auto& [key, text] : transcript.channels) {
    std::string rows;
    for (const Cue& cue : text.cues) {
      std::vector<std::string> lines;
      for (const std::string_view line : split(cue.text, '\n')) lines.push_back(escaped(line));
      rows += fmt::format("<tr><td>{} to {}</td><td dir=\"auto\">{}</td></tr>\n",
                          since_text(transcript.start + cue.start, origin),
                          since_text(transcript.start + cue.end, origin), join(lines, "<br>"));
    }
    const std::uint64_t more = text.all_cues - text.cues.size();
    html += fmt::format(
        "<details open><summary>The text of {} ({}): {}</summary><div class=\"rows\"><table "
        "class=\"cues\">\n{}</table></div>{}</details>\n",
        to_text(key.second), to_text(ContentType{StreamKind::anc, key.first}), counted(text.all_cues, "cue"),
        rows, aside(more > 0 ? fmt::format("And {} more, which ancscope extract writes.", more) : ""));
  }
  if (transcript.has_more_channels) html += aside("More channels have text, which ancscope extract writes.");
  if (html.empty()) return html;
  const std::string offset = since_text(transcript.start, origin);
  for (const std::string& remark : transcript.remarks) html += aside(remark);
  if (!transcript.remarks.empty() && transcript.start - origin >= 1ms)
    html += aside(fmt::format("Times with colons count from the stream's first packet, at {}.", offset));
  return html;
}

}  // namespace

std::string events_html(const Report& report, const StreamResult& stream, bool in_full) {
  const CaptureTime origin = report.result.first_time;
  const std::size_t most = in_full ? Event::kMostTriggers : 20;
  std::string html = (in_full ? timeline_html(stream, origin, report.result.last_time) : "") +
                     activity_html(stream, origin) + events_html(stream, origin, false, most) +
                     aside(omitted_events_text(stream)) +
                     events_html(stream, origin, true, std::min(most, Event::kMostOfAKind));
  if (const auto found = report.transcripts.find(stream.id); in_full && found != report.transcripts.end())
    html += transcript_html(found->second, origin);
  return html.empty() ? html : "<h3>What happened</h3>\n" + html;
}

}  // namespace ancscope
