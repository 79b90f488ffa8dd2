// What each witness has shown over the whole capture, and what those of one capture point show together.
#pragma once

#include <span>

#include "rules/host/capture_point.hpp"
#include "rules/host/senders.hpp"
#include "rules/host_facts.hpp"

namespace ancscope {

struct WitnessSummary {
  IpAddress source;
  SenderId address_id = 0;
  PointId point = 0;
  bool is_ptp = false;
  // Of its timestamps, or 0 while it has shown no usual rate.
  std::int64_t hertz = 0;
  // Of its lags. The ladder counts them all, and the rest leaves out those in stalls, which are known to be
  // the whole host's.
  DelayProfile delays;
  // Beats that were held as a matter of routine; and those of them that waited in a silence with another
  // sender's, as for a host that looks for packets only now and then.
  std::uint64_t held = 0;
  std::uint64_t batched = 0;
  // The batches in which it was held together with another sender, and the beats that were overtaken instead.
  std::uint64_t held_with_another = 0;
  std::uint64_t overtaken = 0;
  // Its vote in the senders' consensus, by its quickest beat of late. A stream votes by its samples instead.
  std::optional<TimeOfSender> time;

  // Adds some seconds of its beats, after find_stalls().
  void add(std::span<Sighting* const> beats);
};

struct HoldSummary {
  std::uint64_t count = 0;
  Duration longest{};
  std::vector<Interruption> first;

  void add(const Interruption& hold) {
    ++count;
    longest = std::max(longest, hold.length);
    if (first.size() < HostFacts::kMostHolds) first.push_back(hold);
  }
};

// All of the facts but the holds and blackouts.
HostFacts sum_up_witnesses(std::vector<const WitnessSummary*> witnesses, const Senders& senders);

}  // namespace ancscope
