#include "rules/host/testimony.hpp"

#include "rules/host/stall_finder.hpp"

namespace ancscope {
namespace {

// A witness that was held is taken to have arrived within so many of its median lags of being due.
constexpr int kArrivalInMedians = 8;

// The best of several claims about a time, and the best from anyone else, so that nobody vouches for itself.
template <class Better>
class BestOfOthers {
 public:
  void add(CaptureTime time, std::uint32_t who) {
    if (best_ && !Better{}(time, *best_)) {
      if (who != who_ && (!second_ || Better{}(time, *second_))) second_ = time;
      return;
    }
    if (who != who_) second_ = best_;
    best_ = time;
    who_ = who;
  }
  std::optional<CaptureTime> but_for(std::uint32_t who) const { return who == who_ ? second_ : best_; }

 private:
  std::optional<CaptureTime> best_;
  std::optional<CaptureTime> second_;
  std::uint32_t who_ = 0;
};

std::uint32_t whole_microseconds(Duration duration) {
  return static_cast<std::uint32_t>(std::clamp<Duration>(duration, 0s, kLongestLag) / 1us);
}

CaptureTime arrived_by(const Sighting& witness) {
  return witness.due() + kArrivalInMedians * witness.usual_lag + kLagTolerance;
}

// A card with several receive queues is emptied one queue after another, and then the order proves nothing.
bool is_in_order_of_arrival(std::span<const Sighting> batch) {
  CaptureTime latest = CaptureTime::min();
  for (const Sighting& sighting : batch) {
    if (!sighting.timed) continue;
    if (arrived_by(sighting) < latest) return false;
    latest = std::max(latest, sighting.surely_after());
  }
  return true;
}

// Goes through the sightings in order, and keeps the time up to which the host had stamped all that had come.
class Hearing {
 public:
  // While a host works off what it held, it may empty one receive queue before it begins the next. Until it
  // has caught up, a witness says nothing of the packets in other queues.
  void begin(std::span<const Sighting> batch) {
    for (const Sighting& sighting : batch) {
      if (!sighting.held) continue;
      const Duration rest = sighting.in_stall ? catch_up_after(sighting.lag) : 0ns;
      catching_up_until_ = std::max(catching_up_until_, batch.back().time + rest);
    }
  }

  Testimony testify(const Sighting& packet) {
    // The clock was set back.
    if (caught_up_in_any_queue_ > packet.time + kLeastHold) *this = {};
    Testimony testimony;
    if (const auto since = caught_up_.but_for(packet.witness))
      testimony.most_held = whole_microseconds(packet.time - *since) + 1;
    if (ahead_ != nullptr) {
      testimony.clear_for = whole_microseconds(packet.time - ahead_->time);
      if (caught_up_in_any_queue_)
        testimony.ahead_held = whole_microseconds(ahead_->time - *caught_up_in_any_queue_);
    }
    return testimony;
  }

  void pass(const Sighting& sighting) {
    if (sighting.of_stream) ahead_ = &sighting;
    if (!sighting.timed) return;
    caught_up_in_any_queue_ = std::max(caught_up_in_any_queue_, std::optional(sighting.surely_after()));
    if (sighting.time > catching_up_until_) caught_up_.add(sighting.surely_after(), sighting.witness);
  }

 private:
  BestOfOthers<std::greater<>> caught_up_;
  // A packet can be held up only by those in its own queue, so this is enough to tell whether it was.
  std::optional<CaptureTime> caught_up_in_any_queue_;
  CaptureTime catching_up_until_ = CaptureTime::min();
  // The last packet of any stream.
  const Sighting* ahead_ = nullptr;
};

// `testimonies` ends with those of the batch's packets.
void add_least_holds(std::span<const Sighting> batch, std::span<PacketTestimony> testimonies) {
  BestOfOthers<std::less<>> next_arrival;
  auto entry = testimonies.rbegin();
  for (auto sighting = batch.rbegin(); sighting != batch.rend(); ++sighting) {
    if (sighting->of_stream) {
      if (const auto latest = next_arrival.but_for(sighting->sender))
        entry->testimony.least_held = whole_microseconds(sighting->time - *latest);
      ++entry;
    }
    if (sighting->held && sighting->sudden) next_arrival.add(arrived_by(*sighting), sighting->sender);
  }
}

}  // namespace

std::vector<PacketTestimony> take_testimony(std::span<const Sighting> sightings) {
  std::vector<PacketTestimony> testimonies;
  Hearing hearing;
  for (std::size_t first = 0; first < sightings.size();) {
    const auto batch = sightings.subspan(first, end_of_batch(sightings, first) - first);
    first += batch.size();
    hearing.begin(batch);
    for (const Sighting& sighting : batch) {
      if (sighting.of_stream) testimonies.push_back({sighting.frame, hearing.testify(sighting)});
      hearing.pass(sighting);
    }
    if (batch.front().in_stall && is_in_order_of_arrival(batch)) add_least_holds(batch, testimonies);
  }
  return testimonies;
}

}  // namespace ancscope
