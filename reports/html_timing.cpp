#include "reports/html_timing.hpp"

#include "reports/chart.hpp"
#include "reports/html_parts.hpp"

namespace ancscope {
namespace {

// On each side of what a strip shows, as a share of that. It leaves room for labels on a phone.
constexpr double kRoomForLabels = 0.36;
// A close-up is drawn if it magnifies by at least this.
constexpr int kLeastCloseUp = 3;
// In per cent of a strip. A narrower stretch has no room for its name.
constexpr double kNarrowestNamed = 20;
// In per cent. One packet among millions must still show.
constexpr double kLowestBar = 16;
// Packets within so many drains of the one that overflows the bucket are drawn as its burst.
constexpr int kDrainsOfBurst = 8;
// The places of the bucket that are drawn, below its brim and above it.
constexpr std::int64_t kPlacesBelowBrim = 8, kPlacesAboveBrim = 12;

// A stretch of time from left to right, with arrivals standing on it.
class Strip {
 public:
  // The scale counts from `zero`.
  Strip(Duration from, Duration to, Duration zero) : zero_(zero) {
    const double room = std::max(nanoseconds_in(to - from), 1000.0) * kRoomForLabels;
    low_ = nanoseconds_in(from - zero) - room;
    high_ = nanoseconds_in(to - zero) + room;
  }

  // `name` stands above it.
  void shade(std::string_view style, Duration from, Duration to, std::string_view name) {
    const double left = place(from), width = place(to) - left;
    if (width > 0)
      marks_ += fmt::format(R"(<i class="{}" style="left:{:.2f}%;width:{:.2f}%"></i>)", style, left, width);
    if (width >= kNarrowestNamed)
      names_ +=
          fmt::format(R"(<span style="left:{:.2f}%;width:{:.2f}%">{}</span>)", left, width, escaped(name));
  }

  // A line with its name to the left of it or to the right, if it is within the strip.
  void opening(Duration at, std::string_view name) {
    if (shows(at))
      marks_ += fmt::format(R"(<b class="opens" style="width:{:.2f}%">{}</b>)", place(at), escaped(name));
  }
  void deadline(Duration at, std::string_view name) {
    if (shows(at))
      marks_ +=
          fmt::format(R"(<b class="closes" style="width:{:.2f}%">{}</b>)", 100 - place(at), escaped(name));
  }

  // `height` is from 0 to 1.
  void arrivals(Duration from, Duration to, double height, bool at_fault) {
    marks_ += fmt::format(R"(<i class="came{}" style="left:{:.2f}%;width:{:.2f}%;height:{:.0f}%"></i>)",
                          at_fault ? " astray" : "", place(from), place(to) - place(from),
                          kLowestBar + height * (60 - kLowestBar));
  }

  // An arrow from below. Its text runs towards the middle.
  void point(Duration at, std::string_view text) {
    const double left = place(at);
    pointer_ = left > 50 ? fmt::format(R"(<p class="leftward" style="margin-right:{:.2f}%">{}</p>)",
                                       100 - left, escaped(text))
                         : fmt::format(R"(<p style="margin-left:{:.2f}%">{}</p>)", left, escaped(text));
  }

  // `description` is for those who cannot see it.
  std::string html(std::string_view scale_name, std::string_view description) const {
    Axis axis = Axis::of_time(low_, high_, scale_name);
    // The text around it gives a tenth of a millisecond as such.
    if (const double size = std::max(-low_, high_); size >= 1e5 && axis.unit < 1e6)
      axis = {low_, high_, fmt::format("{} (ms)", scale_name), 1e6};
    std::string ticks;
    for (const double tick : ticks_of(axis, 6)) {
      const double left = 100 * (tick * axis.unit - low_) / (high_ - low_);
      if (left > 4 && left < 96) ticks += fmt::format(R"(<u style="left:{:.2f}%">{:.7g}</u>)", left, tick);
    }
    return fmt::format(
        R"(<div class="strip" role="img" aria-label="{}"><small>{}</small><div class="names">{}</div>)"
        R"(<div class="ground">{}</div><div class="ticks">{}</div>{}</div>)",
        escaped(description), escaped(axis.title), names_, marks_, ticks, pointer_);
  }

 private:
  double place(Duration time) const {
    return std::clamp(100 * (nanoseconds_in(time - zero_) - low_) / (high_ - low_), 0.0, 100.0);
  }
  bool shows(Duration time) const { return place(time) > 0 && place(time) < 100; }

  Duration zero_;
  double low_ = 0;
  double high_ = 0;
  std::string names_;
  std::string marks_;
  std::string pointer_;
};

// Times count from the deadline, so they are the margins with the other sign.
void draw_window(Strip& strip, const Timing& timing, bool convicts) {
  constexpr Duration kFarAway = 24h;
  const Duration opens = -timing.frame_period;
  strip.shade("barred", -kFarAway, opens, "Too early");
  strip.shade("allowed", opens, 0ns, "On time");
  strip.shade("barred", 0ns, kFarAway, "Too late");
  strip.opening(opens, "Window opens");
  strip.deadline(0ns, "Deadline");
  const Histogram& histogram = timing.histogram;
  const Range& range = histogram.range();
  const std::int64_t width = histogram.bin_width(), first = floor_div(range.low, width) * width;
  const auto count_of = [&](std::int64_t bin) { return histogram.count_at(std::max(bin, range.low)); };
  std::uint64_t tallest = 1;
  for (std::int64_t bin = first; bin <= range.high; bin += width) tallest = std::max(tallest, count_of(bin));
  for (std::int64_t bin = first; bin <= range.high; bin += width) {
    if (count_of(bin) == 0) continue;
    Duration from{-std::min(bin + width, range.high)}, to{-std::max(bin, range.low)};
    // The deadline is always the edge of a bin, but the opening may cut one.
    const bool early = to < opens || (from < opens && bin + width > range.high);
    if (early) to = std::min(to, opens);
    strip.arrivals(from, to, static_cast<double>(count_of(bin)) / static_cast<double>(tallest),
                   convicts && (bin < 0 || early));
  }
}

}  // namespace

std::string window_html(const StreamResult& stream, const Finding* finding) {
  const Timing& timing = stream.timing;
  const Range& margins = timing.histogram.range();
  if (timing.judged == 0 || margins.empty() || timing.frame_period == 0ns) return {};
  const Duration opens = -timing.frame_period, earliest{-margins.high}, latest{-margins.low};
  const bool early = finding != nullptr ? finding->rule == Rule::timing_early : opens - earliest > latest;
  const Duration edge = early ? opens : 0ns, worst = early ? earliest : latest;
  if (finding != nullptr && (early ? worst >= edge : worst <= edge)) return {};
  const std::string_view edge_name = early ? "the window opened" : "the deadline";
  const std::string worst_text =
      fmt::format("The {} packet came {} {} {}", early ? "earliest" : "latest", rough_text(abs(worst - edge)),
                  worst < edge ? "before" : "after", edge_name);

  const Duration from = std::min(earliest, opens), to = std::max(latest, 0ns);
  const Duration near_from = std::min(earliest, edge), near_to = std::max(latest, edge);
  const bool has_close_up = (near_to - near_from) * kLeastCloseUp <= to - from;
  Strip whole(from, to, 0ns);
  draw_window(whole, timing, finding != nullptr);
  whole.point(worst, has_close_up ? "See the close-up below" : worst_text);
  std::string html = whole.html("Time from the deadline", "The window, with the arrivals. " + worst_text);
  if (has_close_up) {
    Strip close_up(near_from, near_to, edge);
    draw_window(close_up, timing, finding != nullptr);
    close_up.point(worst, worst_text);
    html += close_up.html(early ? "Close-up: time from the opening" : "Close-up: time from the deadline",
                          "A close-up. " + worst_text);
  }
  const std::string outcome =
      finding != nullptr
          ? fmt::format("{} of the {} to {} came too {}.", finding->count, counted(stream.packets, "packet"),
                        to_text(stream.flow.destination.address), early ? "early" : "late")
          : fmt::format(
                "The capture's own times are too uncertain to tell on which side of the line {} came.",
                counted(timing.undecided, "packet"));
  return html::figure(
      "window", "When the packets came",
      fmt::format("Each packet must arrive within a window, which opens one frame ({}) before its deadline. "
                  "Here all the windows are laid over one another, and a taller bar is more packets. {}",
                  rough_text(timing.frame_period), outcome),
      html);
}

std::string silence_html(const Exhibit& exhibit, Duration limit) {
  if (exhibit.before.empty()) return {};
  // More would leave the silence too little of the strip.
  constexpr std::size_t kEachSide = 3;
  const PacketHeading& own = exhibit.packet.heading;
  const CaptureTime start = exhibit.before.back().time;
  const Duration silence = own.time - start;
  if (silence <= 0ns) return {};
  std::vector<Duration> others;
  for (const PacketHeading& packet :
       std::span(exhibit.before).last(std::min(exhibit.before.size(), kEachSide)))
    others.push_back(packet.time - start);
  for (const PacketHeading& packet :
       std::span(exhibit.after).first(std::min(exhibit.after.size(), kEachSide)))
    others.push_back(packet.time - start);
  std::erase_if(others, [&](Duration time) { return time < -silence / 2 || time > silence + silence / 2; });
  Strip strip(std::ranges::min(others), std::max(std::ranges::max(others), silence), 0ns);
  const bool has_limit = limit > 0ns && limit < silence;
  if (has_limit) {
    strip.shade("allowed", 0ns, limit, "Allowed");
    strip.deadline(limit, "Limit");
  }
  strip.shade("barred", has_limit ? limit : 0ns, silence, has_limit ? "Too long" : "No packet");
  for (const Duration time : others) strip.arrivals(time, time, 1, false);
  strip.arrivals(silence, silence, 1, true);
  const std::string text = fmt::format(
      "Packet {} came {} after the one before", own.frame,
      has_limit && rough_text(silence) == rough_text(limit) ? to_text(silence) : rough_text(silence));
  strip.point(silence, text);
  return html::figure(
      "silence", "The silence in the stream",
      "Each bar is one packet." +
          (limit > 0ns
               ? fmt::format(" A sender must send a packet at least every {}, even if it has nothing to say.",
                             rough_text(limit))
               : ""),
      strip.html(fmt::format("Time from packet {}", exhibit.before.back().frame), text));
}

std::string bucket_html(const BucketSummary& bucket, const Exhibit* exhibit) {
  if (bucket.c_peak == 0) return {};
  const std::int64_t first = std::max<std::int64_t>(bucket.c_max - kPlacesBelowBrim + 1, 1);
  const std::int64_t last = std::min(bucket.c_peak, bucket.c_max + kPlacesAboveBrim);
  std::string inside = first > 1 ? "… " : "", over;
  for (std::int64_t place = first; place <= std::max(last, bucket.c_max); ++place)
    (place <= bucket.c_max ? inside : over) +=
        place <= bucket.c_peak ? fmt::format("<i>{}</i>", place) : "<i class=\"free\"></i>";
  if (last < bucket.c_peak) over += fmt::format(" … <i>{}</i>", bucket.c_peak);
  std::string html =
      fmt::format("<div class=\"pail\"><div><p>{}</p>The bucket holds {}</div>", inside, bucket.c_max);
  if (!over.empty())
    html += fmt::format("<div class=\"over\"><p>{}</p>{} too many at its fullest</div>", over,
                        bucket.c_peak - bucket.c_max);
  html += "</div>\n";
  if (exhibit != nullptr) {
    const PacketHeading& own = exhibit->packet.heading;
    std::vector<Duration> burst;
    for (const auto* side : {&exhibit->before, &exhibit->after}) {
      for (const PacketHeading& packet : *side) {
        if (abs(packet.time - own.time) <= kDrainsOfBurst * bucket.t_drain)
          burst.push_back(packet.time - own.time);
      }
    }
    burst.push_back(0ns);
    const Duration start = std::ranges::min(burst);
    const auto came = std::ranges::count_if(burst, [](Duration time) { return time <= 0ns; });
    Strip strip(start, std::max(std::ranges::max(burst), start + bucket.t_drain), start);
    strip.shade("allowed", start, start + bucket.t_drain, "Time to drain one");
    for (std::size_t i = 0; i < burst.size(); ++i)
      strip.arrivals(burst[i], burst[i], 1, i + 1 == burst.size());
    const std::string text = came < 2 ? fmt::format("Packet {} overflowed it", own.frame)
                                      : fmt::format("Packet {} overflowed it, as the last of {} within {}",
                                                    own.frame, came, rough_text(-start));
    strip.point(0ns, text);
    html += strip.html("Each bar is one packet. Time from the first", text);
  }
  return html::figure(
      "bucket", "How the packets bunched",
      fmt::format("ST 2110-41 pictures a receiver as a leaky bucket. Each packet goes in as it arrives, one "
                  "drains out every {}, and the bucket must never hold more than {}.",
                  rough_text(bucket.t_drain), bucket.c_max),
      html);
}

}  // namespace ancscope
