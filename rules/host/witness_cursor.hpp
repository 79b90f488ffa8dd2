// Follows one flow's RTP headers at one capture point, and picks its beats. It lives with the flow, since
// every packet needs it.
#pragma once

#include <utility>

#include "core/net/rtp.hpp"
#include "rules/host/capture_point.hpp"

namespace ancscope {

// What a flow is, as far as it is known. Essence is video, audio and all else that is no stream.
enum class WitnessKind : std::uint8_t { essence, maybe_stream, anc };

class WitnessCursor {
 public:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  std::uint32_t witness = kNone;
  SenderId address_id = 0;
  PointId point = 0;

  // What one packet is to the flow's schedule. The fields are as Sighting has them.
  struct Step {
    std::int64_t ticks = 0;
    std::uint16_t place = 0;
    bool is_beat = false;
    bool after_gap = false;
  };

  // Nearly all packets of video go on with their picture and are no beats. This steps over such a one, and is
  // false for any other. In both functions, `rtp` must hold an RTP header.
  bool skips(Bytes rtp) {
    const std::uint16_t sequence = be16(rtp, 2);
    if (be32(rtp, 4) != static_cast<std::uint32_t>(ticks_) ||
        sequence != static_cast<std::uint16_t>(sequence_ + 1) ||
        static_cast<std::uint16_t>(sequence - beat_sequence_) >= kPacketsPerBeat || !started_)
      return false;
    sequence_ = sequence;
    return true;
  }

  [[gnu::always_inline]] Step advance(Bytes rtp, WitnessKind kind) {
    const std::uint16_t sequence = be16(rtp, 2);
    const bool is_first = !std::exchange(started_, true);
    const auto ahead = static_cast<std::int16_t>(sequence - std::exchange(sequence_, sequence));
    const std::int32_t ticks_on = wrapped_difference(be32(rtp, 4), static_cast<std::uint32_t>(ticks_));
    ticks_ += ticks_on;
    if (ticks_on != 0 || is_first) first_sequence_ = sequence;
    Step step{ticks_, static_cast<std::uint16_t>(sequence - first_sequence_), false, ahead != 1 || is_first};
    if (kind == WitnessKind::essence) {
      step.is_beat = step.place == 0
                         ? is_first || std::abs(ticks_ - beat_ticks_) >= kTicksPerBeat
                         : static_cast<std::uint16_t>(sequence - beat_sequence_) >= kPacketsPerBeat;
    } else if (kind == WitnessKind::anc && begins_second_segment(rtp, step)) {
      std::tie(step.is_beat, step.place) = std::pair(true, std::uint16_t{1});
    } else {
      step.is_beat = step.place == 0;
    }
    // A copy, or a packet that comes out of order, says nothing of the schedule.
    step.is_beat &= ahead > 0 || ticks_on > 0 || is_first;
    if (step.is_beat) std::tie(beat_sequence_, beat_ticks_) = std::pair(sequence, ticks_);
    return step;
  }

 private:
  // Within a picture, one packet in so many is a beat. In HD that is four in a millisecond.
  static constexpr std::uint16_t kPacketsPerBeat = 32;
  // Beats of audio are at least so many samples apart, which is half a millisecond.
  static constexpr std::int64_t kTicksPerBeat = 24;

  // The second segment of PsF has the timestamp of the first, and a schedule of its own.
  bool begins_second_segment(Bytes rtp, const Step& step) {
    // The F bits of RFC 8331 2.1, behind a plain RTP header.
    constexpr std::size_t kFieldByte = kRtpHeaderSize + 5;
    const bool is_second = rtp.size() > kFieldByte && (rtp[0] & 0x1F) == 0 && rtp[kFieldByte] >> 6 == 3;
    const bool follows_first = !std::exchange(in_second_field_, is_second);
    if (!is_second || (!follows_first && step.place > 0)) return false;
    // After a gap, a new timestamp does not tell PsF from interlace.
    if (follows_first && (step.place > 0 || !step.after_gap)) segmented_ = step.place > 0;
    return segmented_;
  }

  bool started_ = false;
  // The last packet was of a second field or segment, and the flow has been seen to be PsF.
  bool in_second_field_ = false;
  bool segmented_ = false;
  // The sequence numbers of the last packet, of the first with its timestamp, and of the last beat.
  std::uint16_t sequence_ = 0;
  std::uint16_t first_sequence_ = 0;
  std::uint16_t beat_sequence_ = 0;
  std::int64_t ticks_ = 0;
  std::int64_t beat_ticks_ = 0;
};

}  // namespace ancscope
