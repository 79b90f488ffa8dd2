#include "reports/timeline.hpp"

#include <map>

#include "reports/chart.hpp"
#include "reports/event_phrases.hpp"
#include "reports/markup.hpp"
#include "reports/phrases.hpp"
#include "reports/problem_phrases.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kMostChannelLanes = 8, kMostFindingLanes = 12;

// In per cent of the axis's length.
struct AxisPart {
  double from = 0;
  double to = 0;
};

class Timeline {
 public:
  Timeline(const StreamResult& stream, CaptureTime first, CaptureTime last)
      : stream_(stream), first_(first), length_(std::max<Duration>(last - first, 1ms)) {}

  std::string html() {
    for (const Content& content : stream_.content) {
      if (carries_text(content.type)) add_text(content);
    }
    add_events(false);
    for (const Finding& finding : first_few(stream_.findings, kMostFindingLanes)) add_finding(finding);
    if (lanes_.empty()) return {};
    const std::string stream = lane("The stream", "", bars("stream", {}, columns_of(stream_.frames)));
    return fmt::format("<div class=\"timeline\">\n{}{}{}{}</div>\n", stream, lanes_, scale(), key());
  }

  std::string viewer_html(const TimeZone& zone) {
    for (const Content& content : stream_.content) {
      if (carries_text(content.type)) add_text(content);
    }
    add_events(true);
    return fmt::format("<div class=\"timeline\">\n{}{}{}</div>\n", lanes_, day_scale(zone), key());
  }

 private:
  double place(CaptureTime time) const {
    return std::clamp(100 * nanoseconds_in(time - first_) / nanoseconds_in(length_), 0.0, 100.0);
  }

  static std::string lane(std::string_view label, std::string_view style, const std::string& marks) {
    return fmt::format("<div class=\"lane {}\"><span>{}</span><div>{}</div></div>\n", style, escaped(label),
                       marks);
  }

  static std::string bar(std::string_view style, AxisPart stretch, std::string_view tip) {
    return fmt::format(R"(<i class="{}" style="left:{:.2f}%;width:{:.2f}%"{}></i>)", style, stretch.from,
                       stretch.to - stretch.from, tip.empty() ? "" : " title=\"" + escaped(tip) + "\"");
  }

  // Stretches too close to tell apart are one bar.
  static std::string bars(std::string_view style, std::string_view tip, std::vector<AxisPart> stretches) {
    std::ranges::sort(stretches, {}, &AxisPart::from);
    std::string html;
    for (std::size_t i = 0; i < stretches.size();) {
      AxisPart joined = stretches[i];
      while (++i < stretches.size() && stretches[i].from - joined.to < 0.3)
        joined.to = std::max(joined.to, stretches[i].to);
      html += bar(style, joined, tip);
    }
    return html;
  }

  AxisPart column(const Series& series, std::size_t index) const {
    const CaptureTime start = series.start() + series.column_width() * static_cast<std::int64_t>(index);
    return {place(start), place(start + series.column_width())};
  }

  // In a short capture a frame is wider than a column, and the columns between frames are no gap.
  std::vector<AxisPart> columns_of(const Series& series) const {
    const double bridge = place(first_ + (stream_.kind == StreamKind::anc ? 45ms : 500ms));
    std::vector<AxisPart> stretches;
    for (std::size_t i = 0; i < series.columns().size(); ++i) {
      if (series.columns()[i].empty()) continue;
      const AxisPart next = column(series, i);
      if (stretches.empty() || next.from - stretches.back().to > bridge) stretches.push_back(next);
      stretches.back().to = next.to;
    }
    return stretches;
  }

  void add_text(const Content& content) {
    std::string packets = bars("packets", {}, columns_of(content.presence));
    for (const Absence& gap : content.gaps) {
      packets += bar("gap", {place(gap.start), place(gap.start + gap.length)},
                     fmt::format("No packet for {} after frame {}", to_text(gap.length), gap.from));
    }
    has_gaps_ |= !content.gaps.empty();
    lanes_ += lane(content_name(content.type), "", packets);
    const auto channels = channels_by_interest(content);
    for (const ChannelActivity* channel : first_few(channels, kMostChannelLanes)) {
      std::vector<AxisPart> stretches;
      for (const Range& span : channel->spans.all())
        stretches.push_back(
            {place(CaptureTime{Duration{span.low}}), place(CaptureTime{Duration{span.high}})});
      lanes_ += lane(to_text(channel->channel) + " text", "inner",
                     stretches.empty() ? "<em>none</em>" : bars("text", {}, stretches));
    }
  }

  // For a viewer, only the triggers are marked, and they are not numbered.
  void add_events(bool for_viewer) {
    struct Marks {
      std::string html;
      double last_mark = -100;
      double last_number = -100;
    };
    std::map<EventKind, Marks> by_kind;
    std::size_t number = 0;
    for (const Event& event : stream_.events) {
      if (event.routine || (for_viewer && event.kind != EventKind::scte104)) continue;
      ++number;
      Marks& marks = by_kind[event.kind];
      const double at = place(event.time);
      if (at - marks.last_mark < 0.3) continue;
      marks.last_mark = at;
      marks.html += consequences(event);
      has_splices_ |= event.splice_time.has_value();
      const bool numbered = !for_viewer && at - marks.last_number >= 5;
      if (numbered) marks.last_number = at;
      marks.html += fmt::format(R"(<b style="left:{:.2f}%" title="{}">{}</b>)", at,
                                escaped(event_text(event, first_)), numbered ? std::to_string(number) : "");
    }
    constexpr std::string_view kLabels[] = {"Triggers",       "VPID changes",     "AFD changes",
                                            "Caption events", "Time code events", "Sender events"};
    for (const auto& [kind, marks] : by_kind)
      lanes_ += lane(kLabels[static_cast<std::size_t>(kind)], "events", marks.html);
  }

  // Of a trigger: the wait for its splice point, and the break from there.
  std::string consequences(const Event& event) const {
    if (!event.splice_time) return {};
    const CaptureTime splice = *event.splice_time;
    std::string html = bar("wait", {place(event.time), place(splice)}, {});
    if (splice > first_ + length_) return html;
    return html + bar("splice", {place(splice), place(splice + event.duration.value_or(0ns))},
                      "It takes effect at " + (event.splice_timecode ? to_text(*event.splice_timecode)
                                                                     : since_text(splice, first_)));
  }

  void add_finding(const Finding& finding) {
    std::vector<AxisPart> stretches;
    for (std::size_t i = 0; i < stream_.frames.columns().size(); ++i) {
      const Range& frames = stream_.frames.columns()[i];
      const auto meets = [&](const Range& span) {
        return span.low <= frames.high && frames.low <= span.high;
      };
      if (std::ranges::any_of(finding.frames.all(), meets)) stretches.push_back(column(stream_.frames, i));
    }
    if (!stretches.empty())
      lanes_ += lane(info(finding.rule).id, "",
                     bars(finding.waived ? "info" : to_text(finding.severity), {}, stretches));
  }

  std::string scale() const {
    const Axis axis = Axis::of_time(0, nanoseconds_in(length_), "Time into the capture");
    std::string ticks;
    for (const double tick : ticks_of(axis, 8))
      ticks += fmt::format(R"(<u style="left:{:.2f}%">{:.7g}</u>)", 100 * tick * axis.unit / axis.high, tick);
    return lane(axis.title, "scale", ticks);
  }

  // A phone has room for only every other time.
  std::string day_scale(const TimeZone& zone) const {
    constexpr int kParts = 4;
    std::string ticks;
    for (int part = 0; part <= kParts; ++part) {
      ticks += fmt::format(
          R"(<u style="left:{}%">{}</u>)", 100 * part / kParts,
          time_of_day_text(first_ + length_ / kParts * part, stream_.clock, zone, length_ < 1min ? 1 : 0));
    }
    return lane("Time of day", "scale day", ticks);
  }

  std::string key() const {
    std::string html = has_gaps_ ? R"(<span><i class="gap"></i> no caption packets</span> )" : "";
    if (has_splices_) {
      html += R"(<span><i class="wait"></i> from a trigger to its splice</span> )"
              R"(<span><i class="splice"></i> the splice and its break</span>)";
    }
    return html.empty() ? html : "<p class=\"key\">" + html + "</p>\n";
  }

  const StreamResult& stream_;
  CaptureTime first_;
  Duration length_;
  std::string lanes_;
  bool has_gaps_ = false;
  bool has_splices_ = false;
};

}  // namespace

std::string timeline_html(const StreamResult& stream, CaptureTime first, CaptureTime last) {
  return stream.frames.columns().empty() ? "" : Timeline(stream, first, last).html();
}

std::string viewer_timeline_html(const StreamResult& stream, CaptureTime first, CaptureTime last,
                                 const TimeZone& zone) {
  return stream.frames.columns().empty() ? "" : Timeline(stream, first, last).viewer_html(zone);
}

}  // namespace ancscope
