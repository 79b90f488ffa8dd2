#include "rules/intake/sequence.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

#include "rules/intake/journal.hpp"

namespace ancscope {
namespace {

constexpr std::int32_t kWrap = 65536;
// At 24000/1001 frames a second.
constexpr std::int32_t kLongestFrame = 3754;
// After such a silence a number that counts may be anywhere, since a brisk stream has gone half way round.
constexpr Duration kLongSilence = 30s;
// Packets a second. An ANC stream has one for each frame at least, and seldom more than a few.
constexpr double kSlowestAnc = 23, kBriskestAnc = 1000;
// The rate of a shorter run is that of one burst, and says nothing of a long silence.
constexpr Duration kShortestTellingRun = 100ms;
// An old packet has an old timestamp; one from a restarted sender is newer, or anywhere at all.
constexpr Ticks kOldestLatePacket{60 * kAncClockRate};
// The clocks of two capturing hosts may be this far apart, which covers TAI against UTC and one time zone.
// Beyond it, a recording is taken to follow the other.
constexpr Duration kLargestClockOffset = 1h;
// A timestamp gains less than this on arrival from one packet to the next, even after a stall.
constexpr Duration kLargestTimestampLead = 500ms;

}  // namespace

// A network makes its copies at once. Those that go on coming, at a sender's pace, are new packets.
bool SequenceTracker::keeps_repeating(const Packet& packet) {
  if (lead_of(packet.rtp) != 0 || !shares_interface_with_highest(packet)) return false;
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
  // A number that is stuck has been so before the silence, or is so after it.
  if (packet.time - last_time_ > kLongSilence) return false;
  if (keeps_repeating(packet) || wraps_early(packet.rtp)) return true;
  const std::int32_t ahead = lead_of(packet.rtp);
  const std::int32_t ticks = wrapped_difference(packet.rtp.timestamp, last_timestamp_);
  if (last_jump_ != last_time_ && packet.time - last_jump_ > 100ms) jumps_ = 0;
  const auto swapped = [](std::uint32_t number) { return std::rotl(static_cast<std::uint16_t>(number), 8); };
  // Under the same timestamp, one different copy may be the network's damage.
  const bool differs = packet.fingerprint != last_fingerprint_ && shares_interface_with_highest(packet);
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
    const std::int32_t extended = wrapped_difference(extended_number(rtp), last_extended_ + 1);
    if (extended >= 0 && extended % kWrap == shown && extended <= 4 * expected) return extended;
  }
  // Otherwise the stream's own rate must tell the wraps, and tell them closely.
  const double wraps = std::max(std::round((expected - shown) / kWrap), 0.0);
  const double missing = shown + wraps * kWrap;
  if (missing < std::numeric_limits<std::int32_t>::max() &&
      std::abs(missing - expected) <= std::min(expected / 20, kWrap / 16.0) && (shown > 0 || wraps <= 4))
    return static_cast<std::int32_t>(missing);
  return shown <= kLargestBurst ? std::optional(shown) : std::nullopt;
}

// By the Extended Sequence Number, where sixteen bits mislead: the run so far is too short to show its rate,
// or they happen to look like a fresh start.
std::optional<std::int32_t> SequenceTracker::count_missing_in_silence(const Packet& packet) const {
  const Duration silence = packet.time - last_time_;
  const std::uint32_t number = extended_number(packet.rtp);
  if (kind_ != StreamKind::anc || silence <= kLongSilence || number <= 1) return {};
  if (last_time_ - first_time_ >= kShortestTellingRun && packet.rtp.sequence > 1) return {};
  const std::int32_t ahead = wrapped_difference(number, last_extended_);
  const double rate = ahead * 1e9 / nanoseconds_in(silence);
  return rate >= kSlowestAnc && rate <= kBriskestAnc ? std::optional(ahead - 1) : std::nullopt;
}

// Loss takes time: a jump far beyond what the stream could have sent meanwhile is no loss.
std::optional<std::int32_t> SequenceTracker::count_missing(const Packet& packet) const {
  const RtpPacket& rtp = packet.rtp;
  const std::int32_t missing = lead_of(rtp) - 1;
  const auto only_if = [&](bool could_be) {
    return could_be && missing >= 0 ? std::optional(missing) : std::nullopt;
  };
  if (const auto counted = count_missing_in_silence(packet)) return counted;
  // Many senders start from 0 or 1, where a long loss seldom ends.
  if (rtp.sequence <= 1 && (missing < 0 || missing > kLargestBurst)) return {};
  // Too little has been seen to know the rate, so take the MAX_DROPOUT of RFC 3550 A.1.
  if (last_time_ <= first_time_) return only_if(missing < 3000);
  const auto sent_in = [&](Duration time) {
    return static_cast<double>(packets_ - 1) * nanoseconds_in(time) /
           nanoseconds_in(last_time_ - first_time_);
  };
  const double expected = sent_in(packet.time - last_time_);
  if (expected >= kWrap / 2.0 && last_time_ - first_time_ >= kShortestTellingRun)
    return count_missing_with_wraps(rtp, expected);
  // A replayed or edited capture may have closed the gap in time, but not that in the timestamps.
  const Duration by_timestamp = time_between(rtp.timestamp, last_timestamp_);
  return only_if(missing <=
                 kLargestBurst +
                     4 * std::max({expected, by_timestamp < 60s ? sent_in(by_timestamp) : 0, 0.0}));
}

// Whether the packet's own interface has brought a higher number already.
bool SequenceTracker::was_overtaken(const Packet& packet, std::uint32_t sequence) const {
  for (std::uint32_t later = sequence; later != highest_;) {
    if (seen_[++later % kWindow].interface == packet.interface) return true;
  }
  const auto copy = std::ranges::find(copies_, packet.interface, &Copy::interface);
  return copy != copies_.end() && wrapped_difference(copy->sequence, sequence) > 0;
}

// For a packet within the window behind the highest number.
Arrival SequenceTracker::add_old(const Packet& packet, std::uint32_t sequence) {
  Seen& first = seen_[sequence % kWindow];
  const Seen own = Seen::of(packet);
  if (first.interface == 0) {
    first = own;
    return was_overtaken(packet, sequence) ? Arrival::late : Arrival::fills_in;
  }
  if (first.interface == own.interface) return Arrival::duplicate;
  if (first.fingerprint != own.fingerprint && first.fingerprint != 0 && own.fingerprint != 0)
    return Arrival::apart;
  const auto copy = std::ranges::find(copies_, packet.interface, &Copy::interface);
  if (copy == copies_.end()) {
    copies_.push_back({packet.interface, sequence});
  } else if (wrapped_difference(sequence, copy->sequence) > 0) {
    copy->sequence = sequence;
  }
  return Arrival::seen_elsewhere;
}

// Files are merged by their times. Where two hosts' clocks differ by more than the window holds, one file is
// then at quite another place in the stream. `age` is how far the packet's timestamp is behind the last.
bool SequenceTracker::is_out_of_step(const Packet& packet, Ticks age) const {
  const std::int32_t ahead = lead_of(packet.rtp);
  const Duration elapsed = packet.time - last_time_;
  if (shares_interface_with_highest(packet) || (ahead > 0 && ahead <= kLargestBurst) || elapsed < 0ns ||
      elapsed > kLargestClockOffset)
    return false;
  if (age > Ticks{0}) return !count_missing(packet);
  return std::abs(ahead) >= kWindow && elapsed <= longest_pause(kind_) &&
         to_duration(-age) > elapsed + kLargestTimestampLead;
}

[[gnu::noinline]] Arrival SequenceTracker::add_out_of_turn(const Packet& packet, std::uint32_t& sequence) {
  const std::int32_t ahead = lead_of(packet.rtp);
  sequence = highest_ + static_cast<std::uint32_t>(ahead);
  const Ticks age = -step_between(packet.rtp.timestamp, last_timestamp_, packet.time - last_time_);
  const bool old = started_ && ahead <= 0 && ahead > -kWindow && age >= Ticks{0} && age < kOldestLatePacket;
  if (started_ && !old && is_out_of_step(packet, age)) return Arrival::apart;
  if (started_ && fails_to_count(packet)) {
    if (ahead != 0) seen_.fill({});
    advance(packet, sequence);
    return Arrival::uncounted;
  }
  if (old) return add_old(packet, sequence);
  if (const auto missing = started_ ? count_missing(packet) : std::nullopt) {
    for (std::int32_t i = 1; i <= std::min(*missing, kWindow); ++i)
      seen_[(highest_ + static_cast<std::uint32_t>(i)) % kWindow] = {};
    packets_ += static_cast<std::uint64_t>(*missing);
    advance(packet, sequence = highest_ + 1 + static_cast<std::uint32_t>(*missing));
    return *missing > 0 ? Arrival::after_gap : Arrival::next;
  }
  seen_.fill({});
  copies_.clear();
  started_ = true;
  packets_ = 0;
  first_time_ = packet.time;
  advance(packet, sequence = packet.rtp.sequence);
  return Arrival::first;
}

}  // namespace ancscope
