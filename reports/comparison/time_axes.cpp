#include "reports/comparison/time_axes.hpp"

#include <set>

#include "reports/chart.hpp"
#include "reports/comparison/type_table.hpp"
#include "reports/comparison/wording.hpp"
#include "reports/html_parts.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kMostTypesDrawn = 12, kLongestRowLabel = 22;
// In the units of the picture.
constexpr double kLabelRoom = 140, kRightMargin = 30, kTypeRowHeight = 22, kTitleHeight = 24,
                 kScaleHeight = 22, kBetweenSides = 12;
// One packet is drawn this wide, so that its pattern shows.
constexpr double kNarrowestMark = 8;
constexpr std::int64_t kMostTimeLabels = 8;

struct OutcomeLook {
  Outcome outcome;
  // Each has a height or a pattern of its own, as well as a colour.
  double height;
  std::string_view meaning;
};

// In the order of drawing.
constexpr OutcomeLook kOutcomeLooks[] = {{Outcome::outside, 2, "outside the other capture"},
                                         {Outcome::matched, 8, "matched"},
                                         {Outcome::unproved, 14, "not proved"},
                                         {Outcome::added, 18, "added"},
                                         {Outcome::altered, 18, "altered"},
                                         {Outcome::missing, 18, "missing"}};

std::string mark_svg(const OutcomeLook& look, const std::string& path) {
  return fmt::format(R"(<path class="is-{}" d="{}"><title>{}</title></path>)", to_text(look.outcome), path,
                     look.meaning);
}

std::string box_path(double from, double to, double middle, double height) {
  return fmt::format("M{:.1f} {:g}h{:.1f}v{:g}H{:.1f}z", from, middle - height / 2, to - from, height, from);
}

// A round length of time that divides `length` into few enough parts to label.
Duration label_step(Duration length) {
  constexpr Duration kSteps[] = {10ms, 20ms, 50ms, 100ms, 200ms, 500ms, 1s, 2s, 5s, 10s, 15s, 30s,
                                 1min, 2min, 5min, 10min, 15min, 30min, 1h, 2h, 3h, 6h,  12h};
  const auto* step =
      std::ranges::find_if(kSteps, [&](Duration each) { return length / each < kMostTimeLabels; });
  return step != std::end(kSteps) ? *step : 24h * (length / (24h * kMostTimeLabels) + 1);
}

class TimeAxes {
 public:
  TimeAxes(const StreamPair& pair, const TimeZone& zone)
      : pair_(pair),
        zone_(zone),
        types_(types_to_show(pair, kMostTypesDrawn)),
        first_(std::min(0ns, -pair.offset)),
        length_(std::max<Duration>(std::max(pair.length.before, pair.length.after - pair.offset) - first_,
                                   1ms)) {}

  std::string html() {
    add_title(Side::before);
    add_scale(Side::before);
    add_rows(Side::before);
    y_ += kBetweenSides;
    add_rows(Side::after);
    add_scale(Side::after);
    add_title(Side::after);
    const std::string svg = fmt::format(
        R"(<svg viewBox="0 0 {} {}" role="img" aria-label="What became of each type, over time. The table above gives the counts.">{}</svg>)",
        Chart::kWidth, y_, svg_);
    return html::figure("axes", "Both sides over time",
                        "The two time axes are shifted so that the same content lines up.",
                        html::scrolling("wide", "Both sides over time", svg) + key_html());
  }

 private:
  // `time` counts from the first packet of the side's stream.
  double x_of(Side side, Duration time) const {
    const Duration on_input = side == Side::after ? time - pair_.offset : time;
    const double share = std::clamp(nanoseconds_in(on_input - first_) / nanoseconds_in(length_), 0.0, 1.0);
    return kLabelRoom + (Chart::kWidth - kLabelRoom - kRightMargin) * share;
  }

  UtcTime start_of(Side side) const {
    return utc_or_host_time(pair_.start[side].utc, pair_.start[side].time);
  }

  void add_text(std::string_view style, double x, double y, std::string_view text) {
    svg_ += fmt::format(R"(<text class="{}" x="{:.1f}" y="{:g}">{}</text>)", style, x, y, escaped(text));
  }

  void add_title(Side side) {
    add_text("side", 0, y_ + 17,
             fmt::format("{}: {}, by {}", side_label(side), legs_text(pair_.streams[side]),
                         pair_.start[side].utc ? "time of day in " + zone_.name_at(start_of(side))
                                               : "the capturing host's clock"));
    y_ += kTitleHeight;
  }

  // The input's is above its rows, and the output's below.
  void add_scale(Side side) {
    const bool is_above = side == Side::before;
    const double line = is_above ? y_ + kScaleHeight - 2 : y_ + 2;
    const Duration step = label_step(length_), length = pair_.length[side];
    const UtcTime start = start_of(side);
    const int decimals = step < 100ms ? 2 : step < 1s ? 1 : 0;
    Duration first = (step - (start.time_since_epoch() + zone_.offset_at(start)) % step) % step;
    // A short stream may hold no round time.
    if (first > length) first = 0ns;
    std::string path = fmt::format("M{:.1f} {:g}H{:.1f}", x_of(side, 0ns), line, x_of(side, length));
    for (Duration time = first; time <= length; time += step) {
      path += fmt::format("M{:.1f} {:g}v{}", x_of(side, time), line, is_above ? -4 : 4);
      add_text("middle", x_of(side, time), line + (is_above ? -7 : 16),
               time_of_day_text(start + time, zone_, decimals));
    }
    svg_ += fmt::format(R"(<path class="axis {}" d="{}"/>)", to_text(side), path);
    y_ += kScaleHeight;
  }

  void add_rows(Side side) {
    svg_ += fmt::format(
        R"(<path class="recorded" d="{}"/>)",
        box_path(x_of(side, 0ns), x_of(side, pair_.length[side]), y_ + rows_height() / 2, rows_height()));
    for (const TypeComparison* type : types_) {
      const std::string& name = type->name;
      const double middle = y_ + kTypeRowHeight / 2;
      add_text("end", kLabelRoom - 10, middle + 4,
               name.size() > kLongestRowLabel ? to_text(type->type) : name);
      for (const OutcomeLook& look : kOutcomeLooks) add_marks(type->stretches[side], side, look, middle);
      y_ += kTypeRowHeight;
    }
  }

  double rows_height() const { return kTypeRowHeight * static_cast<double>(types_.size()); }

  // Marks that touch are drawn as one.
  void add_marks(const std::vector<Stretch>& stretches, Side side, const OutcomeLook& look, double middle) {
    std::vector<std::pair<double, double>> marks;
    for (const Stretch& stretch : stretches) {
      if (stretch.outcome != look.outcome) continue;
      const double from = x_of(side, stretch.from), to = x_of(side, stretch.to);
      const double widening = std::max(kNarrowestMark - (to - from), 0.0) / 2;
      marks.emplace_back(from - widening, to + widening);
    }
    if (marks.empty()) return;
    std::ranges::sort(marks);
    std::string path;
    for (std::size_t i = 0; i < marks.size();) {
      auto [from, to] = marks[i];
      while (++i < marks.size() && marks[i].first <= to + 1) to = std::max(to, marks[i].second);
      path += box_path(from, to, middle, look.height);
    }
    svg_ += mark_svg(look, path);
    drawn_.insert(look.outcome);
  }

  std::string key_html() const {
    std::string html;
    for (const OutcomeLook& look : kOutcomeLooks) {
      if (drawn_.contains(look.outcome))
        html += fmt::format(R"(<span><svg viewBox="0 0 26 20" aria-hidden="true">{}</svg> {}</span> )",
                            mark_svg(look, box_path(1, 25, 10, look.height)), look.meaning);
    }
    return "<p class=\"key\">" + html + "</p>\n";
  }

  const StreamPair& pair_;
  const TimeZone& zone_;
  std::vector<const TypeComparison*> types_;
  // Of the whole picture, in the time of the input's stream.
  Duration first_;
  Duration length_;
  // The top of what is drawn next.
  double y_ = 0;
  std::string svg_;
  std::set<Outcome> drawn_;
};

}  // namespace

std::string outcome_patterns_html() {
  constexpr std::pair<Outcome, std::string_view> kStrokes[] = {
      {Outcome::unproved, "M2 3h2"},
      {Outcome::added, "M0 3h6"},
      {Outcome::altered, "M-1 7l8-8M-1 1l2-2M5 7l2-2"},
      {Outcome::missing, "M0 0l6 6M0 6l6-6"}};
  std::string html;
  for (const auto& [outcome, strokes] : kStrokes)
    html += fmt::format(
        R"(<pattern id="{}" width="6" height="6" patternUnits="userSpaceOnUse"><rect width="6" height="6"/><path d="{}"/></pattern>)",
        to_text(outcome), strokes);
  return R"(<svg class="patterns" aria-hidden="true">)" + html + "</svg>\n";
}

std::string time_axes_html(const StreamPair& pair, const TimeZone& zone) {
  return pair.types.empty() ? "" : TimeAxes(pair, zone).html();
}

}  // namespace ancscope
