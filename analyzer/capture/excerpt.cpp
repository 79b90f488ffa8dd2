#include "analyzer/capture/excerpt.hpp"

#include <fmt/format.h>

#include "analyzer/capture/excerpt_host.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

// By RecordingFault::Kind.
constexpr std::string_view kFaultNames[] = {"cut",   "unread",  "corrupt",      "out-of-order",
                                            "empty", "dropped", "hides-streams"};

// 0 if it is none.
std::int64_t number_in(std::string_view cell, std::int64_t largest) {
  return parse_decimal(cell, largest).value_or(0);
}

PointFacts parse_point(const std::vector<std::string_view>& cells) {
  constexpr Duration kCoarsest = 1s;
  PointFacts point{static_cast<std::uint32_t>(number_in(cells[1], Excerpt::kMostRecorders - 1)),
                   static_cast<std::uint32_t>(number_in(cells[2], UINT32_MAX))};
  for (const TimeSource source :
       {TimeSource::arista, TimeSource::metamako, TimeSource::exablaze, TimeSource::erspan}) {
    if (cells[3] == to_text(source)) point.time_source = source;
  }
  point.frames = static_cast<std::uint64_t>(number_in(cells[4], std::int64_t{1} << 56));
  point.stalled = Duration{number_in(cells[5], kLatestTime.count())};
  point.coarseness = {Duration{number_in(cells[6], kCoarsest.count())},
                      Duration{number_in(cells[7], kCoarsest.count())}, cells[8] == "1"};
  return point;
}

}  // namespace

std::vector<std::string> excerpt_lines(const Excerpt& excerpt) {
  std::vector<std::string> lines = {"excerpt\t1"};
  for (const PointFacts& point : excerpt.points) {
    lines.push_back(fmt::format("point\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{:d}", point.recorder, point.interface,
                                to_text(point.time_source), point.frames, point.stalled.count(),
                                point.coarseness.before.count(), point.coarseness.after.count(),
                                point.coarseness.proven));
    if (point.host) append_host_lines(*point.host, lines);
  }
  for (const RecordingFault& fault : excerpt.faults) {
    lines.push_back(fmt::format("{}\t{}\t{}\t{}\t{}", kFaultNames[static_cast<std::size_t>(fault.kind)],
                                fault.recorder,
                                fault.kind == RecordingFault::Kind::dropped ? fault.number : 0,
                                printable(fault.file), printable(fault.cause)));
  }
  return lines;
}

Excerpt parse_excerpt(const std::vector<std::string>& lines) {
  Excerpt excerpt;
  // Of the last point.
  std::shared_ptr<HostFacts> host;
  for (const std::string& line : lines) {
    const auto cells = split(line, '\t');
    if (cells.size() >= 9 && cells[0] == "point") {
      excerpt.points.push_back(parse_point(cells));
      host = std::make_shared<HostFacts>();
    }
    if (host && parse_host_line(cells, *host)) excerpt.points.back().host = host;
    const auto* name = cells.size() >= 5 ? std::ranges::find(kFaultNames, cells[0]) : std::end(kFaultNames);
    if (name == std::end(kFaultNames)) continue;
    excerpt.faults.push_back({static_cast<RecordingFault::Kind>(name - kFaultNames), std::string(cells[3]),
                              std::string(cells[4]),
                              static_cast<std::uint32_t>(number_in(cells[1], Excerpt::kMostRecorders - 1)),
                              static_cast<std::uint64_t>(number_in(cells[2], std::int64_t{1} << 56))});
  }
  return excerpt;
}

}  // namespace ancscope
