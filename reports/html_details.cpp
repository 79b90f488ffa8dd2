#include "reports/html_details.hpp"

#include "reports/html_events.hpp"
#include "reports/html_parts.hpp"
#include "reports/phrases.hpp"
#include "reports/plots.hpp"
#include "reports/video_and_ptp_phrases.hpp"

namespace ancscope {
namespace {

// So that the page stays small enough to send, however many streams there are. The worst come first.
constexpr std::size_t kMostPlotted = 24;
constexpr std::size_t kMostDetailed = 100;
constexpr std::size_t kMostListed = 50;

std::string fact_row(std::string_view label, std::string_view text) {
  return fmt::format("<tr><th scope=\"row\">{}</th><td>{}</td></tr>\n", escaped(label), escaped(text));
}

// A table of more streams than this is folded.
constexpr std::size_t kMostUnfolded = 24;

std::string plot_html(std::string_view title, std::string_view note, const std::string& svg) {
  return svg.empty() ? "" : html::figure("plot", title, note, html::scrolling("wide", title, svg));
}

std::vector<const StreamResult*> worst_streams_first(const Result& result) {
  std::vector<const StreamResult*> streams;
  streams.reserve(result.streams.size());
  for (const StreamResult& stream : result.streams) streams.push_back(&stream);
  std::ranges::stable_sort(streams, std::greater{}, &StreamResult::verdict);
  return streams;
}

std::string finding_html(const Finding& finding, std::uint64_t packets, const FlowKey* flow) {
  const std::string_view level = level_text(finding);
  const bool in_file = !finding.examples.front().file.empty();
  std::string html = fmt::format(
      "<div class=\"finding {}\"><p>{} <b>{}</b> {} <span class=\"soft\">({})</span></p>\n", level,
      html::badge(level), info(finding.rule).id, extent_text(finding, packets), escaped(finding.clause));
  if (!in_file) html += "<p>" + escaped(finding.message) + "</p>\n";
  if (finding.waived) html += "<p><b>Waived:</b> " + escaped(*finding.waived) + "</p>\n";
  if (in_file || finding.examples.size() > 1) {
    html += in_file ? "<ul>" : "<ul class=\"soft\">";
    for (const Example& example : first_few(finding.examples, kMostListed)) {
      const std::string place = place_text(example);
      html +=
          fmt::format("<li>{}{}{}</li>", place.empty() ? "" : escaped(place) + ": ", escaped(example.message),
                      example.fix.empty() ? "" : "<br>Write " + html::code(example.fix));
    }
    html += "</ul>\n" + html::and_more(finding.examples.size(), kMostListed);
  }
  html += "<p><b>What to do:</b> " + escaped(finding.advice) + "</p>\n";
  if (const std::string filter = filter_text(finding, flow); !filter.empty())
    html += "<p class=\"soft\">In Wireshark: " + html::code(filter) + "</p>\n";
  return html + "</div>\n";
}

std::string content_html(const StreamResult& stream) {
  if (stream.content.empty()) return "<p>Nothing but empty packets.</p>\n";
  std::string html =
      "<table class=\"list\"><tr><th>Type</th><th>Name</th><th "
      "class=\"number\">Count</th><th>Packets</th><th>Carries</th></tr>\n";
  for (const Content& content : first_few(stream.content, kMostListed)) {
    std::vector<std::string> parts = {content.digest, lines_text(content), gaps_text(content)};
    std::erase(parts, "");
    html += fmt::format(
        "<tr><td>{}</td><td>{}</td><td class=\"number\">{}</td><td>{}&nbsp;to&nbsp;{}</td><td>{}</td></tr>\n",
        to_text(content.type), escaped(content_name(content.type)), content.count, content.first_frame,
        content.last_frame, escaped(join(parts, "; ")));
  }
  return html + "</table>\n" + html::and_more(stream.content.size(), kMostListed);
}

std::string measurement_plots(const StreamResult& stream, CaptureTime origin) {
  const std::string window = fmt::format(
      "Deadline minus arrival. The window is shaded, and opens {} before the deadline. Each slice shows the "
      "extremes of its time, and a packet outside the window is a red mark beyond the dashed line.{}",
      to_text(stream.timing.frame_period),
      stream.timing.judged == 0 ? " The clock is not trusted, so these are not judged." : "");
  std::string html =
      plot_html("Margin", window, margin_plot(stream.timing, origin)) +
      plot_html("Margins by count", "", margin_histogram(stream.timing)) +
      plot_html("Leaky bucket", "The level as each packet enters.", bucket_plot(stream.bucket, origin));
  if (const auto& video = stream.video) {
    html +=
        plot_html("Differential latency",
                  "How much longer after its timestamp the ANC comes than the video does.",
                  video_plot(video->differential_latency, video->differential_latencies, "Latency", origin)) +
        plot_html("Relative RTP offset", "The video's timestamp minus that of the ANC that arrives with it.",
                  video_plot(video->relative_rtp_offset, video->relative_rtp_offsets, "Offset", origin));
  }
  if (stream.redundancy && stream.redundancy->legs.front().flow == stream.flow) {
    html += plot_html("ST 2022-7 skew", "Arrival on the other leg minus arrival on this one.",
                      skew_plot(*stream.redundancy, origin));
  }
  return html;
}

std::string stream_html(const Report& report, const StreamResult& stream, std::size_t number, bool plots) {
  const CaptureTime origin = report.result.first_time;
  std::string html = fmt::format(
      "<section id=\"stream{}\"><h2>{} {} to {}</h2>\n<p class=\"soft\">{}, {} from "
      "{}{}</p>\n<h3>Findings</h3>\n",
      number, html::badge(to_text(stream.verdict)), kind_name(stream.kind),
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
    html += plot_html("Presence",
                      "A thin red mark below a bar is a gap in a type that otherwise comes in every frame.",
                      presence_plot(stream, origin)) +
            plot_html("Place in the raster", "", raster_plot(stream));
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
  if (streams.empty()) return html;
  std::string table =
      "<table class=\"list\"><tr><th>Verdict</th><th>Stream</th><th>Kind</th><th>Format</th><th "
      "class=\"number\">Packets</th><th>Findings</th></tr>\n";
  for (std::size_t i = 0; i < streams.size(); ++i) {
    const StreamResult& stream = *streams[i];
    std::vector<std::string> ids;
    for (const Finding& finding : stream.findings) ids.emplace_back(info(finding.rule).id);
    const std::string name = to_text(stream.flow.destination);
    table += fmt::format(
        "<tr><td>{}</td><td>{}</td><td>{}</td><td>{}</td><td class=\"number\">{}</td><td>{}</td></tr>\n",
        html::badge(to_text(stream.verdict)),
        i < kMostDetailed ? fmt::format("<a href=\"#stream{}\">{}</a>", i + 1, name) : name,
        kind_name(stream.kind), format_text(stream), stream.packets, ids.empty() ? "none" : join(ids, ", "));
  }
  table += "</table>\n";
  html += streams.size() > kMostUnfolded ? html::folded(fmt::format("All {} streams", streams.size()), table)
                                         : table;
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
  return html + "</table>\n" + html::and_more(flows.size(), kMostListed) + "</section>\n";
}

}  // namespace

std::string details_html(const Report& report) {
  const Result& result = report.result;
  if (!result.has_capture && result.findings.empty()) return {};
  const std::vector<const StreamResult*> streams = worst_streams_first(result);
  std::string html = fmt::format("<section id=\"measurements\"><h2>Every finding{}</h2>\n",
                                 result.has_capture ? " and measurement" : "");
  if (result.has_capture) {
    html += html::aside(
        "The rest is for those who know the standards. As in Wireshark, a frame with a number is the packet "
        "of that "
        "number in the capture, and times count from the start of the capture.");
  }
  html += "<p>" + escaped(conclusion_text(result)) + "</p>\n" + overview_html(report, streams);
  if (result.has_capture && !result.findings.empty()) html += "<h3>The capture and its SDP</h3>\n";
  for (const Finding& finding : result.findings) html += finding_html(finding, 0, nullptr);
  html += "</section>\n";
  for (std::size_t i = 0; i < std::min(streams.size(), kMostDetailed); ++i)
    html += stream_html(report, *streams[i], i + 1, i < kMostPlotted);
  return html + other_flows_html(result.other_flows);
}

std::vector<std::string> stream_anchors(const Result& result) {
  const std::vector<const StreamResult*> streams = worst_streams_first(result);
  std::vector<std::string> anchors(streams.size());
  for (std::size_t i = 0; i < std::min(streams.size(), kMostDetailed); ++i)
    anchors[static_cast<std::size_t>(streams[i] - result.streams.data())] = fmt::format("stream{}", i + 1);
  return anchors;
}

}  // namespace ancscope
