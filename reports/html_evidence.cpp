#include "reports/html_evidence.hpp"

#include "reports/html_captions.hpp"
#include "reports/html_neighbours.hpp"
#include "reports/html_packet.hpp"
#include "reports/html_parts.hpp"
#include "reports/html_timing.hpp"
#include "reports/phrases.hpp"
#include "reports/problem_phrases.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kMostQuotedLines = 20, kLongestQuotedLine = 400;

// Null for SDP that came in the capture, which is not kept.
const SdpLine* line_of(const Example& example, const Settings& settings) {
  const auto in = [&](const SdpSection& section) {
    const auto found = std::ranges::find(section.lines, example.line, &SdpLine::number);
    return found != section.lines.end() ? &*found : nullptr;
  };
  for (const SdpInput& input : settings.sdp) {
    if (input.document.name != example.file) continue;
    for (const SdpSession& session : input.document.sessions) {
      if (const SdpLine* line = in(session.header)) return line;
      for (const SdpSection& section : session.media) {
        if (const SdpLine* line = in(section)) return line;
      }
    }
  }
  return nullptr;
}

std::string quoted_line_html(std::string_view style, std::string_view label, std::string_view line) {
  return fmt::format(R"(<div class="{}"><span>{}</span> <samp>{}{}</samp></div>)", style, label,
                     escaped(line.substr(0, kLongestQuotedLine)),
                     line.size() > kLongestQuotedLine ? "…" : "");
}

std::string sdp_lines_html(const Report& report, const Problem& problem) {
  std::string html;
  std::size_t count = 0;
  for (const FindingPlace& place : problem.findings) {
    for (const Example& example : finding_at(place, report.result).examples) {
      if (example.file.empty() || ++count > kMostQuotedLines) continue;
      html += fmt::format("<li><p><b>{}{}:</b> {}</p>", escaped(example.file),
                          example.line > 0 ? fmt::format(", line {}", example.line) : "",
                          escaped(example.message));
      if (const SdpLine* line = line_of(example, report.settings))
        html += quoted_line_html("is", "It reads", line->text());
      if (!example.fix.empty()) html += quoted_line_html("fix", "Write", example.fix);
      html += "</li>\n";
    }
  }
  if (count == 0) return {};
  return html::figure("sdp", count == 1 ? "The line of the SDP" : "The lines of the SDP", "",
                      "<ul class=\"lines\">\n" + html + "</ul>\n" + html::and_more(count, kMostQuotedLines));
}

std::string undecided_html(const Result& result, const Problem& problem) {
  const StreamResult& stream = result.streams[problem.streams.front()];
  if (stream.kind == StreamKind::anc) return window_html(stream, nullptr);
  const bool in_bucket = std::ranges::any_of(stream.not_judged, [](const NotJudged& entry) {
    return entry.undecided && entry.rule == Rule::fmx_ncm;
  });
  return in_bucket ? bucket_html(stream.bucket, nullptr) : "";
}

std::string exhibit_html(const Report& report, const Exhibit& exhibit) {
  const StreamResult& stream = report.result.streams[exhibit.stream];
  const Finding& finding = stream.findings[exhibit.finding];
  switch (finding.rule) {
    case Rule::timing_late:
    case Rule::timing_early: {
      // Without a clock there is no window to draw, and what shows is the wait for the packet.
      const std::string window = window_html(stream, &finding);
      return window.empty() ? silence_html(exhibit, 0ns) : window;
    }
    case Rule::timing_spread:
    case Rule::anc_keep_alive: return silence_html(exhibit, 0ns);
    case Rule::fmx_keep_alive: return silence_html(exhibit, stream.bucket.keep_alive);
    case Rule::fmx_ncm: return bucket_html(stream.bucket, &exhibit);
    default: return neighbours_html(exhibit, stream) + packet_html(report, exhibit);
  }
}

}  // namespace

std::string evidence_html(const Report& report, std::size_t number) {
  const Result& result = report.result;
  const Problem& problem = result.problems[number];
  if (number >= Exhibit::kMostProblems) return {};
  if (problem.findings_follow) {
    if (std::string captions = captions_around_html(report, problem); !captions.empty()) return captions;
  }
  const auto exhibit = std::ranges::find(result.exhibits, number, &Exhibit::problem);
  if (exhibit != result.exhibits.end()) return exhibit_html(report, *exhibit);
  if (!problem.findings.empty()) return sdp_lines_html(report, problem);
  if (problem.is_undecided && !problem.streams.empty()) return undecided_html(result, problem);
  return captions_around_html(report, problem);
}

}  // namespace ancscope
