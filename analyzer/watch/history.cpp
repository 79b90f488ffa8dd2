#include "analyzer/watch/history.hpp"

#include <array>

namespace ancscope {
namespace {

constexpr std::size_t kHistoryBlock = std::size_t{64} << 10;
// Past this, the oldest packets go early. The most streams that the engine takes need about half of it.
constexpr std::size_t kLargestHistory = std::size_t{2000} << 20;

// From and to an address that is reserved for documentation (RFC 7042 2.1.2), with EtherType 88B5 (IEEE 802).
constexpr std::array<std::uint8_t, 60> kEndMarker = {0, 0,    0x5E, 0,    0x53, 0,    0,
                                                     0, 0x5E, 0,    0x53, 0,    0x88, 0xB5};

PacketNumber number_of_kept(const KeptPacket& packet) { return packet.frame.number; }

}  // namespace

void PacketHistory::add(const KeptPacket& packet) {
  const Bytes bytes = packet.frame.bytes;
  if (blocks_.empty() || blocks_.back().bytes.size() + bytes.size() > blocks_.back().bytes.capacity()) {
    while (!packets_.empty() &&
           blocks_.size() * kHistoryBlock + packets_.size() * sizeof(KeptPacket) > kLargestHistory) {
      packets_.pop_front();
      drop_spent_blocks();
    }
    blocks_.emplace_back().bytes.reserve(std::max(kHistoryBlock, bytes.size()));
  }
  Block& block = blocks_.back();
  block.bytes.insert(block.bytes.end(), bytes.begin(), bytes.end());
  block.last = packet.frame.number;
  packets_.emplace_back(packet).frame.bytes = Bytes(block.bytes).last(bytes.size());
  latest_ = packet;
  latest_.frame.bytes = {};
}

void PacketHistory::forget_before(Duration at) {
  packets_.erase(packets_.cbegin(), from(at));
  drop_spent_blocks();
}

void PacketHistory::drop_spent_blocks() {
  while (!blocks_.empty() && (packets_.empty() || blocks_.front().last < packets_.front().frame.number))
    blocks_.pop_front();
}

PacketHistory::Packets::const_iterator PacketHistory::from(Duration at) const {
  return std::ranges::lower_bound(packets_, at, {}, &KeptPacket::at);
}

Duration PacketHistory::time_of(PacketNumber number) const {
  const auto found = std::ranges::lower_bound(packets_, number, {}, number_of_kept);
  return found != packets_.end() ? found->at : latest_.at;
}

const KeptPacket* PacketHistory::find(PacketNumber number) const {
  const auto found = std::ranges::lower_bound(packets_, number, {}, number_of_kept);
  return found != packets_.end() && found->frame.number == number ? &*found : nullptr;
}

CapturedFrame PacketHistory::end_marker(Duration at) const {
  constexpr std::uint16_t kEthernet = 1;
  const CapturedFrame& last = latest_.frame;
  return {.number = last.number + 1,
          .time = capture_time(at),
          .resolution = last.resolution,
          .interface = last.interface,
          .bytes = kEndMarker,
          .recorder = last.recorder,
          .stamper = last.stamper,
          .linktype = kEthernet};
}

}  // namespace ancscope
