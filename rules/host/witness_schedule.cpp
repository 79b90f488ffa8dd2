#include "rules/host/witness_schedule.hpp"

#include <cmath>

#include "rules/host/clock_line.hpp"
#include "rules/host/statistics.hpp"

namespace ancscope {
namespace {

using Beats = std::span<Sighting* const>;

// Fewer beats may all have been delayed.
constexpr std::size_t kFewestBeats = 6;
// In hertz: of video and metadata, and of audio.
constexpr std::int64_t kWitnessRates[] = {90'000, 48'000, 96'000, 44'100};
// As a share. It is just under half of the way from one of those rates to the next.
constexpr double kRateTolerance = 0.03;
// The rate is measured from several pairs of beats, since the host may have held some of them.
constexpr std::size_t kRatePairs = 5;
// A lag stands out from so many times the median one. A noisy host passes that with one packet in 16.
constexpr int kSuddenInMedians = 4;
// It must also be so many times the lags of the beats on either side.
constexpr int kSuddenInNeighbours = 2;
// A lag is erratic if it is this far from the one before.
constexpr Duration kErraticChange = kLeastHold / 2;
// A blackout must last for at least this part of the time in which beats are missing.
constexpr int kPartsOfMissingTime = 2;
// The more the quickest beats differ, the further the true schedule may lie beyond them. It is in doubt by so
// many times the lag of the quickest tenth, which are taken to be at least so many beats.
constexpr int kDoubtInQuickLags = 2;
constexpr double kQuickShare = 0.1;
constexpr double kFewestQuickBeats = 6;

// Video spreads the packets of one timestamp over a field. This is the time from each to the next.
double spacing_in_picture(Beats beats) {
  std::vector<double> spacings;
  const Sighting* first = nullptr;
  for (const Sighting* beat : beats) {
    if (beat->place == 0) {
      first = beat;
    } else if (first != nullptr && first->ticks == beat->ticks) {
      spacings.push_back(nanoseconds_in(beat->time - first->time) / beat->place);
    }
  }
  return spacings.empty() ? 0 : quantile(spacings, 0.5);
}

// For a beat after a gap, which begins `from_it`. It is the true first packet of its timestamp if that
// timestamp has as many packets from it on as the next one has in all.
bool opens_its_timestamp(Beats from_it) {
  const auto next_first = [&](auto after) {
    return after == from_it.end() ? after : std::find_if(after + 1, from_it.end(), [](const Sighting* beat) {
      return beat->place == 0;
    });
  };
  const auto second = next_first(from_it.begin());
  const auto third = next_first(second);
  return third != from_it.end() &&
         static_cast<std::uint16_t>((*second)->sequence - from_it.front()->sequence) >=
             static_cast<std::uint16_t>((*third)->sequence - (*second)->sequence);
}

// Those whose place in the schedule is known.
std::vector<Sighting*> placed_beats(Beats beats) {
  std::vector<Sighting*> placed;
  placed.reserve(beats.size());
  bool known = false;
  for (std::size_t i = 0; i < beats.size(); ++i) {
    if (beats[i]->place == 0) known = !beats[i]->after_gap || opens_its_timestamp(beats.subspan(i));
    if (known) placed.push_back(beats[i]);
  }
  return placed;
}

// A beat was in a backlog if the next one was stamped in under half the time that lay between their sending.
// Many such would tilt the line.
std::vector<ClockSample> without_backlog(std::span<const ClockSample> samples) {
  std::vector<ClockSample> kept;
  kept.reserve(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (i + 1 == samples.size() ||
        samples[i + 1].offset - samples[i].offset <= samples[i + 1].time - samples[i].time)
      kept.push_back(samples[i]);
  }
  return kept;
}

// `prompt` are the samples outside any backlog, so that a long stall does not become the usual thing.
void mark_timed(Beats beats, std::span<const ClockSample> prompt, const ClockLine& line) {
  std::vector<double> lags;
  lags.reserve(prompt.size());
  for (const ClockSample& sample : prompt)
    lags.push_back(nanoseconds_in(std::min(line.delay_of(sample), kLongestLag)));
  const Duration usual = nearest_duration(quantile(lags, 0.5));
  const double quick_share =
      std::clamp(kFewestQuickBeats / static_cast<double>(lags.size()), kQuickShare, 0.5);
  const Duration quick = usual > kLagTolerance ? nearest_duration(quantile(lags, quick_share)) : usual;
  for (Sighting* beat : beats) {
    beat->timed = true;
    beat->usual_lag = usual;
    beat->schedule_doubt = kDoubtInQuickLags * quick + kLagTolerance;
  }
}

// A lag is sudden if the beat before its batch and the first one that was sent after it are both much more
// prompt. A step of the clock, or a sender that has changed its delay, leaves those lagging too.
void mark_sudden(Beats beats) {
  // The lag of the beat before, and the index of the one after.
  Duration lag_before{};
  std::size_t after = 0;
  for (std::size_t i = 0; i < beats.size(); ++i) {
    Sighting& beat = *beats[i];
    if (i > 0 && beats[i - 1]->batch != beat.batch) lag_before = beats[i - 1]->lag;
    beat.erratic = i > 0 && abs(beat.lag - beats[i - 1]->lag) >= kErraticChange;
    if (beat.lag < kLeastHold + kSuddenInMedians * beat.usual_lag) continue;
    after = std::max(after, i + 1);
    while (after < beats.size() && beats[after]->due() <= beat.time) ++after;
    // After a long step, none may be due so late. The last one then stands in, unless it is of the same
    // batch.
    const Sighting& next = *beats[std::min(after, beats.size() - 1)];
    const Duration lag_after = after < beats.size() || next.batch != beat.batch ? next.lag : 0ns;
    beat.sudden = beat.lag / kSuddenInNeighbours >= std::max(lag_before, lag_after);
  }
}

// `sent_at` gives a beat's time by its timestamp, and `line` ties that to the capture clock.
void find_missed(Beats beats, const auto& sent_at, const ClockLine& line, std::vector<MissedBeats>& missed) {
  // Many captures keep only a few packets of each picture, so of video only the first counts.
  std::vector<const Sighting*> firsts;
  std::ranges::copy_if(beats, std::back_inserter(firsts),
                       [](const Sighting* beat) { return beat->place == 0 || beat->of_stream; });
  const auto step_to = [&](std::size_t i) { return sent_at(*firsts[i]) - sent_at(*firsts[i - 1]); };
  Duration shortest_step = kLatestTime;
  for (std::size_t i = 1; i < firsts.size(); ++i) shortest_step = std::min(shortest_step, abs(step_to(i)));
  for (std::size_t i = 1; i < firsts.size(); ++i) {
    const Sighting& beat = *firsts[i];
    // With a beat missing, the step is nearer to two of the shortest than to one.
    if (!beat.after_gap || step_to(i) <= shortest_step + shortest_step / 2) continue;
    const Duration middle = sent_at(beat) - step_to(i) / 2;
    const CaptureTime roughly{middle - line.offset};
    // The host may have stamped other packets a little into that time.
    const Duration missing = (step_to(i) - 2 * shortest_step) / kPartsOfMissingTime;
    missed.push_back({CaptureTime{middle - line.offset_at(roughly)}, beat.sender, step_to(i), missing});
  }
}

}  // namespace

std::int64_t clock_rate_of(Beats beats) {
  // The later packets of a picture have the timestamp of its first, and of a batch the last waited least.
  std::vector<const Sighting*> firsts;
  for (const Sighting* beat : beats) {
    if (beat->place != 0) continue;
    if (!firsts.empty() && abs(beat->time - firsts.back()->time) <= kLeastHold) firsts.pop_back();
    firsts.push_back(beat);
  }
  if (beats.size() < kFewestBeats || firsts.size() < 2) return 0;
  std::vector<double> rates;
  const std::size_t half = firsts.size() / 2;
  for (std::size_t pair = 0; pair < kRatePairs; ++pair) {
    const Sighting& from = *firsts[pair * half / kRatePairs];
    const Sighting& to = *firsts[pair * half / kRatePairs + half];
    const double seconds = nanoseconds_in(to.time - from.time) / 1e9;
    if (seconds > 0) rates.push_back(static_cast<double>(to.ticks - from.ticks) / seconds);
  }
  const double measured = rates.empty() ? 0 : quantile(rates, 0.5);
  for (const std::int64_t hertz : kWitnessRates) {
    if (std::abs(measured / static_cast<double>(hertz) - 1) < kRateTolerance) return hertz;
  }
  return 0;
}

void time_beats(Beats beats, std::int64_t hertz, std::vector<MissedBeats>& missed) {
  const std::vector<Sighting*> placed = placed_beats(beats);
  if (placed.size() < kFewestBeats) return;
  const double tick = 1e9 / static_cast<double>(hertz);
  const double spacing = spacing_in_picture(placed);
  const Sighting& first = *placed.front();
  const auto sent_at = [&](const Sighting& beat) {
    return first.time.time_since_epoch() +
           nearest_duration(static_cast<double>(beat.ticks - first.ticks) * tick + beat.place * spacing);
  };
  std::vector<ClockSample> samples;
  samples.reserve(placed.size());
  for (const Sighting* beat : placed)
    samples.push_back({beat->frame, beat->time, sent_at(*beat) - beat->time.time_since_epoch()});
  const std::vector<ClockSample> prompt = without_backlog(samples);
  const ClockLine line = line_above(samples, closest_slope(prompt));
  for (std::size_t i = 0; i < placed.size(); ++i)
    placed[i]->lag = std::min(line.delay_of(samples[i]), kLongestLag);
  mark_timed(placed, prompt, line);
  mark_sudden(placed);
  if (std::ranges::any_of(beats, [](const Sighting* beat) { return beat->after_gap; }))
    find_missed(beats, sent_at, line, missed);
}

}  // namespace ancscope
