// Stall finding: the times when the host, and not the senders, held packets up or lost them.
//
// Independent senders do not stumble at the same instant. So where packets of several are overdue, and then
// are all stamped back to back, something that they share held them. The same goes for packets of several
// that are missing from one silence. In both cases a witness that was stamped on schedule meanwhile clears
// the host, since it shows that the host was awake.
//
// Each function takes the sightings of one capture point, in the order of the capture.
#pragma once

#include "rules/host/witness_schedule.hpp"
#include "rules/host_facts.hpp"

namespace ancscope {

struct SharedHolds {
  // Those in which senders that are otherwise steady were held.
  std::vector<Interruption> stalls;
  // All of them. Senders that jitter give some of these by chance, and a host that stamps in batches gives
  // many.
  std::vector<Interruption> batches;
};

// Also marks the sightings that were held. A hold must be at least `least` long.
SharedHolds find_stalls(std::span<Sighting> sightings, Duration least);

std::vector<Interruption> find_blackouts(std::span<const Sighting> sightings,
                                         std::span<const MissedBeats> missed);

// The end of the batch that begins at `first`.
std::size_t end_of_batch(std::span<const Sighting> sightings, std::size_t first);

}  // namespace ancscope
