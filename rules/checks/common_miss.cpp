#include "rules/checks/common_miss.hpp"

#include "rules/context/devices.hpp"

namespace ancscope {
namespace {

// Senders that are on time mostly send within this of one another.
constexpr Duration kCommonMiss = 2ms;
// Those that are seconds off have no margins, and are compared by their delays. These differ by up to a few
// frames.
constexpr Duration kCommonFarMiss = 100ms;
// It takes so many to blame the clock.
constexpr std::size_t kFewestToMiss = 2;
// A stream misses its windows if one in so many packets does. The clock may have been right for a while.
constexpr std::uint64_t kPacketsPerMiss = 20;

// The streams at one capture point that are judged by the presumed clock.
struct Misses {
  std::set<IpAddress> senders;
  // The margin of each stream that misses on that side, and its sender.
  std::multimap<Duration, IpAddress> late;
  std::multimap<Duration, IpAddress> early;
  // The delay of each that is over a second off.
  std::multimap<Duration, IpAddress> far;

  void add(const IpAddress& sender, const WindowCheck& windows) {
    const Timing& timing = windows.timing();
    senders.insert(sender);
    if (timing.judged == 0) far.emplace(windows.far_delays().low, sender);
    if (timing.margin.empty()) return;
    if (timing.margin.high < 0) {
      late.emplace(timing.margin.high, sender);
    } else if (kPacketsPerMiss * windows.late() >= timing.judged) {
      late.emplace(timing.margin.low, sender);
    } else if (kPacketsPerMiss * windows.early() >= timing.judged) {
      early.emplace(timing.margin.high, sender);
    }
  }
};

// The most senders whose margins lie within `common`.
std::size_t most_in_common(const std::multimap<Duration, IpAddress>& margins, Duration common) {
  std::map<IpAddress, std::size_t> streams_of;
  std::size_t most = 0;
  auto lowest = margins.begin();
  for (const auto& [margin, sender] : margins) {
    ++streams_of[sender];
    for (; margin - lowest->first > common; ++lowest) {
      if (--streams_of[lowest->second] == 0) streams_of.erase(lowest->second);
    }
    most = std::max(most, streams_of.size());
  }
  return most;
}

}  // namespace

Clocks::Refutations refute_by_common_miss(const CaptureSummary& capture, const std::vector<LegGroup>& legs,
                                          const Replays& replays) {
  const std::vector<IpAddress> devices = devices_of(capture, legs);
  std::map<PointId, Misses> by_point;
  for (const StreamSummary& stream : capture.streams) {
    const StreamReplay& replay = *replays[stream.id];
    if (replay.clock().summary.presumed && replay.windows().had_clock())
      by_point[stream.life.first.point].add(devices[stream.id], replay.windows());
  }
  Clocks::Refutations refuted;
  for (const auto& [point, misses] : by_point) {
    const std::pair<std::size_t, const char*> sides[] = {{most_in_common(misses.late, kCommonMiss), "late"},
                                                         {most_in_common(misses.early, kCommonMiss), "early"},
                                                         {most_in_common(misses.far, kCommonFarMiss), "off"}};
    const auto [missing, side] = std::ranges::max(sides, {}, [](const auto& each) { return each.first; });
    const std::size_t all = misses.senders.size();
    if (missing < kFewestToMiss || 2 * missing <= all) continue;
    refuted[point] =
        fmt::format("{} senders are {} by about the same, so the capture clock is probably not on TAI",
                    missing < all ? "most"
                    : all == 2    ? "both"
                                  : "all",
                    side);
  }
  return refuted;
}

}  // namespace ancscope
