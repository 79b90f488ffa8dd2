#include "reports/html_events.hpp"
#include "reports/html_statement.hpp"
#include "reports/html_style.hpp"
#include "reports/markup.hpp"
#include "reports/phrases.hpp"
#include "reports/plots.hpp"
#include "reports/report.hpp"
#include "reports/video_and_ptp_phrases.hpp"

namespace ancscope {
namespace {

// So that the page stays small enough to send, however many streams there are. The worst come first.
constexpr std::size_t kMostPlotted = 24;
constexpr std::size_t kMostDetailed = 100;
constexpr std::size_t kMostListed = 50;

std::string badge(std::string_view word) {
  return fmt::format(R"(<span class="badge {0}">{0}</span>)", word);
}

std::string code(std::string_view text) { return "<code>" + escaped(text) + "</code>"; }

std::string fact_row(std::string_view label, std::string_view text) {
  return fmt::format("<tr><th scope=\"row\">{}</th><td>{}</td></tr>\n", escaped(label), escaped(text));
}

std::string figure(std::string_view title, std::string_view note, const std::string& svg) {
  return svg.empty()
             ? ""
             : fmt::format(
                   "<figure><figcaption><b>{}.</b> {}</figcaption><div class=\"wide\">{}</div></figure>\n",
                   title, escaped(note), svg);
}

std::string more_text(std::size_t total, std::size_t shown) {
  return total > shown
             ? fmt::format("<p class=\"soft\">And {} more, which the JSON report lists.</p>\n", total - shown)
             : "";
}

std::string finding_html(const Finding& finding, std::uint64_t packets, const FlowKey* flow) {
  const std::string_view level = level_text(finding);
  const bool in_file = !finding.examples.front().file.empty();
  std::string html = fmt::format(
      "<div class=\"finding {}\"><p>{} <b>{}</b> {} <span class=\"soft\">({})</span></p>\n", level,
      badge(level), info(finding.rule).id, extent_text(finding, packets), escaped(finding.clause));
  if (!in_file) html += "<p>" + escaped(finding.message) + "</p>\n";
  if (finding.waived) html += "<p><b>Waived:</b> " + escaped(*finding.waived) + "</p>\n";
  if (in_file || finding.examples.size() > 1) {
    html += in_file ? "<ul>" : "<ul class=\"soft\">";
    for (const Example& example : first_few(finding.examples, kMostListed)) {
      const std::string place = place_text(example);
      html +=
          fmt::format("<li>{}{}{}</li>", place.empty() ? "" : escaped(place) + ": ", escaped(example.message),
                      example.fix.empty() ? "" : "<br>Write " + code(example.fix));
    }
    html += "</ul>\n" + more_text(finding.examples.size(), kMostListed);
  }
  html += "<p><b>What to do:</b> " + escaped(finding.advice) + "</p>\n";
  if (const std::string filter = filter_text(finding, flow); !filter.empty())
    html += "<p class=\"soft\">In Wireshark: " + code(filter) + "</p>\n";
  return html + "</div>\n";
}

std::string content_html(const StreamResult& stream) {
  if (stream.content.empty()) return "<p>Nothing but empty packets.</p>\n";
  std::string html =
      "<table class=\"list\"><tr><th>Type</th><th>Name</th><th "
      "class=\"number\">Count</th><th>Frames</th><th>Carries</th></tr>\n";
  for (const Content& content : first_few(stream.content, kMostListed)) {
    std::vector<std::string> parts = {content.digest, lines_text(content), gaps_text(content)};
    std::erase(parts, "");
    html += fmt::format(
        "<tr><td>{}</td><td>{}</td><td class=\"number\">{}</td><td>{}&nbsp;to&nbsp;{}</td><td>{}</td></tr>\n",
        to_text(content.type), escaped(content_name(content.type)), content.count, content.first_frame,
        content.last_frame, escaped(join(parts, "; ")));
  }
  return html + "</table>\n" + more_text(stream.content.size(), kMostListed);
}

std::string measurement_plots(const StreamResult& stream, CaptureTime origin) {
  const std::string window = fmt::format(
      "Deadline minus arrival. The window is shaded, and opens {} before the deadline. Each slice shows the "
      "extremes of its time, and a packet outside the window is a red mark.{}",
      to_text(stream.timing.frame_period),
      stream.timing.judged == 0 ? " The clock is not trusted, so these are not judged." : "");
  std::string html =
      figure("Margin", window, margin_plot(stream.timing, origin)) +
      figure("Margins by count", "", margin_histogram(stream.timing)) +
      figure("Leaky bucket", "The level as each packet enters.", bucket_plot(stream.bucket, origin));
  if (const auto& video = stream.video) {
    html +=
        figure("Differential latency",
               "How much longer after its timestamp the ANC comes than the video does.",
               video_plot(video->differential_latency, video->differential_latencies, "Latency", origin)) +
        figure("Relative RTP offset", "The video's timestamp minus that of the ANC that arrives with it.",
               video_plot(video->relative_rtp_offset, video->relative_rtp_offsets, "Offset", origin));
  }
  if (stream.redundancy && stream.redundancy->legs.front().flow == stream.flow) {
    html += figure("ST 2022-7 skew", "Arrival on the other leg minus arrival on this one.",
                   skew_plot(*stream.redundancy, origin));
  }
  return html;
}

std::string stream_html(const Report& report, const StreamResult& stream, std::size_t number, bool plots) {
  const CaptureTime origin = report.result.first_time;
  std::string html = fmt::format(
      "<section id=\"stream{}\"><h2>{} {} to {}</h2>\n<p class=\"soft\">{}, {} from "
      "{}{}</p>\n<h3>Findings</h3>\n",
      number, badge(to_text(stream.verdict)), kind_name(stream.kind),
      to_text(stream.flow.destination) + qualifier_text(stream), format_text(stream),
      counted(stream.packets, "packet"), to_text(stream.flow.source),
      stream.sdp.empty() ? "" : ", described by " + escaped(stream.sdp));
  for (const Finding& finding : stream.findings) html += finding_html(finding, stream.packets, &stream.flow);
  if (stream.findings.empty()) html += "<p>None.</p>\n";

  std::vector<std::string> passed;
  for (const Rule rule : stream.passed) passed.emplace_back(info(rule).id);
  html += fmt::format("<details><summary>Passed: {}</summary><p class=\"soft\">{}</p></details>\n",
                      counted(passed.size(), "rule"), join(passed, ", "));
  if (!stream.not_judged.empty()) html += "<h3>Not judged</h3>\n";
  for (const Fact& group : unjudged_of(stream))
    html += fmt::format("<p><b>{}:</b> {}</p>\n", group.label, escaped(group.text));

  html += events_html(report, stream, plots) + "<h3>Measurements</h3>\n<table>\n";
  for (const Fact& fact : facts_of(stream)) html += fact_row(fact.label, fact.text);
  html += "</table>\n" + (plots ? measurement_plots(stream, origin) : "") + "<h3>Content</h3>\n" +
          content_html(stream);
  if (plots) {
    html += figure("Presence", "A red mark is a gap in a type that otherwise comes in every frame.",
                   presence_plot(stream, origin)) +
            figure("Place in the raster", "", raster_plot(stream));
  }
  return html + "</section>\n";
}

std::string overview_html(const Report& report, const std::vector<const StreamResult*>& streams) {
  const Result& result = report.result;
  std::string html;
  if (result.has_capture) {
    std::string metadata;
    for (const std::string& text : metadata_texts(result)) metadata += fact_row("PTP", text);
    html += "<table>\n" + fact_row("Capture", capture_summary(report)) +
            fact_row("Clock", clock_text(result.clock)) + metadata +
            (result.unused_stamps != TimeSource::capture ? fact_row("Timestamps", stamps_text(result)) : "") +
            fact_row("Profile", report.settings.profile.name) + "</table>\n";
  }
  if (const std::string hint = legacy_hint(result); !hint.empty()) html += "<p>" + escaped(hint) + "</p>\n";
  if (streams.empty()) return html;
  html +=
      "<table class=\"list\"><tr><th>Verdict</th><th>Stream</th><th>Kind</th><th>Format</th><th "
      "class=\"number\">Packets</th><th>Findings</th></tr>\n";
  for (std::size_t i = 0; i < streams.size(); ++i) {
    const StreamResult& stream = *streams[i];
    std::vector<std::string> ids;
    for (const Finding& finding : stream.findings) ids.emplace_back(info(finding.rule).id);
    const std::string name = to_text(stream.flow.destination);
    html += fmt::format(
        "<tr><td>{}</td><td>{}</td><td>{}</td><td>{}</td><td class=\"number\">{}</td><td>{}</td></tr>\n",
        badge(to_text(stream.verdict)),
        i < kMostDetailed ? fmt::format("<a href=\"#stream{}\">{}</a>", i + 1, name) : name,
        kind_name(stream.kind), format_text(stream), stream.packets, ids.empty() ? "none" : join(ids, ", "));
  }
  html += "</table>\n";
  if (streams.size() <= kMostPlotted) return html;
  return html + fmt::format(
                    "<p class=\"soft\">Of these, at most the first {} have plots and the first {} have "
                    "details.</p>\n",
                    kMostPlotted, kMostDetailed);
}

std::string other_flows_html(const std::vector<OtherFlow>& flows) {
  if (flows.empty()) return {};
  std::string html =
      "<section><h2>Other flows</h2>\n<table class=\"list\"><tr><th>Destination</th><th "
      "class=\"number\">Packets</th><th>Kind</th><th>From</th></tr>\n";
  for (const OtherFlow& flow : first_few(flows, kMostListed)) {
    html += fmt::format("<tr><td>{}</td><td class=\"number\">{}</td><td>{}</td><td>{}</td></tr>\n",
                        flow.destination, flow.packets, escaped(kind_text(flow)), join(flow.sources, ", "));
  }
  return html + "</table>\n" + more_text(flows.size(), kMostListed) + "</section>\n";
}

}  // namespace

std::string html_report(const Report& report) {
  const Result& result = report.result;
  std::vector<const StreamResult*> streams;
  streams.reserve(result.streams.size());
  for (const StreamResult& stream : result.streams) streams.push_back(&stream);
  std::ranges::stable_sort(streams, std::greater{}, &StreamResult::verdict);

  const std::string verdict = upper(to_text(result.verdict));
  std::string html = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" "
      "content=\"width=device-width, initial-scale=1\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
      "'unsafe-inline'\">\n"
      "<title>{0}: {1} - ancscope</title>\n<style>{2}</style>\n</head>\n<body>\n<header "
      "class=\"{3}\"><h1>{0}</h1><p>{4}</p></header>\n",
      verdict, result.has_capture ? escaped(captures_text(report.captures)) : "SDP", kHtmlStyle,
      to_text(result.verdict), escaped(conclusion_text(result)));
  html += overview_html(report, streams);
  if (!result.findings.empty()) {
    html +=
        fmt::format("<section><h2>{}</h2>\n", result.has_capture ? "The capture and its SDP" : "Findings");
    for (const Finding& finding : result.findings) html += finding_html(finding, 0, nullptr);
    html += "</section>\n";
  }
  for (std::size_t i = 0; i < std::min(streams.size(), kMostDetailed); ++i)
    html += stream_html(report, *streams[i], i + 1, i < kMostPlotted);
  const std::string& source = report.settings.profile.source;
  return html + other_flows_html(result.other_flows) + statement_html(report) +
         fmt::format(
             "<footer><p>Made by ancscope {} with {}</p><p>Profile: {}</p></footer>\n</body>\n</html>\n",
             ANCSCOPE_VERSION, code(command_text(report)), code(source));
}

}  // namespace ancscope
