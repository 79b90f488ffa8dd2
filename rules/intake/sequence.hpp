// Follows the sequence numbers of one sender as packets arrive, and tells loss from a restart, and both from
// a number that does not count.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/net/rtp.hpp"
#include "core/st2110/registry.hpp"
#include "core/time.hpp"
#include "platform/prefetch.hpp"

namespace ancscope {

enum class Arrival : std::uint8_t {
  first,  // of a new run of sequence numbers
  next,
  after_gap,
  back,  // next or after_gap, but its destination was switched to another sender meanwhile
  late,
  fills_in,  // in order at its own capture interface, and missed by one that is further on
  duplicate,
  seen_elsewhere,  // a copy from another capture interface
  uncounted,       // a new packet whose number does not follow, and is no sign of loss
  apart,           // from another capture interface, and no copy: its bytes differ, or it is far out of step
};

class SequenceTracker {
 public:
  static constexpr std::int32_t kWindow = 1024;

  struct Packet {
    const RtpPacket& rtp;
    CaptureTime time;
    // From 1.
    std::uint8_t interface;
    // 0 if the packet is not all there.
    std::uint32_t fingerprint;
  };

  explicit SequenceTracker(StreamKind kind) : kind_(kind) {}

  // Sets `sequence` to the number with its wraps counted. Never Arrival::back, which one sender cannot show.
  Arrival add(const Packet& packet, std::uint32_t& sequence) {
    if (!is_next(packet.rtp) || packet.time - last_time_ > 250ms) return add_out_of_turn(packet, sequence);
    advance(packet, sequence = highest_ + 1);
    return Arrival::next;
  }

  // Of the highest number so far.
  std::int32_t lead_of(const RtpPacket& rtp) const {
    return static_cast<std::int16_t>(rtp.sequence - highest_);
  }
  bool is_next(const RtpPacket& rtp) const { return started_ && lead_of(rtp) == 1; }
  // The next packet will be a first.
  void reset() { started_ = false; }
  // The stream's rate is measured anew from the last packet.
  void forget_rate() {
    packets_ = 1;
    first_time_ = last_time_;
  }
  // Whether the first packet to bring a recent number had a fault in its network headers.
  void note_network_fault(std::uint32_t sequence) { seen_[sequence % kWindow].network_fault = 1; }
  bool had_network_fault(std::uint32_t sequence) const {
    return seen_[sequence % kWindow].network_fault != 0;
  }

  CaptureTime last_time() const { return last_time_; }
  std::uint32_t last_fingerprint() const { return last_fingerprint_; }
  std::uint32_t highest() const { return highest_; }

  void prefetch_state() const {
    prefetch_at(&kind_);
    prefetch_at(&last_time_);
  }
  void prefetch_window() const { prefetch_at(&seen_[(highest_ + 1) % kWindow]); }

 private:
  // The first packet to bring a number.
  struct Seen {
    static Seen of(const Packet& packet) { return {packet.interface, 0, packet.fingerprint & 0x7FFFFF}; }

    // 0 if none has.
    std::uint32_t interface : 8;
    std::uint32_t network_fault : 1;
    std::uint32_t fingerprint : 23;
  };
  struct Copy {
    std::uint8_t interface;
    std::uint32_t sequence;
  };

  Arrival add_out_of_turn(const Packet& packet, std::uint32_t& sequence);
  Arrival add_old(const Packet& packet, std::uint32_t sequence);
  bool was_overtaken(const Packet& packet, std::uint32_t sequence) const;
  bool is_out_of_step(const Packet& packet, Ticks age) const;
  bool shares_interface_with_highest(const Packet& packet) const {
    return seen_[highest_ % kWindow].interface == packet.interface;
  }
  bool fails_to_count(const Packet& packet);
  bool keeps_repeating(const Packet& packet);
  bool wraps_early(const RtpPacket& rtp);
  std::optional<std::int32_t> count_missing(const Packet& packet) const;
  std::optional<std::int32_t> count_missing_in_silence(const Packet& packet) const;
  std::optional<std::int32_t> count_missing_with_wraps(const RtpPacket& rtp, double expected) const;

  // RFC 8331 2.1: the Extended Sequence Number above the RTP one.
  static std::uint32_t extended_number(const RtpPacket& rtp) {
    return rtp.payload.bytes.size() >= 2 ? std::uint32_t{be16(rtp.payload.bytes, 0)} << 16 | rtp.sequence : 0;
  }

  void advance(const Packet& packet, std::uint32_t sequence) {
    seen_[sequence % kWindow] = Seen::of(packet);
    highest_ = sequence;
    last_timestamp_ = packet.rtp.timestamp;
    last_fingerprint_ = packet.fingerprint;
    last_extended_ = extended_number(packet.rtp);
    last_time_ = packet.time;
    ++packets_;
  }

  StreamKind kind_;
  bool started_ = false;
  // Of this run, the lost ones included.
  std::uint64_t packets_ = 0;
  std::uint32_t highest_ = 0;
  std::uint32_t last_timestamp_ = 0;
  std::uint32_t last_fingerprint_ = 0;
  std::uint32_t last_extended_ = 0;
  CaptureTime first_time_;
  CaptureTime last_time_;
  // Jumps that no loss explains, in close succession, and the time of the last.
  int jumps_ = 0;
  CaptureTime last_jump_;
  // Exact copies of one packet that came well apart, and the number and time of the last.
  int echoes_ = 0;
  std::uint32_t echoed_ = 0;
  CaptureTime last_echo_;
  // The number after which the count last went back to 0.
  std::uint16_t wrapped_at_ = 0;
  // The highest that each interface has brought in this run.
  std::vector<Copy> copies_;
  // By the recent numbers.
  std::array<Seen, kWindow> seen_{};
};

}  // namespace ancscope
