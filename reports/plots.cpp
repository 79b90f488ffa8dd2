#include "reports/plots.hpp"

#include <map>
#include <set>

#include "core/text.hpp"
#include "reports/chart.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kMostRows = 16;
constexpr double kRowHeight = 22, kAxisHeight = 50;

double real(std::int64_t value) { return static_cast<double>(value); }

// With zero in it, and room around the values.
Axis around(const Range& range, std::string_view name) {
  const double low = std::min(real(range.low), 0.0);
  const double high = std::max(real(range.high), 0.0);
  const double room = std::max((high - low) * 0.12, 1000.0);
  return Axis::of_time(low - room, high + room, name);
}

Axis rows_axis(std::size_t rows) { return {0, static_cast<double>(rows), "", 1, true, false}; }

// A type keeps its colour from plot to plot.
std::string colour_of(const StreamResult& stream, const Content& content) {
  return fmt::format("c{}", (&content - stream.content.data()) % 6);
}

// Beside the rows: the whole frame, its picture areas, and the lines in use.
void draw_frame(Chart& chart, const Raster& raster, const std::vector<unsigned>& lines) {
  const double top = chart.y(1e9);
  const double bottom = chart.y(0);
  const auto y_of = [&](double line) { return top + (bottom - top) * line / raster.total_lines; };
  chart.box("blanking", 8, top, 78, bottom, "The whole frame");
  for (const FieldLines& field : raster.fields) {
    if (field.first != 0)
      chart.box("picture", 20, y_of(field.first_active), 78, y_of(field.last_active), "Picture");
  }
  for (const unsigned line : lines) {
    if (raster.has_line(static_cast<int>(line))) chart.box("c0", 4, y_of(line) - 0.5, 82, y_of(line) + 0.5);
  }
}

}  // namespace

std::string margin_plot(const Timing& timing, CaptureTime origin) {
  if (timing.margin.empty() || timing.margins.columns().empty()) return {};
  const std::int64_t period = timing.frame_period.count();
  Chart chart(time_axis(timing.margins, origin), around(timing.margin, "Margin"), 220);
  chart.box("window", chart.x(-1e30), chart.y(real(period)), chart.x(1e30), chart.y(0));
  const std::int64_t doubt = timing.uncertainty.count();
  chart.series(timing.margins, origin,
               timing.judged > 0 ? Range{-doubt, period + doubt} : Range{INT64_MIN, INT64_MAX});
  chart.limit(0, fmt::format("{} deadline", to_text(timing.model)));
  chart.limit(real(period), "The window opens");
  return chart.svg("The margin of each packet over time");
}

std::string margin_histogram(const Timing& timing) {
  const Histogram& histogram = timing.histogram;
  if (histogram.range().empty()) return {};
  const std::int64_t width = histogram.bin_width();
  const std::int64_t first = floor_div(histogram.range().low, width) * width;
  const auto count_of = [&](std::int64_t bin) {
    return histogram.count_at(std::max(bin, histogram.range().low));
  };
  std::uint64_t tallest = 1;
  for (std::int64_t bin = first; bin <= histogram.range().high; bin += width)
    tallest = std::max(tallest, count_of(bin));
  const auto [unit, name] = tallest < 50'000 ? std::pair{1.0, "Packets"} : std::pair{1000.0, "Thousands"};
  Chart chart(Axis::of_time(real(first - 2 * width), real(histogram.range().high + 3 * width), "Margin"),
              {0, static_cast<double>(tallest) * 1.05, name, unit, true}, 150);
  for (std::int64_t bin = first; bin <= histogram.range().high; bin += width) {
    if (count_of(bin) == 0) continue;
    const bool outside = timing.judged > 0 && (bin < 0 || bin > timing.frame_period.count());
    // One packet among millions must still show.
    const double top = std::min(chart.y(static_cast<double>(count_of(bin))), chart.y(0) - 3);
    chart.box(outside ? "outlier" : "c0", chart.x(real(bin)) + 0.5, top, chart.x(real(bin + width)) - 0.5,
              chart.y(0),
              fmt::format("{} from {}", counted(count_of(bin), "packet"), to_text(Duration{bin})));
  }
  return chart.svg("How many packets have each margin");
}

std::string raster_plot(const StreamResult& stream) {
  std::set<unsigned> used;
  for (const Content& content : stream.content) {
    for (const Location location : content.locations) used.insert(location.line());
  }
  if (used.empty() || stream.format.candidates.empty()) return {};
  std::vector<unsigned> lines(used.begin(), used.end());
  lines.resize(std::min(lines.size(), kMostRows));
  const VideoFormat& format = *stream.format.candidates.back();
  const double active = format.first_hanc_offset();
  const double whole = format.line_samples * format.words_per_sample();
  const std::size_t rows = std::max<std::size_t>(lines.size(), 3);
  Chart chart(
      {active - whole, active, fmt::format("Words from SAV in {}; HANC is shaded", to_text(format)), 1, true},
      rows_axis(rows), static_cast<double>(rows) * 1.5 * kRowHeight + kAxisHeight, 160);
  draw_frame(chart, *format.raster, lines);
  chart.box("blanking", chart.x(active - whole), chart.y(0), chart.x(0), chart.y(1e9));
  for (std::size_t row = 0; row < lines.size(); ++row) {
    const double middle = chart.y(static_cast<double>(rows - row) - 0.5);
    chart.label("end", 150, middle + 4,
                lines[row] < Location::kLargeLine ? fmt::format("Line {}", lines[row]) : "Any line");
    std::multimap<double, std::pair<const Content*, Location>> marks;
    for (const Content& content : stream.content) {
      for (const Location location : content.locations) {
        const double offset = location.exact_offset()    ? location.offset()
                              : format.in_hanc(location) ? active
                                                         : 0;
        if (location.line() == lines[row])
          marks.insert({chart.x(offset >= active ? offset - whole : offset), {&content, location}});
      }
    }
    // Packets that follow each other closely are drawn apart, in their order.
    double free_from = 0;
    for (const auto& [wanted, mark] : marks) {
      const double at = std::max(wanted + 4, free_from);
      if (at > Chart::kWidth - 60) break;
      chart.dot(colour_of(stream, *mark.first), at, middle,
                fmt::format("{}: {}", content_name(mark.first->type), to_text(mark.second)));
      chart.label("strong", at + 7, middle + 4, to_text(mark.first->type));
      free_from = at + 52;
    }
  }
  return chart.svg("Where the ANC packets sit in the raster");
}

std::string presence_plot(const StreamResult& stream, CaptureTime origin) {
  if (stream.content.empty() || stream.content.front().presence.columns().empty()) return {};
  const std::size_t rows = std::min(stream.content.size(), kMostRows);
  const Axis time = time_axis(stream.content.front().presence, origin);
  Chart chart(time, rows_axis(rows), static_cast<double>(rows) * kRowHeight + kAxisHeight, 220);
  const auto x_of = [&](std::size_t column) {
    return chart.x(time.low + (time.high - time.low) * static_cast<double>(column) / Series::kColumns);
  };
  for (std::size_t row = 0; row < rows; ++row) {
    const Content& content = stream.content[row];
    const double middle = chart.y(static_cast<double>(rows - row) - 0.5);
    chart.label("end", 212, middle + 4,
                fmt::format("{:.26} {}", content_name(content.type), to_text(content.type)));
    // In a short capture a frame is wider than a column, and the columns between frames are no gap.
    const auto& columns = content.presence.columns();
    const auto bridge = static_cast<std::size_t>(std::max<Duration>(stream.timing.frame_period, 1ns) * 5 / 4 /
                                                 content.presence.column_width()) +
                        1;
    for (std::size_t first = 0; first < columns.size(); ++first) {
      if (columns[first].empty()) continue;
      std::size_t last = first;
      for (std::size_t next = first; next < columns.size() && next <= last + bridge; ++next)
        last = columns[next].empty() ? last : next;
      chart.box(colour_of(stream, content), x_of(first), middle - 7, x_of(last + 1), middle + 7);
      first = last;
    }
    // And in a long one a gap may be narrower than a column.
    for (const Absence& gap : content.gaps) {
      const double from = chart.x(nanoseconds_in(gap.start - origin));
      const double to = std::max(chart.x(nanoseconds_in(gap.start + gap.length - origin)), from + 2);
      chart.box("outlier", from, middle + 8, to, middle + 11,
                fmt::format("A gap of {} after frame {}", to_text(gap.length), gap.from));
    }
  }
  return chart.svg("Which types are present when");
}

std::string bucket_plot(const BucketSummary& bucket, CaptureTime origin) {
  if (bucket.levels.columns().empty()) return {};
  Chart chart(time_axis(bucket.levels, origin),
              {0, real(std::max(bucket.c_max, bucket.c_peak)) * 1.2, "C_INST (packets)", 1, true}, 190);
  chart.box("window", chart.x(-1e30), chart.y(real(bucket.c_max)), chart.x(1e30), chart.y(0));
  chart.series(bucket.levels, origin, {0, bucket.c_max});
  chart.limit(real(bucket.c_max), "C_MAX");
  return chart.svg("The level of the leaky bucket over time");
}

std::string video_plot(const Statistic& values, const Series& series, std::string_view name,
                       CaptureTime origin) {
  if (values.count == 0 || series.columns().empty()) return {};
  Chart chart(time_axis(series, origin), around(values.range, name), 170);
  chart.series(series, origin, {INT64_MIN, INT64_MAX});
  return chart.svg(fmt::format("{} against the video over time", name));
}

std::string skew_plot(const Redundancy& redundancy, CaptureTime origin) {
  if (redundancy.skew.empty() || redundancy.skews.columns().empty()) return {};
  Chart chart(time_axis(redundancy.skews, origin), around(redundancy.skew, "Skew"), 190);
  chart.series(redundancy.skews, origin, {INT64_MIN, INT64_MAX});
  for (const auto& [most, name] : kSkewClasses) {
    // A limit far below the skew would sit on the axis.
    if (nanoseconds_in(most) * 8 < std::max(real(redundancy.skew.high), -real(redundancy.skew.low))) continue;
    for (const double sign : {1.0, -1.0})
      chart.limit(sign * nanoseconds_in(most), fmt::format("Class {}", name));
  }
  return chart.svg("The skew between the legs over time");
}

}  // namespace ancscope
