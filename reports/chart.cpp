#include "reports/chart.hpp"

#include <fmt/format.h>

#include <cmath>

#include "reports/markup.hpp"

namespace ancscope {
namespace {

constexpr double kTop = 12, kBottom = 38, kRight = 16;

std::string closed(std::string_view element, std::string_view tip) {
  return tip.empty() ? "/>" : fmt::format("><title>{}</title></{}>", escaped(tip), element);
}

}  // namespace

Axis Axis::of_time(double low, double high, std::string_view name) {
  const double size = std::max(std::abs(low), std::abs(high));
  const auto [unit, symbol] = size >= 7200e9  ? std::pair{3600e9, "h"}
                              : size >= 300e9 ? std::pair{60e9, "min"}
                              : size >= 1e9   ? std::pair{1e9, "s"}
                              : size >= 2e6   ? std::pair{1e6, "ms"}
                                              : std::pair{1e3, "µs"};
  return {low, std::max(high, low + 1), fmt::format("{} ({})", name, symbol), unit};
}

std::vector<double> ticks_of(const Axis& axis, double most) {
  const double low = axis.low / axis.unit;
  const double high = axis.high / axis.unit;
  double step = axis.whole_numbers ? 1 : 1e-6;
  for (int i = 0; (high - low) / step > most; ++i) step *= i % 3 == 1 ? 2.5 : 2;
  std::vector<double> ticks;
  const double first = std::ceil(low / step);
  for (int i = 0; axis.has_ticks && i <= static_cast<int>(most) && (first + i) * step <= high; ++i)
    ticks.push_back((first + i) * step + 0.0);
  return ticks;
}

Axis time_axis(const Series& series, CaptureTime origin) {
  const double start = nanoseconds_in(series.start() - origin);
  return Axis::of_time(start, start + nanoseconds_in(series.column_width()) * Series::kColumns,
                       "Time into the capture");
}

Chart::Chart(Axis x, Axis y, double height, double left)
    : x_(std::move(x)), y_(std::move(y)), height_(height), left_(left) {}

double Chart::x(double value) const {
  return left_ + (kWidth - left_ - kRight) *
                     std::clamp((value - x_.low) / std::max(x_.high - x_.low, 1e-9), 0.0, 1.0);
}

double Chart::y(double value) const {
  return kTop + (height_ - kTop - kBottom) *
                    std::clamp((y_.high - value) / std::max(y_.high - y_.low, 1e-9), 0.0, 1.0);
}

void Chart::box(std::string_view style, double x0, double y0, double x1, double y1, std::string_view tip) {
  marks_ += fmt::format(R"(<rect class="{}" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"{})", style,
                        std::min(x0, x1), std::min(y0, y1), std::abs(x1 - x0), std::abs(y1 - y0),
                        closed("rect", tip));
}

void Chart::dot(std::string_view style, double cx, double cy, std::string_view tip) {
  marks_ += fmt::format(R"(<circle class="{}" cx="{:.1f}" cy="{:.1f}" r="4"{})", style, cx, cy,
                        closed("circle", tip));
}

void Chart::label(std::string_view style, double at_x, double at_y, std::string_view text) {
  marks_ +=
      fmt::format(R"(<text class="{}" x="{:.1f}" y="{:.1f}">{}</text>)", style, at_x, at_y, escaped(text));
}

void Chart::limit(double value, std::string_view name) {
  if (value < y_.low || value > y_.high) return;
  marks_ +=
      fmt::format(R"(<path class="limit" d="M{:.1f} {:.1f}H{:.1f}"/>)", left_, y(value), kWidth - kRight);
  label("end strong", kWidth - kRight - 4, y(value) + (y(value) < kTop + 16 ? 14 : -5), name);
}

void Chart::series(const Series& series, CaptureTime origin, const Range& allowed) {
  std::string good;
  std::string bad;
  std::vector<std::pair<double, double>> outliers;
  for (std::size_t i = 0; i < series.columns().size(); ++i) {
    const Range& column = series.columns()[i];
    if (column.empty()) continue;
    const double at = x(nanoseconds_in(series.start() - origin) +
                        nanoseconds_in(series.column_width()) * (static_cast<double>(i) + 0.5));
    std::vector<double> inside;
    for (const std::int64_t value : {column.low, column.high}) {
      const double height = y(static_cast<double>(value));
      if (value >= allowed.low && value <= allowed.high) {
        inside.push_back(height);
      } else if (outliers.empty() || outliers.back() != std::pair(at, height)) {
        outliers.emplace_back(at, height);
        bad += fmt::format("M{:.1f} {:.1f}h0", at, height);
      }
    }
    if (inside.empty()) continue;
    // Extremes that lie far apart are two packets, with none known to lie between.
    good += inside.front() - inside.back() < 10
                ? fmt::format("M{:.1f} {:.1f}V{:.1f}", at, inside.front(), inside.back())
                : fmt::format("M{0:.1f} {1:.1f}h0M{0:.1f} {2:.1f}h0", at, inside.front(), inside.back());
  }
  if (!good.empty()) marks_ += fmt::format(R"(<path class="values" d="{}"/>)", good);
  if (!bad.empty()) marks_ += fmt::format(R"(<path class="values outside" d="{}"/>)", bad);
  // A few need pointing out; many speak for themselves.
  if (outliers.size() > 40) return;
  for (const auto& [at_x, at_y] : outliers) dot("outlier", at_x, at_y);
}

std::string Chart::axes() const {
  const double bottom = height_ - kBottom;
  std::string grid;
  std::string labels;
  for (const double tick : ticks_of(x_, 10)) {
    grid += fmt::format("M{:.1f} {}V{}", x(tick * x_.unit), kTop, bottom + 4);
    labels += fmt::format(R"(<text class="middle" x="{:.1f}" y="{}">{:.7g}</text>)", x(tick * x_.unit),
                          bottom + 16, tick);
  }
  for (const double tick : ticks_of(y_, 6)) {
    grid += fmt::format("M{} {:.1f}H{}", left_ - 4, y(tick * y_.unit), kWidth - kRight);
    labels += fmt::format(R"(<text class="end" x="{}" y="{:.1f}">{:.7g}</text>)", left_ - 7,
                          y(tick * y_.unit) + 4, tick);
  }
  return fmt::format(
      R"svg(<path class="grid" d="{}"/>{}<text class="middle" x="{}" y="{}">{}</text><text class="middle" transform="translate(11 {}) rotate(-90)">{}</text>)svg",
      grid, labels, (left_ + kWidth - kRight) / 2, height_ - 4, escaped(x_.title), (kTop + bottom) / 2,
      escaped(y_.title));
}

std::string Chart::svg(std::string_view description) const {
  return fmt::format(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}{}</svg>)", kWidth, height_,
                     escaped(description), axes(), marks_);
}

}  // namespace ancscope
