// What the packets around one packet of a stream say of how long the host held it.
//
// A host stamps packets in the order of their arrival. So a packet arrived after each one that was stamped
// before it, and a witness that was stamped on schedule just before shows that it was not held for long. In
// the batch at the end of a stall the same works the other way round: the packet arrived before those that
// follow it, and their schedules say when that was.
#pragma once

#include <span>
#include <vector>

#include "rules/host/sighting.hpp"

namespace ancscope {

struct PacketTestimony {
  PacketNumber frame = 0;
  Testimony testimony;
};

// One for each packet of a stream. The sightings are those of one capture point, after find_stalls().
std::vector<PacketTestimony> take_testimony(std::span<const Sighting> sightings);

}  // namespace ancscope
