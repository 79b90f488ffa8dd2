#include "rules/diagnosis/packet_times.hpp"

namespace ancscope {

PacketTimes::PacketTimes(const CaptureSummary& capture, std::vector<PacketNumber> wanted)
    : frames_(std::move(wanted)) {
  std::ranges::sort(frames_);
  frames_.erase(std::unique(frames_.begin(), frames_.end()), frames_.end());
  if (frames_.empty()) return;
  packets_.resize(frames_.size());

  struct Latest {
    TimedPacket packet;
    Neighbourhood* awaits_next = nullptr;
  };
  std::vector<Latest> by_stream(capture.streams.size());
  Journal::Reader reader(capture.journal);
  Items items;
  std::size_t next = 0;
  while (const Record* record = reader.next(items)) {
    const TimedPacket packet{record->frame, record->arrival, record->timestamp};
    // The journal is nearly in order, so the place is mostly that of the record before.
    if ((next < frames_.size() && frames_[next] < packet.frame) ||
        (next > 0 && frames_[next - 1] >= packet.frame))
      next = static_cast<std::size_t>(std::ranges::lower_bound(frames_, packet.frame) - frames_.begin());
    Latest& latest = by_stream[record->stream];
    if (Neighbourhood* waiting = std::exchange(latest.awaits_next, nullptr)) waiting->after = packet;
    if (next < frames_.size() && packet.frame > packets_[next].own.frame) {
      packets_[next].own = packet;
      if (packet.frame == frames_[next]) {
        packets_[next].before = latest.packet;
        latest.awaits_next = &packets_[next];
      }
    }
    latest.packet = packet;
  }
  for (std::size_t i = 0; i < frames_.size(); ++i) {
    TimedPacket& own = packets_[i].own;
    if (own.frame == 0)
      own.time = i > 0 ? packets_[i - 1].own.time : std::min(capture.first_time, capture.last_time);
    own.frame = frames_[i];
  }
}

const PacketTimes::Neighbourhood& PacketTimes::at(PacketNumber frame) const {
  return packets_.at(static_cast<std::size_t>(std::ranges::lower_bound(frames_, frame) - frames_.begin()));
}

}  // namespace ancscope
