#include "analyzer/record/backlog.hpp"

#include <utility>

namespace ancscope {

void Backlog::add(HeldPacket packet) {
  if (stamper_ == Stamper::hardware) fall_back_on(check_.add(packet.times));
  insert(std::move(packet));
}

void Backlog::conclude() {
  if (stamper_ == Stamper::hardware) fall_back_on(check_.conclude());
}

// The order within a flow is evidence, so it is never changed. Nor is the order across a step of the clock.
void Backlog::insert(HeldPacket packet) {
  const auto stays_ahead = [&](const HeldPacket& other) {
    const Duration later_by = time_of(other) - time_of(packet);
    return later_by <= 0ns || later_by > kOrderingWait || other.flow == packet.flow;
  };
  const auto place = std::find_if(packets_.rbegin(), packets_.rend(), stays_ahead).base();
  packets_.insert(place, std::move(packet));
}

void Backlog::fall_back_on(std::optional<StampFault> fault) {
  if (!fault) return;
  fault_ = fault;
  stamper_ = Stamper::software;
  for (HeldPacket& packet : std::exchange(packets_, {})) insert(std::move(packet));
}

}  // namespace ancscope
