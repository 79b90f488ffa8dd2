#include "rules/host/stall_finder.hpp"

#include <map>
#include <set>
#include <utility>

#include "rules/host/host_delay.hpp"

namespace ancscope {
namespace {

// It takes so many independent senders to show that the cause is not a sender.
constexpr std::size_t kFewestSenders = 2;
// The longer a stall was, the more the host has to do, and it may pause between one receive queue and the
// next. A pause of up to this part of the stall does not end the batch.
constexpr int kPartsOfStallInPause = 100;

// A capture point knows only which packets were stamped back to back. This mends its batches by the
// schedules. It joins those that follow while the host is still catching up, and ends one where packets come
// on schedule, as those of video do all through a picture.
void regroup_batches(std::span<Sighting> sightings) {
  CaptureTime as_stamped;
  CaptureTime start;
  // Of the batch in hand.
  Duration longest_hold{};
  Duration longest_pause{};
  for (std::size_t i = 0; i < sightings.size(); ++i) {
    Sighting& sighting = sightings[i];
    const bool back_to_back = std::exchange(as_stamped, sighting.batch) == sighting.batch && i > 0;
    const bool was_waiting = sighting.timed ? sighting.due() < start - kBackToBack : sighting.of_stream;
    const bool joins = !back_to_back && was_waiting && longest_pause > kBackToBack &&
                       abs(sighting.time - sightings[i - 1].time) <= longest_pause;
    const Duration time_to_catch_up = longest_hold > 0ns ? catch_up_after(longest_hold) : kLeastHold;
    const bool on_schedule = sighting.timed && !was_waiting && sighting.lag < kLeastHold + sighting.usual_lag;
    const bool ends = back_to_back && on_schedule && sighting.time - start > time_to_catch_up;
    if (ends || (!back_to_back && !joins)) {
      start = ends ? sighting.time : sighting.batch;
      longest_hold = longest_pause = 0ns;
    }
    sighting.batch = start;
    const Duration hold = sighting.timed ? start - sighting.due() : 0ns;
    if (hold >= kLeastHold) longest_hold = std::max(longest_hold, hold);
    if (sighting.sudden) longest_pause = std::max(longest_pause, hold / kPartsOfStallInPause);
  }
}

// `caught_up` is a time up to which the host had stamped all that had come, before this batch.
void mark_held(Sighting& sighting, CaptureTime caught_up, CaptureTime silent_since, Duration least) {
  if (!sighting.timed || sighting.batch - sighting.due() < least) return;
  sighting.overtaken = caught_up > sighting.due() + sighting.usual_lag;
  sighting.held = !sighting.overtaken;
  sighting.held_in_silence = sighting.held && silent_since <= sighting.due() + kBackToBack;
}

// Of the held packets that `counts` accepts, if they are of enough senders.
std::optional<Interruption> hold_in(std::span<const Sighting> batch, const auto& counts) {
  std::set<SenderId> senders;
  Duration length{};
  for (const Sighting& sighting : batch) {
    if (!sighting.held || !counts(sighting)) continue;
    senders.insert(sighting.sender);
    length = std::max(length, sighting.batch - sighting.due());
  }
  if (senders.size() < kFewestSenders) return {};
  return Interruption{batch.front().frame, batch.front().batch, length,
                      static_cast<std::uint32_t>(senders.size())};
}

void weigh_batch(std::span<Sighting> batch, SharedHolds& found) {
  const auto shared = hold_in(batch, [](const Sighting&) { return true; });
  if (!shared) return;
  found.batches.push_back(*shared);
  const auto stall = hold_in(batch, [](const Sighting& sighting) { return sighting.sudden; });
  if (stall) found.stalls.push_back(*stall);
  for (Sighting& sighting : batch) {
    sighting.held_with_another = sighting.held;
    sighting.in_stall = stall.has_value();
  }
}

// The silence in which beats were lost, by the index of the sighting that ends it. A slow host may still have
// been stamping earlier packets when they were due, so one as long as their gap counts even if it begins a
// little later.
std::optional<std::size_t> silence_of(const MissedBeats& beats, std::span<const Sighting* const> by_time) {
  const auto after = [&](CaptureTime time) {
    return static_cast<std::size_t>(std::ranges::upper_bound(by_time, time, {}, &Sighting::time) -
                                    by_time.begin());
  };
  const std::size_t own = after(beats.middle);
  if (own == 0 || own == by_time.size()) return {};
  const std::size_t later = after(beats.middle + kTimeSlice);
  const auto length = [&](std::size_t end) { return by_time[end]->time - by_time[end - 1]->time; };
  if (later < by_time.size() && length(later) >= beats.gap) return later;
  // A witness that went on among the missing beats shows that the capture did not lose them.
  return length(own) + kBackToBack >= beats.missing ? std::optional(own) : std::nullopt;
}

}  // namespace

std::size_t end_of_batch(std::span<const Sighting> sightings, std::size_t first) {
  std::size_t end = first + 1;
  while (end < sightings.size() && sightings[end].batch == sightings[first].batch) ++end;
  return end;
}

SharedHolds find_stalls(std::span<Sighting> sightings, Duration least) {
  regroup_batches(sightings);
  SharedHolds found;
  CaptureTime caught_up = CaptureTime::min();
  for (std::size_t first = 0; first < sightings.size();) {
    const auto batch = sightings.subspan(first, end_of_batch(sightings, first) - first);
    const CaptureTime silent_since = first > 0 ? sightings[first - 1].time : CaptureTime::min();
    first += batch.size();
    std::size_t held = 0;
    for (Sighting& sighting : batch) {
      mark_held(sighting, caught_up, silent_since, least);
      held += sighting.held ? 1U : 0U;
    }
    if (held >= kFewestSenders) weigh_batch(batch, found);
    // The clock may have been set back.
    caught_up = std::min(caught_up, batch.front().time);
    for (const Sighting& sighting : batch) {
      if (sighting.timed) caught_up = std::max(caught_up, sighting.surely_after());
    }
  }
  return found;
}

std::vector<Interruption> find_blackouts(std::span<const Sighting> sightings,
                                         std::span<const MissedBeats> missed) {
  if (missed.size() < kFewestSenders) return {};
  std::vector<const Sighting*> by_time;
  by_time.reserve(sightings.size());
  for (const Sighting& sighting : sightings) by_time.push_back(&sighting);
  std::ranges::stable_sort(by_time, {}, &Sighting::time);
  // Who misses beats in each silence, by the index of the sighting that ends it.
  std::map<std::size_t, std::set<SenderId>> silences;
  for (const MissedBeats& beats : missed) {
    if (const auto end = silence_of(beats, by_time)) silences[*end].insert(beats.sender);
  }
  std::vector<Interruption> blackouts;
  for (const auto& [index, senders] : silences) {
    if (senders.size() < kFewestSenders) continue;
    const Sighting& next = *by_time[index];
    blackouts.push_back({next.frame, next.time, next.time - by_time[index - 1]->time,
                         static_cast<std::uint32_t>(senders.size())});
  }
  return blackouts;
}

}  // namespace ancscope
