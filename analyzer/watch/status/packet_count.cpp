#include "analyzer/watch/status/packet_count.hpp"

namespace ancscope {

void PacketCount::add(const StreamPacket& packet, bool is_new) {
  if (packet.duplicate) return;
  if (is_new) ++packets_;
  if (packet.uncounted || !packet.rtp.has_header) return;
  if (packet.session >= runs_.size()) runs_.resize(packet.session + std::size_t{1});
  Run& run = runs_[packet.session];
  const std::uint32_t number = packet.sequence;
  if (packet.starts_session || !run.has_begun) {
    run = {number, number, number, true};
    return;
  }
  const std::int32_t ahead = wrapped_difference(number, run.highest);
  if (ahead <= 0) {
    const bool fills_gap =
        wrapped_difference(number, run.new_after) > 0 && wrapped_difference(number, run.new_until) < 0;
    if (fills_gap && lost_ > 0) --lost_;
    return;
  }
  if (is_new) {
    if (run.new_after == run.new_until) run.new_after = run.highest;
    run.new_until = number;
    lost_ += static_cast<std::uint32_t>(ahead - 1);
  }
  run.highest = number;
}

}  // namespace ancscope
