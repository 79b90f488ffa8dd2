// The rhythm of an ST 2110-40 stream: timestamps, fields, markers and keep-alives. It is fed one sender's
// packets in sequence order, and says where each stands.
#pragma once

#include "rules/context/window.hpp"
#include "rules/intake/journal.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

struct Position {
  static constexpr int kUnknownField = WindowFinder::kUnknownField;

  // 0 or 1. Always 0 in progressive video.
  int field = 0;
  // Fields or frames that began with this packet, the unsent ones included. 0 within one.
  std::int64_t advance = 0;
  bool new_timestamp = false;
  // No packet before it is compared with it.
  bool starts_run = false;
  // Its timestamp does not follow from the one before.
  bool discontinuous = false;
  // A fault already reported, or a change of format, leaves in doubt which frame or field it is of.
  bool doubtful = false;
  // The timestamps have strayed from the frame rate by more than a tick.
  bool drifted = false;
  // A bad step, already reported, has moved the timestamps.
  bool displaced = false;
  // Its timestamp is the second of its run and is far from the first, so either may be the stray one.
  bool doubts_first = false;
};

class VideoFrameCheck {
 public:
  explicit VideoFrameCheck(Findings& findings) : findings_(findings) {}

  // The next packet is not compared with the last. `format_changed` makes its frame or field doubtful.
  void restart(bool format_changed);
  // `lost` packets are missing before this one.
  Position add(const Record& record, Items items, std::uint32_t lost, const Plan& plan);
  // For a packet whose timestamp is stuck. It has no place in the rhythm, which starts anew after it.
  Position add_stale(const Record& record, Items items, bool starts_unit, const Plan& plan);

 private:
  struct Step {
    std::int64_t units = 1;
    bool regular = true;
  };

  void check_extended_sequence(const Record& record);
  void continue_unit(const Record& record, int field, std::uint32_t lost, const Plan& plan,
                     Position& position);
  void start_unit(const Record& record, int field, std::uint32_t lost, const Plan& plan, Position& position);
  Step check_step(const Record& record, const Plan& plan, Position& position);
  void check_keep_alive(const Record& record, Step step, int field, std::uint32_t lost, const Plan& plan);
  void check_alternation(const Record& record, Step step, Position& position);
  void extra_marker();

  Findings& findings_;
  bool started_ = false;
  bool first_is_doubtful_ = false;
  bool in_first_unit_ = false;

  // The packet before.
  PacketNumber last_frame_ = 0;
  bool last_marker_ = false;
  bool last_named_first_ = false;
  // The high half of the 32-bit sequence number, less the wraps of the low half.
  std::optional<std::uint16_t> extension_base_;
  std::uint16_t last_extension_base_ = 0;

  // The frame, field or segment in progress.
  std::uint32_t timestamp_ = 0;
  CaptureTime unit_time_;
  FieldBits field_bits_ = FieldBits::unspecified;
  int field_ = 0;
  bool doubtful_ = false;
  bool displaced_ = false;
  // In PsF: a packet was missed, or named no segment, so the second may have begun unnoticed.
  bool segment_unsure_ = false;
  // Units that were sent under an earlier timestamp, and so are not missing from the next step.
  std::int64_t borrowed_ = 0;

  // The field that the next unit should be, going by the last one that was right.
  int expected_field_ = Position::kUnknownField;
  bool last_field_was_wrong_ = false;
  // The sum of the steps' errors, and its range, in 1 / unit_ticks.den of a tick.
  std::int64_t drift_ = 0;
  Range drift_range_;
};

}  // namespace ancscope
