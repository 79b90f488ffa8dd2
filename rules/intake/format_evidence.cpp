#include "rules/intake/format_evidence.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace ancscope {
namespace {

constexpr Rate kUnitRates[] = {{24000, 1001}, {24, 1}, {25, 1},  {30000, 1001},  {30, 1},
                               {48000, 1001}, {48, 1}, {50, 1},  {60000, 1001},  {60, 1},
                               {96000, 1001}, {96, 1}, {100, 1}, {120000, 1001}, {120, 1}};

// So many units in a row with a new signature are a change of format.
constexpr int kRunForChange = 6;
constexpr std::size_t kMostSegments = 16384;
constexpr std::size_t kMostSteps = 24;
constexpr std::size_t kMostSightings = 32;
constexpr std::size_t kMostVpids = 8;
// Every unit is sampled at first, and later one in so many: a prime, to meet every phase of a cycle.
constexpr std::uint64_t kUnitsSampledInFull = 64;
constexpr std::uint32_t kSamplingInterval = 31;
// No first field of any raster has VANC from here on, and every second field starts here or later.
constexpr unsigned kFirstHighLine = 264;
constexpr unsigned kFirstLineOfHdField2 = 564;

constexpr unsigned bit_of(FieldBits field) { return 1U << static_cast<unsigned>(field); }
constexpr unsigned kBothFields = bit_of(FieldBits::first) | bit_of(FieldBits::second);
constexpr bool is_high(unsigned line) { return line >= kFirstHighLine && line < Location::kLargeLine; }

}  // namespace

std::span<const Rate> unit_rates() { return kUnitRates; }

void FormatEvidence::add_step(std::int64_t ticks, bool contiguous, std::uint64_t count) {
  std::vector<Step>& list = contiguous ? steps : steps_over_gaps;
  for (Step& step : list) {
    if (step.ticks != ticks) continue;
    step.count += count;
    return;
  }
  if (list.size() < kMostSteps) return list.push_back({ticks, count});
  // The rarest gives way, so that a start full of faults cannot keep the regular step out.
  *std::ranges::min_element(list, {}, &Step::count) = {ticks, count};
}

void FormatEvidence::add_sighting(const Sighting& seen) {
  for (Sighting& sighting : sightings) {
    if (sighting.location != seen.location || sighting.field != seen.field ||
        sighting.hanc_type != seen.hanc_type)
      continue;
    sighting.count += seen.count;
    return;
  }
  if (sightings.size() < kMostSightings) sightings.push_back(seen);
}

void FormatEvidence::add_vpid(const VpidSighting& seen) {
  for (VpidSighting& sighting : vpids) {
    if (!sighting.vpid.has_format_of(seen.vpid)) continue;
    sighting.units += seen.units;
    return;
  }
  if (vpids.size() < kMostVpids) vpids.push_back(seen);
}

void FormatEvidence::absorb(const FormatEvidence& later) {
  if (packets == 0) std::tie(from_frame, doubt_from) = std::pair(later.from_frame, later.doubt_from);
  for (const Step& step : later.steps) add_step(step.ticks, true, step.count);
  for (const Step& step : later.steps_over_gaps) add_step(step.ticks, false, step.count);
  for (const Sighting& sighting : later.sightings) add_sighting(sighting);
  for (const VpidSighting& sighting : later.vpids) add_vpid(sighting);
  if (!vpid) vpid = later.vpid;
  for (const auto count :
       {&FormatEvidence::packets, &FormatEvidence::units, &FormatEvidence::whole_units,
        &FormatEvidence::first_fields, &FormatEvidence::second_fields, &FormatEvidence::both_fields,
        &FormatEvidence::unfielded, &FormatEvidence::two_segments, &FormatEvidence::high,
        &FormatEvidence::high_twice, &FormatEvidence::low_twice}) {
    this->*count += later.*count;
  }
}

void FormatTracker::add(const Record& record, Items items, bool contiguous) {
  if (unit_.packets > 0 && (record.timestamp != unit_.timestamp || record.starts_session)) {
    const Ticks step = step_between(record.timestamp, unit_.timestamp, record.arrival - unit_.time);
    close_unit(record.starts_session ? 0 : step.count(), contiguous);
    static constexpr Unit kFresh;
    unit_ = kFresh;
    unit_.follows_on = contiguous;
  }
  if (unit_.packets++ == 0) {
    unit_.frame = record.frame;
    unit_.time = record.arrival;
    unit_.timestamp = record.timestamp;
  }
  last_frame_ = record.frame;
  unit_.follows_on = unit_.follows_on && contiguous;
  unsigned lowest = Location::kAnyLine;
  for (const Item& item : items) lowest = std::min(lowest, item.location.line());
  unit_.lowest_line = std::min(unit_.lowest_line, lowest);
  if (record.field != FieldBits::unspecified || !items.empty()) unit_.field_bits |= bit_of(record.field);
  if (unit_.marker && record.marker) {
    // A second segment starts half a frame on. At 30 frames/s, 8 ms is a quarter.
    unit_.second_segment |=
        lowest >= Location::kLargeLine ? record.arrival - unit_.time > 8ms : is_high(lowest);
  }
  unit_.marker |= record.marker;
  if (until_sample_ > 0) return;
  for (const Item& item : items) {
    if (unit_sightings_.size() < kMostSightings)
      unit_sightings_.push_back({item.location, record.field, item.hanc_type != 0, 1});
  }
}

// False if the step is that of no rate.
bool FormatTracker::look_up(std::int64_t step) {
  const auto* rate = std::ranges::find_if(kUnitRates, [&](Rate each) {
    const Ratio period = each.period_in_ticks();
    return std::abs(step * period.den - period.num) < period.den;
  });
  if (rate == std::end(kUnitRates)) return false;
  const Ratio period = rate->period_in_ticks();
  known_low_ = static_cast<std::int32_t>(period.num / period.den);
  known_high_ = static_cast<std::int32_t>((period.num + period.den - 1) / period.den);
  known_ticks_ = period.value();
  known_nominal_rate_ = static_cast<int>(std::lround(rate->value()));
  known_fractional_ = rate->den != 1;
  return true;
}

[[gnu::always_inline]] inline std::optional<FormatTracker::Signature> FormatTracker::signature_of(
    std::int64_t step) {
  if ((step < known_low_ || step > known_high_) && !look_up(step)) return {};
  // From 96 up, one step cannot tell a rate from its 1000/1001 twin.
  return Signature{known_nominal_rate_, known_fractional_ && known_nominal_rate_ < 96, fielded_,
                   vpid_ ? vpid_interface(vpid_->code()).lines : VpidInterface::Lines::unknown,
                   fielded_ ? second_field_ : VpidInterface::Lines::unknown};
}

void FormatTracker::count_unit(FormatEvidence& evidence) const {
  if (evidence.packets == 0) evidence.from_frame = unit_.frame;
  evidence.packets += unit_.packets;
  ++evidence.units;
  evidence.whole_units += unit_.follows_on ? 1U : 0U;
  const unsigned fields = unit_.field_bits & kBothFields;
  evidence.first_fields += fields == bit_of(FieldBits::first) ? 1U : 0U;
  evidence.second_fields += fields == bit_of(FieldBits::second) ? 1U : 0U;
  evidence.both_fields += fields == kBothFields ? 1U : 0U;
  evidence.unfielded += unit_.field_bits == bit_of(FieldBits::unspecified) ? 1U : 0U;
  evidence.two_segments += unit_.second_segment ? 1U : 0U;
  if (is_high(unit_.lowest_line)) {
    ++evidence.high;
    evidence.high_twice += unit_.follows_on && is_high(previous_lowest_line_) ? 1U : 0U;
  } else if (unit_.follows_on && std::max(unit_.lowest_line, previous_lowest_line_) < kFirstHighLine) {
    ++evidence.low_twice;
  }
  for (const auto& sighting : unit_sightings_) evidence.add_sighting(sighting);
  if (!vpid_) return;
  evidence.vpid = vpid_;
  if (unit_.vpid_frame != 0) evidence.add_vpid({*vpid_, unit_.vpid_frame, 1});
}

void FormatTracker::close_unit(std::int64_t step, bool contiguous) {
  if ((unit_.field_bits & ~bit_of(FieldBits::invalid)) != 0) fielded_ = (unit_.field_bits & kBothFields) != 0;
  if (unit_.field_bits == bit_of(FieldBits::second) && is_high(unit_.lowest_line)) {
    second_field_ =
        unit_.lowest_line < kFirstLineOfHdField2 ? VpidInterface::Lines::sd : VpidInterface::Lines::l1080;
  }
  if (units_since_break_++ == 0) after_break_ = unit_.frame;
  const auto signature = contiguous ? signature_of(step) : std::nullopt;
  // Learning of a VPID, or of the F bits, from the first packet that has them is no change.
  if (signature && established_) {
    if (established_->lines == VpidInterface::Lines::unknown) established_->lines = signature->lines;
    if (established_->second_field == VpidInterface::Lines::unknown)
      established_->second_field = signature->second_field;
    if (current_.unfielded + current_.first_fields + current_.second_fields + current_.both_fields == 0) {
      established_->fielded = signature->fielded;
    }
  }
  if (!established_) established_ = signature;
  last_step_fitted_ = signature && signature == established_;
  if (last_step_fitted_) unit_ticks_ = known_ticks_;
  // A step across lost packets neither continues a run nor ends it.
  if (contiguous && pending_run_ > 0 && signature != pending_signature_) settle_pending();
  if (signature && !last_step_fitted_) {
    pending_signature_ = *signature;
    ++pending_run_;
  }
  FormatEvidence& evidence = pending_run_ > 0 ? pending_ : current_;
  count_unit(evidence);
  if (pending_run_ == 0) last_units_ = {last_units_[1], unit_.frame};
  pending_.doubt_from = last_units_[0];
  if (step > 0) evidence.add_step(step, contiguous);
  if (pending_run_ >= kRunForChange) start_segment();

  if (!signature) units_since_break_ = 0;
  previous_lowest_line_ = unit_.lowest_line;
  unit_sightings_.clear();
  const bool in_full = current_.units < kUnitsSampledInFull || pending_run_ > 0;
  until_sample_ = in_full || until_sample_ + 1 == kSamplingInterval ? 0 : until_sample_ + 1;
}

void FormatTracker::settle_pending() {
  current_.absorb(pending_);
  pending_ = {};
  pending_run_ = 0;
}

void FormatTracker::start_segment() {
  established_ = pending_signature_;
  // What tells the formats apart may show only in the second unit after the break between them.
  if (units_since_break_ <= pending_.units + 2 && after_break_ > current_.from_frame) {
    pending_.from_frame = std::min(pending_.from_frame, after_break_);
  }
  // A first step or two that were taken for the format were faults.
  const bool too_short = current_.units < 3 && closed_.empty();
  const bool has_room = closed_.size() + 1 < kMostSegments;
  if (!has_room && !unfollowed_from_) unfollowed_from_ = pending_.doubt_from;
  if (!too_short && has_room) {
    closed_.push_back(std::move(current_));
    current_ = {};
  }
  settle_pending();
}

std::vector<FormatEvidence> FormatTracker::segments() const {
  std::vector<FormatEvidence> all = closed_;
  FormatEvidence tail = pending_;
  if (unit_.packets > 0) count_unit(tail);
  all.push_back(current_);
  // A capture may end before a new format has run for long, and its end is no fault.
  if (pending_run_ >= kRunForChange / 2 && current_.units >= kRunForChange) {
    all.push_back(tail);
  } else {
    all.back().absorb(tail);
  }
  return all;
}

}  // namespace ancscope
