#include "rules/checks/anc_location.hpp"

#include <algorithm>

#include "core/payloads/packet_tree.hpp"

namespace ancscope {
namespace {

std::string_view explain(Misfit misfit) {
  switch (misfit) {
    case Misfit::outside_raster: return "is not a line of";
    case Misfit::offset_past_line: return "is past the end of a line in";
    case Misfit::wrong_field: return "is in the other field of";
    default: return "is VANC within the picture of";
  }
}

// Offsets count from SAV, so HANC has the higher ones although it comes first on its line.
bool is_hanc_then_vanc(unsigned earlier, unsigned later, const Plan& plan) {
  const auto splits = [&](const VideoFormat& f) {
    return earlier >= f.first_hanc_offset() && later < f.first_hanc_offset();
  };
  const auto& candidates = plan.format.candidates;
  if (candidates.empty()) return std::ranges::any_of(video_formats(), splits);
  return std::ranges::any_of(candidates, [&](const VideoFormat* format) { return splits(*format); });
}

}  // namespace

void LocationCheck::add(const Record& record, Items items, const Position& position, const Plan& plan) {
  if (position.advance > 0) {
    progress_[0] = {};
    for (; streams_in_use_ > 1; --streams_in_use_) progress_[streams_in_use_ - 1] = {};
  }
  if (position.doubtful || items.empty()) return;
  if (record.layout == 0) return check(record, items, position, plan);
  const auto& placement = placements_.get(record, {&plan, record.field, position.field},
                                          [&] { return place_alone(record, items, position, plan); });
  if (!placement || placement->first_line <= progress_[0].line) return check(record, items, position, plan);
  progress_[0] = placement->end;
}

std::optional<LocationCheck::Placement> LocationCheck::place_alone(const Record& record, Items items,
                                                                   const Position& position,
                                                                   const Plan& plan) const {
  Findings faults;
  LocationCheck alone(faults);
  Placement placement;
  for (const Item& item : items) {
    if (placement.first_line == 0) alone.check(record, {&item, 1}, position, plan);
    placement.first_line = alone.progress_[0].line;
    // Line 0 is no progress that could be seen.
    if (item.location.line() == 0) return {};
  }
  alone.progress_ = {};
  alone.check(record, items, position, plan);
  placement.end = alone.progress_[0];
  return faults.tallies().empty() && alone.streams_in_use_ == 1 ? std::optional(placement) : std::nullopt;
}

void LocationCheck::check(const Record& record, Items items, const Position& position, const Plan& plan) {
  if (record.field == FieldBits::unspecified && plan.format.scan == Scan::interlaced)
    check_one_field(record, items, plan);
  item_ = 0;
  for (const Item& item : items) {
    if (check_location(record, item.location, position, plan)) check_order(record, item.location, plan);
    ++item_;
  }
}

void LocationCheck::check_one_field(const Record& record, Items items, const Plan& plan) {
  if (!plan.certain || plan.format.candidates.empty()) return;
  const auto spans_both = [&](const VideoFormat* format) {
    const auto only_in = [&](int field) {
      return std::ranges::any_of(items, [&](const Item& item) {
        return format->misfit(item.location, 1 - field) == Misfit::wrong_field;
      });
    };
    return only_in(0) && only_in(1);
  };
  if (std::ranges::all_of(plan.format.candidates, spans_both))
    findings_.add(Rule::anc_location, {record.frame}, Mark::in(Mark::Part::payload),
                  "One RTP packet has lines of both fields.");
}

// Whether the location is a place in this field, and so has a place in its order.
bool LocationCheck::check_location(const Record& record, Location location, const Position& position,
                                   const Plan& plan) {
  // A field that was worked out from the lines cannot contradict them.
  const bool signalled = record.field == FieldBits::first || record.field == FieldBits::second;
  const auto field =
      signalled && position.field != Position::kUnknownField ? std::optional(position.field) : std::nullopt;
  Misfit misfit = Misfit::none;
  for (const VideoFormat* format : plan.format.candidates) {
    misfit = format->misfit(location, field);
    if (misfit == Misfit::none) break;
  }
  if (misfit != Misfit::none && plan.certain) {
    findings_.add(Rule::anc_location, {record.frame},
                  Mark::in_item(item_, misfit == Misfit::offset_past_line ? kOffsetBits : kLineBits),
                  "An ANC packet is on {}, which {} {}.", lazy(location), explain(misfit),
                  lazy(*plan.format.candidates.back()));
  }
  return location.exact_line() && (misfit == Misfit::none || misfit == Misfit::vanc_in_picture);
}

void LocationCheck::check_order(const Record& record, Location location, const Plan& plan) {
  const auto line = static_cast<std::uint16_t>(location.line());
  // In 525-line video the first lines end the frame, or start it, by whose count one follows.
  if (line < 7 && !plan.format.candidates.empty() &&
      line < plan.format.candidates.front()->raster->alignment_line)
    return;
  const std::size_t stream = location.has_stream() ? location.stream() : 0;
  if (stream >= progress_.size()) return;
  streams_in_use_ = std::max(streams_in_use_, stream + 1);
  Progress& progress = progress_[stream];
  if (line < progress.line) {
    findings_.add(Rule::anc_order, {record.frame}, Mark::in_item(item_, kLineBits),
                  "Line {} follows line {}.", line, progress.line);
  }
  if (line != progress.line) progress = {line, {}};
  if (!location.exact_offset()) return;
  std::uint16_t& offset = progress.offset[location.chroma() ? 1 : 0];
  if (location.offset() < offset && !is_hanc_then_vanc(offset, location.offset(), plan)) {
    findings_.add(Rule::anc_order, {record.frame}, Mark::in_item(item_, kOffsetBits),
                  "On line {}, offset {} follows offset {}.", line, location.offset(), offset);
  }
  offset = static_cast<std::uint16_t>(location.offset());
}

}  // namespace ancscope
