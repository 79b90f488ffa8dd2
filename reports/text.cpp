#include "core/text.hpp"

#include <map>
#include <set>
#include <utility>

#include "reports/event_phrases.hpp"
#include "reports/paint.hpp"
#include "reports/phrases.hpp"
#include "reports/report.hpp"
#include "reports/video_and_ptp_phrases.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kWidth = 110;
constexpr std::size_t kIndent = 11;
constexpr std::size_t kMostFlows = 8;
constexpr std::size_t kMostTypes = 16;
constexpr std::size_t kMostChannelRows = 8;
constexpr std::size_t kMostEventRows = 8;

class TextWriter {
 public:
  explicit TextWriter(bool colour) : paint_(colour) {}

  std::string write(const Report& report) {
    const Result& result = report.result;
    if (result.has_capture) write_capture(report);
    for (const StreamResult& stream : result.streams) write_stream(stream, result.first_time);
    bool first = true;
    for (const Finding& finding : result.findings) {
      if (!finding.examples.front().file.empty()) continue;
      if (std::exchange(first, false)) heading("The capture");
      write_finding(finding, 0);
    }
    write_sdp(result.findings);
    write_other_flows(result.other_flows);
    if (const std::string hint = legacy_hint(result); !hint.empty()) {
      heading(join(wrap(hint, kWidth), "\n"));
    }
    heading(fmt::format("{}  {}", paint_.verdict(result.verdict), printable(conclusion_text(result))));
    return std::move(out_);
  }

 private:
  void heading(const std::string& text) { out_ += (out_.empty() ? "" : "\n") + text + "\n"; }

  void row(std::string_view label, std::string_view text, std::string_view code = "2") {
    std::string lead =
        label.empty() ? std::string(kIndent, ' ') : "  " + paint_(fmt::format("{:<9}", label), code);
    for (const std::string& line : wrap(printable(text), kWidth - kIndent)) {
      out_ += std::exchange(lead, std::string(kIndent, ' ')) + line + "\n";
    }
  }

  void write_capture(const Report& report) {
    const Result& result = report.result;
    heading(printable(capture_summary(report)));
    if (result.has_stored_sdp) row("SDP", "as stored in the capture; --sdp replaces it");
    if (!result.streams.empty() || result.clock.ptp) row("clock", clock_text(result.clock));
    for (const std::string& text : metadata_texts(result)) row("", text);
    if (const std::string stamps = stamps_text(result); !stamps.empty()) row("", stamps);
    if (report.settings.profile.name != "default") row("profile", report.settings.profile.name);
  }

  void write_rule(const Finding& finding, const std::string& where, std::string_view clause) {
    const std::string_view code = Paint::code_of(finding.severity, finding.waived.has_value());
    out_ += fmt::format("  {}{}  {}  ({})\n", paint_(fmt::format("{:<9}", level_text(finding)), code),
                        paint_(info(finding.rule).id, "1"), where, clause);
  }

  void write_advice(const Finding& finding) {
    if (finding.waived) return row("", "Waived: " + *finding.waived);
    if (finding.severity != Severity::info) row("", finding.advice);
  }

  void write_finding(const Finding& finding, std::uint64_t packets) {
    write_rule(finding, extent_text(finding, packets), finding.clause);
    row("", finding.message);
    write_advice(finding);
  }

  // File by file and line by line, as a compiler would.
  void write_sdp(const std::vector<Finding>& findings) {
    std::multimap<std::pair<std::string_view, int>, std::pair<const Finding*, const Example*>> by_place;
    std::uint64_t unlisted = 0;
    for (const Finding& finding : findings) {
      if (finding.examples.front().file.empty()) continue;
      // A folder may describe a whole plant, most of which is rightly not in the capture.
      const bool idle = finding.rule == Rule::match_stream_missing && finding.severity == Severity::info;
      const auto shown = first_few(finding.examples, idle ? Finding::kExamples : Finding::kSdpExamples);
      for (const Example& example : shown)
        by_place.insert({{example.file, example.line}, {&finding, &example}});
      unlisted += finding.count - shown.size();
    }
    std::string_view file;
    for (auto at = by_place.begin(); at != by_place.end();) {
      const auto [finding, example] = at->second;
      if (std::exchange(file, example->file) != example->file) heading(printable(file));
      write_rule(*finding, fmt::format("line {}", example->line),
                 example->clause.empty() ? info(finding->rule).clause : example->clause);
      row("", example->message);
      if (example->fix.empty() || finding->waived) write_advice(*finding);
      // One corrected line serves all its findings.
      const bool shared = ++at != by_place.end() && at->second.second->fix == example->fix &&
                          at->first == std::pair(file, example->line);
      if (!example->fix.empty() && !shared)
        out_ += "  " + paint_("write    ", "32") + printable(example->fix) + "\n";
    }
    if (unlisted > 0)
      heading(fmt::format("{} about SDP files not shown.", counted(unlisted, "more finding")));
  }

  void write_channels(const StreamResult& stream, CaptureTime origin) {
    std::string_view label = "text";
    const bool several =
        std::ranges::count_if(stream.content, [](const Content& c) { return !c.channels.empty(); }) > 1;
    for (const Content& content : stream.content) {
      const auto channels = channels_by_interest(content);
      for (const ChannelActivity* channel : first_few(channels, kMostChannelRows)) {
        row(std::exchange(label, ""),
            fmt::format("{}{}: {}", to_text(channel->channel), several ? " in " + to_text(content.type) : "",
                        activity_text(*channel, stream, origin)));
        if (const std::string screen = screen_text(*channel, origin); !screen.empty()) row("", screen);
      }
      for (const CaptionAgreement& agreement : content.agreements) row("", agreement_text(agreement));
      if (channels.size() > kMostChannelRows)
        row("", fmt::format("and {} more, which --json lists", channels.size() - kMostChannelRows));
    }
  }

  // Only changes and triggers. Each kind has its turn, so that a flood of one does not hide another.
  void write_events(const StreamResult& stream, CaptureTime origin) {
    std::map<EventKind, std::size_t> counts;
    std::multimap<std::size_t, const Event*> by_turn;
    for (const Event& event : stream.events) {
      if (!event.routine) by_turn.emplace(counts[event.kind]++, &event);
    }
    std::set<const Event*> shown;
    for (auto at = by_turn.begin(); at != by_turn.end() && shown.size() < kMostEventRows; ++at)
      shown.insert(at->second);
    std::string_view label = "events";
    for (const Event* event : shown) row(std::exchange(label, ""), event_text(*event, origin));
    if (by_turn.size() > shown.size())
      row("", fmt::format("and {} more, which --html and --json list", by_turn.size() - shown.size()));
    if (stream.events_omitted > 0) row(label, omitted_events_text(stream));
  }

  void write_stream(const StreamResult& stream, CaptureTime origin) {
    heading(fmt::format("{}  {}  {}  {}  {}", paint_.verdict(stream.verdict), kind_name(stream.kind),
                        route_text(stream), format_text(stream), counted(stream.packets, "packet")));
    for (const Finding& finding : stream.findings) write_finding(finding, stream.packets);
    std::string_view label = "carries";
    for (const Content& content : first_few(stream.content, kMostTypes)) {
      std::string text =
          fmt::format("{} ({}) x {}", content_name(content.type), to_text(content.type), content.count);
      for (const std::string& part : {lines_text(content), gaps_text(content)})
        text += part.empty() ? "" : ", " + part;
      row(std::exchange(label, ""), content.digest.empty() ? text : text + ": " + content.digest);
    }
    if (stream.content.size() > kMostTypes)
      row("", fmt::format("and {} more types", stream.content.size() - kMostTypes));
    if (stream.content.empty()) row(label, "nothing");
    write_channels(stream, origin);
    write_events(stream, origin);
    for (const Fact& fact : facts_of(stream)) row(fact.label, fact.text);
    label = "unjudged";
    for (const Fact& group : unjudged_of(stream))
      row(std::exchange(label, ""), group.label + ": " + group.text);
  }

  void write_other_flows(const std::vector<OtherFlow>& flows) {
    if (flows.empty()) return;
    heading("Other flows");
    for (const OtherFlow& flow : first_few(flows, kMostFlows)) {
      out_ += fmt::format("  {:<24} {}, {}{}\n", flow.destination, printable(kind_text(flow)),
                          counted(flow.packets, "packet"),
                          flow.sources.empty() ? "" : " from " + join(flow.sources, ", "));
    }
    if (flows.size() > kMostFlows)
      out_ += fmt::format("  and {} more, which --json lists\n", flows.size() - kMostFlows);
  }

  Paint paint_;
  std::string out_;
};

}  // namespace

std::string text_report(const Report& report, bool colour) { return TextWriter(colour).write(report); }

}  // namespace ancscope
