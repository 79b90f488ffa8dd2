#include "analyzer/record/packet_merger.hpp"

#include <poll.h>

namespace ancscope {

PacketMerger::PacketMerger(std::vector<CapturePort>& ports, PacketSelector& selector)
    : ports_(ports), selector_(&selector) {
  for (const CapturePort& port : ports) lanes_.push_back({Backlog(port.stamper())});
}

void PacketMerger::gather(Moment until, const FailureTaker& failed) {
  std::vector<pollfd> waiting(ports_.size());
  do {
    for (std::size_t i = 0; i < ports_.size(); ++i)
      waiting[i] = {ports_[i].is_open() ? ports_[i].source().descriptor() : -1, POLLIN, 0};
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(until - Moment::clock::now());
    poll(waiting.data(), waiting.size(), static_cast<int>(std::max(left, 0ms).count()));
    sweep(failed);
  } while (Moment::clock::now() < until);
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    if (ports_[i].is_open()) lanes_[i].dropped = ports_[i].source().statistics().dropped();
    note_fall_back(i);
  }
}

void PacketMerger::sweep(const FailureTaker& failed) {
  const Moment began = Moment::clock::now();
  int most = 0;
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    try {
      if (ports_[i].is_open()) most = std::max(most, take(i));
    } catch (const InputError& error) {
      if (!failed) throw;
      failed(i, error);
    }
  }
  if (most < kMostPacketsAtOnce) caught_up_ = began;
}

int PacketMerger::take(std::size_t index) {
  Lane& lane = lanes_[index];
  const LinkType link = link_type_of(ports_[index].linktype());
  const Moment now = Moment::clock::now();
  int count = 0;
  ports_[index].source().read([&](const ReceivedPacket& arrival) {
    ++count;
    // A card does not stamp what this host sends.
    if (arrival.outgoing && lane.backlog.stamper() == Stamper::hardware) return;
    const Bytes bytes = arrival.bytes.first(selector_->select(index, link, arrival.bytes));
    if (bytes.empty()) return;
    lane.backlog.add({now,
                      arrival.times,
                      selector_->last_flow(),
                      {bytes.begin(), bytes.end()},
                      arrival.sent_size,
                      lane.dropped - std::exchange(lane.told, lane.dropped)});
  });
  return count;
}

void PacketMerger::note_fall_back(std::size_t index) {
  const auto fault = lanes_[index].backlog.fault();
  if (fault && ports_[index].stamper() == Stamper::hardware) ports_[index].fall_back(*fault);
}

bool PacketMerger::has_hardware_times() const {
  return std::ranges::any_of(lanes_,
                             [](const Lane& lane) { return lane.backlog.stamper() == Stamper::hardware; });
}

void PacketMerger::conclude() {
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    lanes_[i].backlog.conclude();
    note_fall_back(i);
  }
}

Duration PacketMerger::wait() const {
  return has_hardware_times() ? StampCheck::kLongestDoubt : kOrderingWait;
}

bool PacketMerger::has_due(Moment taken_by) const {
  return std::ranges::any_of(lanes_, [&](const Lane& lane) {
    return !lane.backlog.empty() && lane.backlog.front().taken <= taken_by;
  });
}

// Cards may have clocks far apart, so interfaces are merged by the system's clock, which they share.
void PacketMerger::release(Moment taken_by, const Taker& take) {
  while (has_due(taken_by)) {
    const auto first = std::ranges::min_element(lanes_, {}, [](const Lane& lane) {
      return lane.backlog.empty() ? CaptureTime::max() : lane.backlog.front().times.software;
    });
    take(static_cast<std::size_t>(first - lanes_.begin()), first->backlog.front());
    first->backlog.pop();
  }
}

}  // namespace ancscope
