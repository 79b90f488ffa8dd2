#include "rules/checks/anc_frames.hpp"

#include <utility>

#include "core/payloads/packet_tree.hpp"

namespace ancscope {
namespace {

// The timestamps may gain this much on arrival in one step, beside drift, when the packet before was held up.
constexpr Duration kLongestLead = 500ms;

constexpr int kUnknown = Position::kUnknownField;

constexpr int field_by_bits(FieldBits bits) {
  return bits == FieldBits::first ? 0 : bits == FieldBits::second ? 1 : kUnknown;
}

// By F or, where that is 00, by the first exact line.
int signalled_field(const Record& record, Items items, const Plan& plan) {
  if (plan.format.scan == Scan::progressive) return 0;
  if (field_by_bits(record.field) != kUnknown || plan.format.candidates.empty())
    return field_by_bits(record.field);
  const Raster& raster = *plan.format.candidates.back()->raster;
  for (const Item& item : items) {
    const auto line = static_cast<int>(item.location.line());
    if (raster.has_line(line) && line >= raster.fields[0].first) return raster.field_of(line);
  }
  return kUnknown;
}

// F, where it should have been `right`.
Mark field_mark(FieldBits right) { return Mark::in_payload(kFBits, static_cast<std::uint64_t>(right)); }

std::string_view unit_name(const Plan& plan) {
  return plan.format.scan == Scan::progressive  ? "frame"
         : plan.format.scan == Scan::interlaced ? "field"
                                                : "segment";
}

}  // namespace

void VideoFrameCheck::restart(bool format_changed) {
  started_ = false;
  first_is_doubtful_ = format_changed;
  if (!format_changed) extension_base_.reset();
}

Position VideoFrameCheck::add(const Record& record, Items items, std::uint32_t lost, const Plan& plan) {
  Position position;
  const int field = signalled_field(record, items, plan);
  if (lost > kLargestBurst) restart(false);
  if (record.uncounted) extension_base_.reset();
  if (!record.opaque) check_extended_sequence(record);
  if (started_ && record.timestamp == timestamp_) {
    continue_unit(record, field, lost, plan, position);
  } else {
    start_unit(record, field, lost, plan, position);
  }
  if (plan.format.scan == Scan::progressive && field_by_bits(record.field) != kUnknown && !doubtful_) {
    findings_.add(Rule::anc_field, {record.frame, {5, 1}}, field_mark(FieldBits::unspecified),
                  "F names a field, but the video is progressive.");
  }
  position.field = field_;
  if (field_ == 0 && plan.format.scan == Scan::psf && field == kUnknown && segment_unsure_)
    position.field = kUnknown;
  position.doubtful |= doubtful_;
  position.displaced = displaced_;
  last_frame_ = record.frame;
  last_marker_ = record.marker;
  last_named_first_ = record.field == FieldBits::first;
  return position;
}

Position VideoFrameCheck::add_stale(const Record& record, Items items, bool starts_unit, const Plan& plan) {
  started_ = first_is_doubtful_ = false;
  if (record.uncounted) extension_base_.reset();
  if (!record.opaque) check_extended_sequence(record);
  return {.field = signalled_field(record, items, plan), .advance = starts_unit ? 1 : 0, .doubtful = true};
}

void VideoFrameCheck::check_extended_sequence(const Record& record) {
  const auto base = static_cast<std::uint16_t>(record.extended_sequence - (record.sequence >> 16));
  // The same wrong value twice in a row is the new right one, so that a lasting fault counts once.
  if (!extension_base_ || base == std::exchange(last_extension_base_, base))
    extension_base_ = last_extension_base_ = base;
  if (base != *extension_base_) {
    const auto right = static_cast<std::uint16_t>(*extension_base_ + (record.sequence >> 16));
    findings_.add(Rule::anc_extended_sequence, {record.frame, {0, 2}},
                  Mark::in_payload(kExtendedSequenceBits, right),
                  "At sequence number {}, the Extended Sequence Number is {} and should be {}.",
                  record.sequence & 0xFFFF, record.extended_sequence, right);
  }
}

void VideoFrameCheck::extra_marker() {
  findings_.add(Rule::anc_marker, {last_frame_}, Mark::in_rtp(kRtpMarkerBits, 0),
                "The marker is set, but more packets follow with timestamp {}.", timestamp_);
}

void VideoFrameCheck::continue_unit(const Record& record, int field, std::uint32_t lost, const Plan& plan,
                                    Position& position) {
  const Scan scan = plan.format.scan;
  segment_unsure_ |= lost > 0 || field == kUnknown;
  const int by_bits = field_by_bits(record.field);
  const bool bits_differ =
      by_bits != kUnknown && field_by_bits(field_bits_) != kUnknown && record.field != field_bits_;
  // RFC 8331 does not mention PsF, so a marker at the end of the first segment is allowed and not required.
  if (scan == Scan::psf && field_ == 0 && (field == 1 || (field == kUnknown && last_marker_))) {
    field_ = 1;
    field_bits_ = record.field;
    position.advance = 1;
    return;
  }
  if (doubtful_ && first_is_doubtful_) return;
  if (scan == Scan::psf && field_ == 0 && by_bits == 0 && last_marker_ &&
      record.arrival - unit_time_ > plan.frame_period / 4) {
    findings_.add(Rule::anc_field, {record.frame, {5, 1}}, field_mark(FieldBits::second),
                  "F names the first segment again, half a frame after that ended.");
    field_ = 1;
    doubtful_ = true;
    position.advance = 1;
    return;
  }
  if (scan == Scan::interlaced && bits_differ && last_marker_) {
    findings_.add(Rule::anc_field, {record.frame, {5, 1}}, Mark::in_rtp(kRtpTimestampBits),
                  "Both fields have timestamp {}; the second should be half a frame later.", timestamp_);
    field_ = by_bits;
    field_bits_ = record.field;
    doubtful_ = true;
    position.advance = 1;
    ++borrowed_;
    return;
  }
  if (scan != Scan::progressive && bits_differ) {
    // If the unit's first packet was the wrong one, that has been reported.
    if (!last_field_was_wrong_) {
      findings_.add(Rule::anc_field, {record.frame, {5, 1}}, field_mark(field_bits_),
                    "F changes within the {} with timestamp {}.", unit_name(plan), timestamp_);
    }
    position.doubtful = true;
  } else if (by_bits != kUnknown) {
    field_bits_ = record.field;
    if (scan == Scan::interlaced) field_ = by_bits;
  }
  if (field_ == kUnknown) field_ = field;
  if (!last_marker_) return;
  extra_marker();
  // A whole frame later, this is the next frame under a repeated timestamp: one fault, not three.
  if (plan.unit_ticks &&
      record.arrival - unit_time_ > plan.frame_period * (scan == Scan::interlaced ? 3 : 6) / 8 &&
      !record.empty()) {
    doubtful_ = true;
    unit_time_ = record.arrival;
    ++borrowed_;
  }
}

void VideoFrameCheck::start_unit(const Record& record, int field, std::uint32_t lost, const Plan& plan,
                                 Position& position) {
  position.new_timestamp = true;
  const bool was_started = std::exchange(started_, true);
  // The step out of the first unit of a new format may still be that of the old one.
  const bool judged = was_started && !std::exchange(first_is_doubtful_, false);
  const bool last_was_doubtful = std::exchange(doubtful_, !was_started && first_is_doubtful_);
  Step step{1, false};
  if (judged) {
    step = check_step(record, plan, position);
    // A timestamp that is a little off within a frame does not end it.
    if (step.units == 0 && !last_marker_) {
      doubtful_ = last_was_doubtful;
      position.new_timestamp = false;
      return;
    }
    position.doubts_first = in_first_unit_ && position.discontinuous;
    if (!last_marker_ && lost == 0 && step.units > 0 && (step.regular || !last_was_doubtful) &&
        !(plan.format.scan == Scan::psf && field_ == 0 && (last_named_first_ || !segment_unsure_))) {
      findings_.add(Rule::anc_marker, {last_frame_}, Mark::in_rtp(kRtpMarkerBits, 1),
                    "This is the last packet with timestamp {}, but its marker is not set.", timestamp_);
    }
    if (step.regular && plan.unit_ticks) check_keep_alive(record, step, field, lost, plan);
  } else {
    position.discontinuous = true;
    displaced_ = false;
    drift_ = 0;
    drift_range_ = {0, 0};
  }
  const std::int64_t borrowed =
      std::exchange(borrowed_, judged && step.units <= 0 ? borrowed_ + 1 - step.units : 0);
  position.advance = std::max<std::int64_t>(step.regular ? step.units - borrowed : 1, 1);
  if (plan.format.scan == Scan::psf) position.advance = 2 * position.advance - field_ + std::max(field, 0);
  in_first_unit_ = position.starts_run = !was_started;
  timestamp_ = record.timestamp;
  unit_time_ = record.arrival;
  segment_unsure_ = !judged || lost > 0;
  field_bits_ = record.field;
  field_ = plan.format.scan == Scan::psf ? std::max(field, 0) : field;
  if (plan.format.scan == Scan::interlaced)
    check_alternation(record, {step.units, step.regular && borrowed == 0}, position);
}

VideoFrameCheck::Step VideoFrameCheck::check_step(const Record& record, const Plan& plan,
                                                  Position& position) {
  if (!plan.unit_ticks) return {1, false};
  const Ratio unit = *plan.unit_ticks;
  const Duration elapsed = record.arrival - unit_time_;
  const std::int64_t ticks = step_between(record.timestamp, timestamp_, elapsed).count();
  std::int64_t error = ticks * unit.den - unit.num;
  const std::int64_t units = std::abs(error) < unit.den ? 1 : round_div(ticks * unit.den, unit.num);
  error = ticks * unit.den - units * unit.num;
  const bool leaps =
      units > 1 && to_duration(Ticks{ticks}) >
                       elapsed + kLongestLead + nearest_duration(kGreatestDrift * nanoseconds_in(elapsed));
  if (units > 0 && std::abs(error) < unit.den && !leaps) {
    drift_ += error;
    drift_range_.add(drift_);
    position.drifted = drift_range_.high - drift_range_.low > unit.den;
    if (position.drifted) drift_range_ = {drift_, drift_};
    return {units, true};
  }
  if (leaps) {
    findings_.add(Rule::rtp_timestamp_step, {record.frame}, Mark::in_rtp(kRtpTimestampBits),
                  "The timestamp leaps by {}, while {} pass.", lazy(to_duration(Ticks{ticks})),
                  lazy(elapsed));
  } else {
    findings_.add(Rule::rtp_timestamp_step, {record.frame}, Mark::in_rtp(kRtpTimestampBits),
                  "The timestamp steps by {} ticks; one {} is {:g}.", ticks,
                  plan.format.scan == Scan::interlaced ? "field" : "frame", unit.value());
  }
  displaced_ = true;
  drift_range_ = {drift_, drift_};
  doubtful_ = units != 1 || 8 * std::abs(error) > unit.num;
  position.discontinuous = doubtful_;
  return {units, false};
}

void VideoFrameCheck::check_keep_alive(const Record& record, Step step, int field, std::uint32_t lost,
                                       const Plan& plan) {
  std::int64_t missing = step.units - 1 - borrowed_;
  if (plan.format.scan == Scan::psf) {
    const bool second_unsent = field_ == 0 && (last_named_first_ || !segment_unsure_);
    missing = 2 * missing + (second_unsent ? 1 : 0) + (field == 1 ? 1 : 0);
  }
  // Each lost packet may have been the whole of one.
  missing -= lost;
  if (missing <= 0) return;
  findings_.add(Rule::anc_keep_alive, {record.frame, {}, static_cast<std::uint64_t>(missing)},
                "No packet was sent for {}{} {}{} before this one, and no sequence number is missing for {}.",
                plan.shown ? "" : "at least ", missing, unit_name(plan), missing == 1 ? "" : "s",
                missing == 1 ? "it" : "them");
}

void VideoFrameCheck::check_alternation(const Record& record, Step step, Position& position) {
  const int expected = step.regular && expected_field_ != kUnknown
                           ? static_cast<int>((expected_field_ + step.units - 1) & 1)
                           : kUnknown;
  const int by_bits = field_by_bits(record.field);
  const bool wrong = by_bits != kUnknown && expected != kUnknown && by_bits != expected;
  if (field_ == kUnknown) field_ = expected;
  // Twice in a row, the fields have swapped for good, and the first of the two was the fault.
  if (wrong && !last_field_was_wrong_) {
    findings_.add(Rule::anc_field, {record.frame, {5, 1}},
                  field_mark(expected == 0 ? FieldBits::first : FieldBits::second),
                  "F names field {}, but by the timestamps this is field {}.", by_bits + 1, expected + 1);
    position.doubtful = doubtful_ = true;
    last_field_was_wrong_ = true;
    expected_field_ = 1 - expected;
    return;
  }
  last_field_was_wrong_ = false;
  const int known = by_bits != kUnknown ? by_bits : expected;
  expected_field_ = known == kUnknown ? kUnknown : 1 - known;
}

}  // namespace ancscope
