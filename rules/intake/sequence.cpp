#include "rules/intake/sequence.hpp"

#include <bit>
#include <cmath>
#include <utility>

#include "rules/intake/journal.hpp"

namespace ancscope {
namespace {

constexpr std::int32_t kWrap = 65536;
// At 24000/1001 frames a second.
constexpr std::int32_t kLongestFrame = 3754;

}  // namespace

// A network makes its copies at once. Those that go on coming, at a sender's pace, are new packets.
bool SequenceTracker::keeps_repeating(const Packet& packet) {
  if (lead_of(packet.rtp) != 0 || seen_on_[highest_ % kWindow] != packet.interface) return false;
  if (std::exchange(echoed_, highest_) != highest_) echoes_ = 0;
  if (packet.time - std::max(last_time_, std::exchange(last_echo_, packet.time)) >= 5ms)
    echoes_ = std::min(echoes_ + 1, 4);
  return echoes_ == 4;
}

// A counter of too few bits. A restart seldom falls on a power of two, and never twice.
bool SequenceTracker::wraps_early(const RtpPacket& rtp) {
  const auto before = static_cast<std::uint16_t>(highest_);
  if (rtp.sequence != 0 || before < 3 || before == 0xFFFF || !std::has_single_bit(before + 1U)) return false;
  return std::exchange(wrapped_at_, before) == before || before >= 0xFFF;
}

bool SequenceTracker::fails_to_count(const Packet& packet) {
  if (keeps_repeating(packet) || wraps_early(packet.rtp)) return true;
  const std::int32_t ahead = lead_of(packet.rtp);
  const std::int32_t ticks = wrapped_difference(packet.rtp.timestamp, last_timestamp_);
  if (last_jump_ != last_time_ && packet.time - last_jump_ > 100ms) jumps_ = 0;
  const auto swapped = [](std::uint32_t number) { return std::rotl(static_cast<std::uint16_t>(number), 8); };
  // Under the same timestamp, one different copy may be the network's damage.
  const bool differs =
      packet.fingerprint != last_fingerprint_ && seen_on_[highest_ % kWindow] == packet.interface;
  const bool stuck = ahead == 0 && (ticks > 0 || (ticks == 0 && differs && (jumps_ > 0 || packets_ == 1)));
  const bool back = ahead < 0 && (ticks > 0 || (ticks == 0 && jumps_ > 0));
  const bool on = ahead > kLargestBurst &&
                  (kind_ == StreamKind::anc ? ticks >= 0 && ticks <= kLongestFrame
                                            : swapped(packet.rtp.sequence) == swapped(highest_) + 1);
  if (!stuck && !back && !on) return false;
  last_jump_ = packet.time;
  // One jump is a restart, and two may be a switch there and back.
  jumps_ = std::min(jumps_ + 1, 3);
  return stuck || jumps_ == 3;
}

// When more may be missing than the sequence number can count.
std::optional<std::int32_t> SequenceTracker::count_missing_with_wraps(const RtpPacket& rtp,
                                                                      double expected) const {
  const std::int32_t shown = static_cast<std::uint16_t>(rtp.sequence - highest_ - 1);
  if (kind_ == StreamKind::anc) {
    const std::int32_t extended = wrapped_difference(extended_number(rtp), last_extended_) - 1;
    if (extended >= 0 && extended % kWrap == shown && extended <= 4 * expected) return extended;
  }
  // Otherwise the stream's own rate must tell the wraps, and tell them closely.
  const double wraps = std::max(std::round((expected - shown) / kWrap), 0.0);
  const double missing = shown + wraps * kWrap;
  if (missing < 1e9 && std::abs(missing - expected) <= std::min(expected / 20, kWrap / 16.0) &&
      (shown > 0 || wraps <= 4))
    return static_cast<std::int32_t>(missing);
  return shown <= kLargestBurst ? std::optional(shown) : std::nullopt;
}

// Loss takes time: a jump far beyond what the stream could have sent meanwhile is no loss.
std::optional<std::int32_t> SequenceTracker::count_missing(const Packet& packet) const {
  const RtpPacket& rtp = packet.rtp;
  const std::int32_t missing = lead_of(rtp) - 1;
  const auto only_if = [&](bool could_be) {
    return could_be && missing >= 0 ? std::optional(missing) : std::nullopt;
  };
  // Many senders start from 0 or 1, where a long loss seldom ends.
  if (rtp.sequence <= 1 && (missing < 0 || missing > kLargestBurst)) return {};
  // Too little has been seen to know the rate, so take the MAX_DROPOUT of RFC 3550 A.1.
  if (last_time_ <= first_time_) return only_if(missing < 3000);
  const auto sent_in = [&](Duration time) {
    return static_cast<double>(packets_ - 1) * nanoseconds_in(time) /
           nanoseconds_in(last_time_ - first_time_);
  };
  // The rate of one burst says nothing of a long silence.
  const double expected = sent_in(packet.time - last_time_);
  if (expected >= kWrap / 2.0 && last_time_ - first_time_ >= 100ms)
    return count_missing_with_wraps(rtp, expected);
  // A replayed or edited capture may have closed the gap in time, but not that in the timestamps.
  const Duration by_timestamp = time_between(rtp.timestamp, last_timestamp_);
  return only_if(missing <=
                 kLargestBurst +
                     4 * std::max({expected, by_timestamp < 60s ? sent_in(by_timestamp) : 0, 0.0}));
}

Arrival SequenceTracker::add_out_of_turn(const Packet& packet, std::uint32_t& sequence) {
  const std::int32_t ahead = lead_of(packet.rtp);
  sequence = highest_ + static_cast<std::uint32_t>(ahead);
  if (started_ && fails_to_count(packet)) {
    if (ahead != 0) seen_on_.fill(0);
    advance(packet, sequence);
    return Arrival::uncounted;
  }
  // An old packet has an old timestamp; one from a restarted sender is newer, or anywhere at all.
  constexpr std::int32_t kOldest = 60 * kAncClockRate;
  const std::int32_t age = wrapped_difference(last_timestamp_, packet.rtp.timestamp);
  if (started_ && ahead <= 0 && ahead > -kWindow && age >= 0 && age < kOldest) {
    std::uint8_t& seen = seen_on_[sequence % kWindow];
    if (seen != 0) return seen == packet.interface ? Arrival::duplicate : Arrival::seen_elsewhere;
    seen = packet.interface;
    return Arrival::late;
  }
  if (const auto missing = started_ ? count_missing(packet) : std::nullopt) {
    for (std::int32_t i = 1; i <= std::min(*missing, kWindow); ++i)
      seen_on_[(highest_ + static_cast<std::uint32_t>(i)) % kWindow] = 0;
    packets_ += static_cast<std::uint64_t>(*missing);
    advance(packet, sequence = highest_ + 1 + static_cast<std::uint32_t>(*missing));
    return *missing > 0 ? Arrival::after_gap : Arrival::next;
  }
  seen_on_.fill(0);
  started_ = true;
  packets_ = 0;
  first_time_ = packet.time;
  advance(packet, sequence = packet.rtp.sequence);
  return Arrival::first;
}

}  // namespace ancscope
