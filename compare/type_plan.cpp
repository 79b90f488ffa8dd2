#include "compare/type_plan.hpp"

#include "compare/delay.hpp"

namespace ancscope {
namespace {

// Two capture clocks may be this far apart, as TAI is from UTC. Timestamps that differ by more are not on one
// clock.
constexpr Duration kClocksApart = 60s;
// A type that changes whenever it comes, and comes less often than this, is not tied to the pictures.
constexpr Duration kOccasionalInterval = 300ms;
// Captions appear within this of each other when they are coded anew.
constexpr Duration kCaptionTolerance = 250ms;
// Where times are those of arrival, they are no better than this.
constexpr Duration kArrivalJitter = 2ms;
// If less of the caption data than this agrees, the device may have coded it anew.
constexpr double kRecodedBelow = 0.5;

constexpr AncType kVpidCode = 0x4101, kAfdCode = 0x4105;

// Less than half, so that no item is near two places.
Duration within_one(Duration interval) { return interval * 9 / 20; }

Duration frame_of(const StreamFacts& facts) { return facts.video.rate ? facts.video.rate->period() : 0ns; }

// What the two say of the same moment: PTP time if both know it, and otherwise their capture clocks.
Duration offset_by_arrival(const Both<Programme>& programmes) {
  const Both<CapturePlace> starts{programmes.before.place_of(0), programmes.after.place_of(0)};
  return starts.before.utc && starts.after.utc ? *starts.before.utc - *starts.after.utc
                                               : starts.before.time - starts.after.time;
}

// The timestamps are the better guide, since the clocks of two capturing hosts may differ.
void place_in_time(ProgrammePair& pair) {
  pair.expected = offset_by_arrival(pair.programmes);
  pair.simultaneous = pair.overlap_at(pair.expected) >= 0ns;
  const std::optional<Duration> later = delay_by_timestamps(pair, {0, 0});
  if (!later) return;
  const bool overlap = pair.overlap_at(-*later) >= 0ns;
  if (pair.simultaneous && !(overlap && abs(-*later - pair.expected) <= kClocksApart)) return;
  pair.expected = -*later;
  pair.simultaneous = overlap;
}

bool may_be_one_format(const Format& a, const Format& b) {
  return a.candidates.empty() || b.candidates.empty() ||
         std::ranges::find_first_of(a.candidates, b.candidates) != a.candidates.end();
}

bool is_standard_definition(const Format& format) {
  return !format.candidates.empty() && std::ranges::all_of(format.candidates, &VideoFormat::is_sd);
}

int timecode_base(const Format& format) {
  return format.rate ? base_for(static_cast<int>(round_div(format.rate->num, format.rate->den))) : 0;
}

bool follows_the_format(const ProgrammePair& pair, const TypePlan& plan) {
  const Format &before = pair.facts(Side::before).video, &after = pair.facts(Side::after).video;
  if (!pair.changes_format) return false;
  if (plan.is_timecode()) return timecode_base(before) != timecode_base(after);
  // The shape of the coded frame may change with the definition.
  if (plan.types.before.code == kAfdCode)
    return is_standard_definition(before) != is_standard_definition(after);
  return plan.types.before.code == kVpidCode;
}

bool mostly_changes(Lane lane) {
  std::size_t changes = 0;
  for (std::size_t i = 0; i < lane.size(); ++i)
    changes += i == 0 || lane[i].print != lane[i - 1].print ? 1U : 0U;
  return changes * 2 > lane.size();
}

LanePlan plan_lanes(const ProgrammePair& pair, Both<Lane> lanes, Cadence cadence, Duration tolerance) {
  LanePlan plan{make_lane_pair(lanes, {&pair.programmes.before.coverage, &pair.programmes.after.coverage},
                               cadence, tolerance)};
  plan.found = find_offset(plan.pair.landmark_views(), pair.lengths(), pair.expected, tolerance);
  return plan;
}

LanePlan plan_series(const ProgrammePair& pair, ContentType type, Both<Lane> lanes) {
  const Both<Duration> intervals{usual_interval(lanes.before), usual_interval(lanes.after)};
  const Side fuller = lanes.after.size() > lanes.before.size() ? Side::after : Side::before;
  const Duration interval = intervals[fuller], longer = std::max(intervals.before, intervals.after);
  const bool occasional = type == kScte104Type || ((interval == 0ns || interval > kOccasionalInterval) &&
                                                   mostly_changes(lanes[fuller]));
  const Duration frame = std::max(frame_of(pair.facts(Side::before)), frame_of(pair.facts(Side::after)));
  if (occasional)
    return plan_lanes(pair, lanes, Cadence::occasional, std::max(frame * 3 / 4, kArrivalJitter));
  if (pair.changes_cadence) return plan_lanes(pair, lanes, Cadence::resampled, frame * 3 / 2);
  // ST 2110-41 leaves it to the sender how often a value is repeated.
  if (type.kind == StreamKind::fmx && !mostly_changes(lanes.before) && !lanes.after.empty() &&
      abs(intervals.before - intervals.after) > longer / 10)
    return plan_lanes(pair, lanes, Cadence::resampled, longer * 3 / 2);
  const auto picture =
      type.kind == StreamKind::anc ? picture_interval(pair.facts(Side::before).video) : std::nullopt;
  return plan_lanes(pair, lanes, Cadence::steady,
                    std::max(within_one(picture.value_or(interval)), kArrivalJitter));
}

Lane series_of(const TypeLanes* lanes, std::uint8_t series) {
  if (lanes == nullptr || !lanes->series.contains(series)) return {};
  return lanes->series.at(series);
}

void plan_as_sent(const ProgrammePair& pair, TypePlan& plan) {
  plan.plans.clear();
  std::set<std::uint8_t> all;
  for (const Side side : kSides) {
    if (plan.lanes[side] == nullptr) continue;
    for (const auto& [series, items] : plan.lanes[side]->series) all.insert(series);
  }
  for (const std::uint8_t series : all) {
    const Both<Lane> lanes{series_of(plan.lanes.before, series), series_of(plan.lanes.after, series)};
    plan.plans.push_back(plan_series(pair, plan.types.before, lanes));
    plan.plans.back().series = series;
  }
  const TypeLanes& either = plan.lanes.before != nullptr ? *plan.lanes.before : *plan.lanes.after;
  const bool resampled = plan.plans.front().pair.cadence == Cadence::resampled;
  plan.basis = is_read_as_messages(plan.types.before, either.decoder)                     ? Basis::messages
               : resampled && plan.lanes.before != nullptr && plan.lanes.after != nullptr ? Basis::values
                                                                                          : Basis::packets;
}

bool mostly_agrees(const TypePlan& plan) {
  return std::ranges::any_of(
      plan.plans, [](const LanePlan& lane) { return lane.found && lane.found->agreement >= kRecodedBelow; });
}

void plan_type(const ProgrammePair& pair, TypePlan& plan) {
  if (plan.lanes.before == nullptr || plan.lanes.after == nullptr) return plan_as_sent(pair, plan);
  if (follows_the_format(pair, plan)) {
    plan.basis = Basis::presence;
    return;
  }
  const bool text = carries_text(plan.types.before);
  if (text && (pair.changes_cadence || plan.types.before != plan.types.after))
    return plan_as_text(pair, plan);
  plan_as_sent(pair, plan);
  if (!text || mostly_agrees(plan)) return;
  plan_as_text(pair, plan);
  if (!mostly_agrees(plan)) plan_as_sent(pair, plan);
}

// The one type of text that only this side has, if there is just one.
std::optional<std::uint32_t> own_text_type(const ProgrammePair& pair, Side side) {
  std::vector<std::uint32_t> codes;
  for (const auto& [code, lanes] : pair.programmes[side].types) {
    if (carries_text({pair.facts(side).kind, code}) && !pair.programmes[opposite(side)].types.contains(code))
      codes.push_back(code);
  }
  return codes.size() == 1 ? std::optional(codes.front()) : std::nullopt;
}

}  // namespace

std::optional<ProgrammePair> read_pair(Both<const StoredStream*> streams) {
  ProgrammePair pair{streams, {read_programme(*streams.before), read_programme(*streams.after)}};
  if (pair.programmes.before.packets.empty() || pair.programmes.after.packets.empty()) return {};
  place_in_time(pair);
  if (streams.before->facts.kind != StreamKind::anc) return pair;
  const Format &before = streams.before->facts.video, &after = streams.after->facts.video;
  pair.changes_cadence =
      before.rate && after.rate && (before.rate != after.rate || before.scan != after.scan);
  pair.changes_format = pair.changes_cadence || !may_be_one_format(before, after);
  return pair;
}

void plan_as_text(const ProgrammePair& pair, TypePlan& plan) {
  plan.basis = Basis::text;
  plan.plans.clear();
  for (const Side side : kSides)
    plan.captions[side] = read_captions(*pair.streams[side], pair.programmes[side], plan.types[side]);
  for (const auto& [channel, lane] : plan.captions.after) plan.captions.before.try_emplace(channel);
  for (const auto& [channel, before] : plan.captions.before) {
    const CaptionLane& after = plan.captions.after[channel];
    plan.plans.push_back(
        plan_lanes(pair, {before.items, after.items}, Cadence::occasional, kCaptionTolerance));
    plan.plans.back().captions = {&before, &after};
    plan.plans.back().channel = channel;
  }
}

std::list<TypePlan> plan_types(const ProgrammePair& pair) {
  const StreamKind kind = pair.facts(Side::before).kind;
  const Both<std::optional<std::uint32_t>> own_text{own_text_type(pair, Side::before),
                                                    own_text_type(pair, Side::after)};
  const bool recarried = own_text.before && own_text.after;
  std::set<std::uint32_t> codes;
  for (const Side side : kSides) {
    for (const auto& [code, lanes] : pair.programmes[side].types) codes.insert(code);
  }
  if (recarried) codes.erase(*own_text.after);
  std::list<TypePlan> text, others;
  for (const std::uint32_t code : codes) {
    TypePlan& plan = (carries_text({kind, code}) ? text : others).emplace_back();
    plan.types = {{kind, code}, {kind, recarried && code == own_text.before ? *own_text.after : code}};
    for (const Side side : kSides) {
      const auto found = pair.programmes[side].types.find(plan.types[side].code);
      if (found != pair.programmes[side].types.end()) plan.lanes[side] = &found->second;
    }
    plan_type(pair, plan);
  }
  text.splice(text.end(), others);
  return text;
}

}  // namespace ancscope
