#include "compare/landmarks.hpp"

#include "core/fingerprint.hpp"

namespace ancscope {
namespace {

bool has_print(Lane items, std::uint64_t print) {
  return std::ranges::find(items, print, &LaneItem::print) != items.end();
}

// Of the values that one picture has and the next does not, in any order.
std::uint32_t print_of_replaced(Lane previous, Lane present) {
  std::uint64_t sum = 0;
  for (const LaneItem& item : previous) sum += item.idle || has_print(present, item.print) ? 0 : item.print;
  return static_cast<std::uint32_t>(sum >> 32);
}

}  // namespace

Duration usual_interval(Lane lane) {
  constexpr std::size_t kEnough = 1001;
  std::vector<Duration> steps;
  for (std::size_t i = 1; i < lane.size() && steps.size() < kEnough; ++i) {
    if (lane[i].time > lane[i - 1].time) steps.push_back(lane[i].time - lane[i - 1].time);
  }
  if (steps.empty()) return {};
  const auto middle = steps.begin() + (std::ssize(steps) - 1) / 2;
  std::ranges::nth_element(steps, middle);
  return *middle;
}

std::vector<Landmark> changes_in(Lane lane, const Coverage& coverage, Duration interval) {
  constexpr std::size_t kMostRemembered = 64;
  // A step of up to this is no pause.
  const Duration longest_step = interval * 3 / 2;
  std::vector<Landmark> landmarks;
  landmarks.reserve(lane.size());
  Lane previous;
  for (std::size_t first = 0, end = 0; first < lane.size(); first = end) {
    const Duration time = lane[first].time;
    while (end < lane.size() && lane[end].time == time) ++end;
    const Duration step = previous.empty() ? time : time - previous.front().time;
    // Straight after a gap in the capture, nobody knows when the value came.
    const bool is_timed = coverage.is_whole(time - std::min(step, longest_step), time - 1ns);
    const bool paused = step > longest_step && interval > 0ns;
    // A pause that the device made may hide a change, so only one of the same length is the same moment.
    const auto pause = static_cast<std::uint64_t>(
        paused && !previous.empty() ? round_div(step.count(), interval.count()) : 0);
    const Lane present = lane.subspan(first, std::min(end - first, kMostRemembered));
    const std::uint32_t replaces = print_of_replaced(previous, present);
    for (std::size_t i = first; i < end && is_timed; ++i) {
      const LaneItem& item = lane[i];
      if (item.idle || (!paused && has_print(previous, item.print))) continue;
      landmarks.push_back(
          {time, Fingerprint().add(item.print).add(pause).value(), static_cast<std::uint32_t>(i), replaces});
    }
    previous = present;
  }
  return landmarks;
}

std::vector<Landmark> each_in(Lane lane) {
  std::vector<Landmark> landmarks;
  for (std::uint32_t i = 0; i < lane.size(); ++i) {
    if (!lane[i].idle && !lane[i].copy) landmarks.push_back({lane[i].time, lane[i].print, i});
  }
  return landmarks;
}

}  // namespace ancscope
