// Every UDP flow of the capture, found by its addresses and ports.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "core/net/address.hpp"
#include "rules/host/witnesses.hpp"
#include "rules/intake/essence.hpp"
#include "rules/intake/recognise.hpp"
#include "rules/intake/video_reader.hpp"
#include "rules/observer.hpp"

namespace ancscope {

class StreamReader;

struct Flow {
  enum class State : std::uint8_t {
    // None of its first few packets has looked like RTP. Each is looked at.
    unknown,
    // `probe` holds its packets until there are enough to tell.
    weighing,
    // It is something else, but a packet is looked at now and then in case that changes.
    turned_down,
    // It is ours, from a new port of the host that feeds `reader`. `probe` holds its packets until it shows
    // whether it carries that stream on or runs beside it.
    succeeding,
    // `reader` takes its packets.
    stream,
  };

  FlowKey key;
  State state = State::unknown;
  std::unique_ptr<Probe> probe;
  // Packets that `probe` had no room to hold.
  std::uint32_t unkept = 0;
  StreamReader* reader = nullptr;
  // Among many streams: the one whose packet came next after this one's, the last time.
  const Flow* follower = nullptr;
  StreamId stream = 0;
  // What the user says that it is.
  std::optional<StreamKind> assumed;
  // Of its last packet, in any state.
  Stamp last_seen;
  WitnessCursor witness;
  // Of the packets that belong to no stream.
  std::uint64_t packets = 0;
  std::uint64_t rtp_packets = 0;
  std::uint64_t rtcp_packets = 0;
  PacketNumber first_frame = 0;
  PacketNumber last_frame = 0;
  EssenceGuess guess;
  // Once a packet has looked like video.
  std::unique_ptr<VideoReader> video;
};

class FlowTable {
 public:
  Flow* find(const FlowKey& key) {
    for (std::size_t at = hash(key);; ++at) {
      Flow* flow = slots_[at & (slots_.size() - 1)];
      if (flow == nullptr || flow->key == key) return flow;
    }
  }

  // The first flow that differs from `key` at most in its VLAN, and that `accepts` likes.
  template <class Accepts>
  Flow* find_on_any_vlan(const FlowKey& key, Accepts accepts) {
    for (std::size_t at = hash(key);; ++at) {
      Flow* flow = slots_[at & (slots_.size() - 1)];
      if (flow == nullptr ||
          (flow->key.destination == key.destination && flow->key.source == key.source && accepts(*flow)))
        return flow;
    }
  }

  // The key must be new. Flows never move.
  Flow& add(const FlowKey& key) {
    Flow& flow = flows_.emplace_back();
    flow.key = key;
    if (4 * flows_.size() > slots_.size()) {
      slots_.assign(4 * slots_.size(), nullptr);
      for (Flow& each : flows_) place(each);
    } else {
      place(flow);
    }
    return flow;
  }

  std::deque<Flow>& all() { return flows_; }
  const std::deque<Flow>& all() const { return flows_; }

 private:
  // Without the VLAN.
  static std::size_t hash(const FlowKey& key) {
    const IpAddress& to = key.destination.address;
    const IpAddress& from = key.source.address;
    const std::uint64_t ports = std::uint64_t{key.destination.port} << 16 | key.source.port;
    const std::uint64_t mixed = (to.low ^ to.high * 3 ^ ports << 32) * 0x9E3779B97F4A7C15 +
                                (from.low ^ from.high * 3) * 0xC2B2AE3D27D4EB4F;
    return static_cast<std::size_t>((mixed ^ mixed >> 32) * 0x9E3779B97F4A7C15 >> 40);
  }

  void place(Flow& flow) {
    std::size_t at = hash(flow.key);
    while (slots_[at & (slots_.size() - 1)] != nullptr) ++at;
    slots_[at & (slots_.size() - 1)] = &flow;
  }

  std::deque<Flow> flows_;
  std::vector<Flow*> slots_ = std::vector<Flow*>(256);
};

}  // namespace ancscope
