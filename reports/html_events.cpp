#include "reports/html_events.hpp"

#include <fmt/format.h>

#include "reports/event_phrases.hpp"
#include "reports/html_parts.hpp"
#include "reports/phrases.hpp"
#include "reports/timeline.hpp"

namespace ancscope {
namespace {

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
    html += html::and_more(channels.size(), kMostListedChannels);
  }
  return html;
}

std::string events_html(const StreamResult& stream, CaptureTime origin, bool routine, std::size_t most) {
  std::string rows;
  std::size_t count = 0;
  for (const Event& event : stream.events) {
    if (event.routine != routine || ++count > most) continue;
    rows += fmt::format("<tr><td>{}</td><td>{}</td><td>{}</td><td>packet&nbsp;{}</td><td>{}</td></tr>\n",
                        routine ? "" : fmt::format("<b>{}</b>", count), since_text(event.time, origin),
                        event.timecode ? to_text(*event.timecode) : "", event.frame, escaped(event.text));
  }
  if (count == 0) return {};
  const std::string name =
      routine ? fmt::format("First values, heartbeats and repeats: {}", count) : counted(count, "event");
  return html::folded(name,
                      html::scrolling("rows", name, "<table class=\"events\">\n" + rows + "</table>") +
                          html::and_more(count, most),
                      !routine);
}

}  // namespace

std::string events_html(const Report& report, const StreamResult& stream, bool in_full) {
  const CaptureTime origin = report.result.first_time;
  const std::size_t most = in_full ? Event::kMostTriggers : 20;
  std::string html = (in_full ? timeline_html(stream, origin, report.result.last_time) : "") +
                     activity_html(stream, origin) + events_html(stream, origin, false, most) +
                     html::aside(omitted_events_text(stream)) +
                     events_html(stream, origin, true, std::min(most, Event::kMostOfAKind));
  return html.empty() ? html : "<h3>What happened</h3>\n" + html;
}

}  // namespace ancscope
