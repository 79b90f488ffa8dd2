#include "rules/host/witness_summary.hpp"

#include <set>
#include <utility>

#include "rules/host/host_delay.hpp"

namespace ancscope {
namespace {

// A sender with fewer beats than this is no second opinion.
constexpr std::uint64_t kFewestForOpinion = 16;
// Of many flows, one may miss every hiccup by luck. It must be this much steadier than the middle one, by
// surprise_of(), to show that the others' delays are their senders' own.
constexpr double kSteadierBeyondLuck = 30;
// A flow with fewer beats than this shows the host poorly, and is used only where no flow has twice as many.
constexpr std::uint64_t kBeatsToShowHost = 100;

// A host stamps in batches if at least this share of a flow's beats are held, and this share of those are
// batched. Senders that jitter by themselves meet like that far less often.
constexpr double kHeldOften = 0.25;
constexpr double kMostlyBatched = 0.5;

// A host keeps its packets in order if so many beats were held together with another sender's, and so many
// times as many as were overtaken. With two receive queues, the two would be about as common.
constexpr std::uint64_t kFewestHeldTogether = 64;
constexpr std::uint64_t kTogetherPerOvertaken = 10;

bool show_one_queue(std::span<const WitnessSummary* const> witnesses) {
  std::uint64_t together = 0;
  std::uint64_t overtaken = 0;
  for (const WitnessSummary* witness : witnesses) {
    together += witness->held_with_another;
    overtaken += witness->overtaken;
  }
  return together >= kFewestHeldTogether && together >= kTogetherPerOvertaken * overtaken;
}

bool shows_batches(const WitnessSummary* witness) {
  return witness->held >= kFewestForOpinion &&
         Share{witness->held, witness->delays.samples}.value() >= kHeldOften &&
         Share{witness->batched, witness->held}.value() >= kMostlyBatched;
}

// The mean height of its lags on the ladder.
double unsteadiness(const WitnessSummary* witness) {
  const DelayProfile& delays = witness->delays;
  double sum = 0;
  for (std::size_t i = 0; i < DelayProfile::kRungs; ++i) sum += share_above(delays, i).value();
  return sum;
}

bool is_surely_steadier(const DelayProfile& one, const DelayProfile& other) {
  for (std::size_t i = 0; i < DelayProfile::kRungs; ++i) {
    const Share own = share_above(one, i);
    const Share others = share_above(other, i);
    if (own.value() < others.value() && surprise_of(own, others) > kSteadierBeyondLuck) return true;
  }
  return false;
}

// For these two, `witnesses` are in order, the steadiest first.
const WitnessSummary& steadiest_of(std::span<const WitnessSummary* const> witnesses) {
  const std::size_t middle = (witnesses.size() - 1) / 2;
  const WitnessSummary* steadiest = witnesses[middle];
  for (std::size_t i = middle; i-- > 0;) {
    if (is_surely_steadier(witnesses[i]->delays, steadiest->delays)) steadiest = witnesses[i];
  }
  return *steadiest;
}

DelayProfile steadier_half_of(std::span<const WitnessSummary* const> witnesses) {
  const double median = unsteadiness(witnesses[(witnesses.size() - 1) / 2]);
  DelayProfile sum;
  for (const WitnessSummary* witness : witnesses) {
    if (unsteadiness(witness) > median) break;
    sum.samples += witness->delays.samples;
    for (std::size_t i = 0; i < DelayProfile::kRungs; ++i) sum.above[i] += witness->delays.above[i];
  }
  return sum;
}

}  // namespace

void WitnessSummary::add(std::span<Sighting* const> beats) {
  std::vector<double> outside_stalls;
  outside_stalls.reserve(beats.size());
  const Sighting* quickest = nullptr;
  CaptureTime batch;
  for (const Sighting* beat : beats) {
    if (!beat->timed) continue;
    const Duration delay = std::max(beat->lag - kLagTolerance, 0ns);
    count_delay(delay, delays);
    if (!beat->in_stall) outside_stalls.push_back(nanoseconds_in(delay));
    const bool routinely_held = beat->held && beat->erratic && !beat->sudden;
    held += routinely_held ? 1U : 0U;
    batched += routinely_held && beat->held_with_another && beat->held_in_silence ? 1U : 0U;
    const bool in_new_batch = std::exchange(batch, beat->batch) != beat->batch;
    held_with_another += beat->held_with_another && in_new_batch ? 1U : 0U;
    overtaken += beat->overtaken ? 1U : 0U;
    if (beat->place == 0 && (quickest == nullptr || beat->lag < quickest->lag)) quickest = beat;
  }
  if (!outside_stalls.empty()) weigh_delays(outside_stalls, delays);
  if (quickest != nullptr && !beats.back()->of_stream)
    time = TimeOfSender{source, quickest->due(), static_cast<std::uint32_t>(quickest->ticks), hertz};
}

HostFacts sum_up_witnesses(std::vector<const WitnessSummary*> witnesses, const Senders& senders) {
  HostFacts facts;
  std::set<std::pair<IpAddress, std::int64_t>> told;
  for (const WitnessSummary* witness : witnesses) {
    const IpAddress device = senders.device_of(witness->source);
    if (witness->time && told.size() < HostFacts::kMostTimes && told.emplace(device, witness->hertz).second)
      facts.times.emplace_back(*witness->time).sender = device;
  }

  std::erase_if(witnesses,
                [](const WitnessSummary* witness) { return witness->delays.samples < kFewestForOpinion; });
  const auto is_of_another = [&](const WitnessSummary* witness) {
    return senders.device_of(witness->address_id) != senders.device_of(witnesses.front()->address_id);
  };
  if (std::ranges::none_of(witnesses, is_of_another)) return facts;
  const std::vector<const WitnessSummary*> all_heard = witnesses;
  const auto beats = [](const WitnessSummary* witness) { return witness->delays.samples; };
  const std::uint64_t enough = std::min(kBeatsToShowHost, beats(std::ranges::max(witnesses, {}, beats)) / 2);
  std::erase_if(witnesses, [&](const WitnessSummary* witness) { return beats(witness) < enough; });
  std::ranges::stable_sort(witnesses, {}, unsteadiness);
  facts.stamps_in_batches = std::ranges::any_of(witnesses, shows_batches);
  facts.keeps_order = show_one_queue(witnesses);
  const WitnessSummary& steadiest = steadiest_of(witnesses);
  facts.steadiest = steadiest.delays;
  // A precise sender that is late now and then may be the steadiest, and must not excuse itself.
  const auto hiccups_too = [&](const WitnessSummary* other) {
    return senders.device_of(other->address_id) != senders.device_of(steadiest.address_id) &&
           other->delays.allowance >= kTimeSlice;
  };
  if (std::ranges::none_of(all_heard, hiccups_too)) facts.steadiest.slow = 0;
  facts.steadier_half = steadier_half_of(witnesses);
  return facts;
}

}  // namespace ancscope
