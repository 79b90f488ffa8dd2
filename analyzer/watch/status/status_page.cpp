#include "analyzer/watch/status/status_page.hpp"

#include "reports/html_page.hpp"
#include "reports/html_parts.hpp"
#include "reports/problem_phrases.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kMostAlarmsOnPage = 50;

constexpr std::string_view kStatusStyle = R"css(
body { max-width: 1200px; }
header.waiting { background: var(--plain-fill); }
.badge.ok { background: var(--pass-fill); }
.badge.down { background: var(--fail-fill); }
.streams td:not(:last-child) { white-space: nowrap; font-variant-numeric: tabular-nums; }
.streams td:last-child { width: 100%; }
.problem { margin: 16px 0; }
.log { list-style: none; padding: 0; font-size: 13px; }
.log li { padding: 4px 0; border-bottom: 1px solid var(--rule); }
)css";

struct StatusBanner {
  std::string_view style;
  std::string_view word;
};

StatusBanner status_banner_of(const WatchStatus& status) {
  if (!status.alarms.empty()) {
    return status.alarms.front().kind.severity == Severity::error ? StatusBanner{"fail", "ERROR"}
                                                                  : StatusBanner{"incomplete", "WARNING"};
  }
  if (status.streams.empty()) return {"waiting", "WAITING"};
  if (status.streams.front().health == StreamHealth::down) return {"incomplete", "WARNING"};
  return {"pass", "OK"};
}

std::string active_alarm_html(const AlarmStatus& alarm) {
  const std::string_view level = to_text(alarm.kind.severity);
  const std::string raised = alarm.age < 1s ? "Just now" : rough_text(alarm.age) + " ago";
  return fmt::format(
      "<div class=\"problem {}\"><h3>{} #{} {}</h3>\n<dl class=\"answer\">{}{}{}{}</dl></div>\n", level,
      html::badge(level), alarm.id, escaped(alarm.headline), html::answer("Where", escaped(alarm.where)),
      html::answer("Raised", escaped(raised)), html::answer("Look at", escaped(owner_text(alarm.kind.owner))),
      html::answer("Next", escaped(alarm.next_step)));
}

std::string active_alarms_html(const WatchStatus& status) {
  if (status.alarms.empty()) return {};
  std::string part = "<h2>Alarms</h2>\n";
  const std::size_t shown = std::min(status.alarms.size(), kMostAlarmsOnPage);
  for (std::size_t i = 0; i < shown; ++i) part += active_alarm_html(status.alarms[i]);
  if (shown < status.alarms.size())
    part += html::aside(fmt::format("And {} more.", status.alarms.size() - shown));
  return part;
}

std::string stream_status_html(const StreamStatus& stream) {
  const auto cell = [](std::string_view head, std::string_view text, bool is_number = false) {
    return fmt::format(R"(<td data-head="{}"{}>{}</td>)", head, is_number ? " class=\"number\"" : "",
                       escaped(text.empty() ? "-" : text));
  };
  return fmt::format(
      "<tr><td>{}</td><td>{}</td>{}{}{}{}{}{}{}</tr>\n", html::badge(to_text(stream.health)),
      escaped(to_text(stream.destination)), cell("Sender", stream.sender ? to_text(*stream.sender) : ""),
      cell("Format", stream.format), cell("Margin", status_margin_text(stream), true),
      cell("Packets", std::to_string(stream.packets), true), cell("Lost", std::to_string(stream.lost), true),
      cell("Time code", status_timecode_text(stream)), cell("Latest caption", stream.caption));
}

std::string stream_statuses_html(const WatchStatus& status) {
  if (status.streams.empty()) return {};
  std::string table =
      "<table class=\"streams\"><thead><tr><th>Health</th><th>Stream</th><th>Sender</th><th>Format</th>"
      "<th class=\"number\">Margin</th><th class=\"number\">Packets</th><th class=\"number\">Lost</th>"
      "<th>Time code</th><th>Latest caption</th></tr></thead>\n<tbody>\n";
  for (const StreamStatus& stream : status.streams) table += stream_status_html(stream);
  std::string part = "<h2>Streams</h2>\n" + html::scrolling("wide", "Streams", table + "</tbody></table>");
  if (status.streams_left_out > 0)
    part +=
        html::aside(fmt::format("And {} more, which are watched but not listed.", status.streams_left_out));
  return part;
}

std::string latest_events_html(const WatchStatus& status) {
  if (status.events.empty()) return {};
  std::string part = "<h2>Latest events</h2>\n<ul class=\"log\">\n";
  for (const std::string& event : status.events) part += "<li>" + escaped(event) + "</li>\n";
  return part + "</ul>\n";
}

}  // namespace

std::string status_page_html(const WatchStatus& status) {
  const StatusBanner banner = status_banner_of(status);
  const std::string summary = status.windows == 0
                                  ? "Nothing has been judged yet."
                                  : fmt::format("{}. As of {}.", status_summary_text(status), status.time);
  return page_head_html(fmt::format("{}: watch", banner.word), kStatusStyle) +
         fmt::format(
             "<header class=\"{}\"><h1>{}</h1><p>{}</p></header>\n<main>\n{}{}{}</main>\n"
             "<footer><p>Made by ancscope {}. This page refreshes itself. Prometheus can scrape "
             "<a href=\"metrics\">the metrics</a>.</p></footer>\n</body>\n</html>\n",
             banner.style, banner.word, escaped(summary), active_alarms_html(status),
             stream_statuses_html(status), latest_events_html(status), ANCSCOPE_VERSION);
}

}  // namespace ancscope
