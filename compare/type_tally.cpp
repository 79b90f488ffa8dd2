#include "compare/type_tally.hpp"

#include <bitset>
#include <cmath>

#include "compare/delay.hpp"

namespace ancscope {
namespace {

// Differences that are closer than this are one incident.
constexpr Duration kOneIncident = 1s;
// A caption service is declared again at least this often.
constexpr Duration kDeclarationCycle = 2s;
constexpr std::int64_t kStretchesInAStream = 1000;

struct AlignedLane {
  const LanePlan* plan;
  Alignment alignment;

  Lane lane(Side side) const { return plan->pair.lanes[side]; }

  // The two captures show when it was first sent, and not just when a part or a copy of it was.
  bool is_timed(Both<std::uint32_t> items) const {
    return std::ranges::all_of(kSides, [&](Side side) {
      const LaneItem& item = lane(side)[items[side]];
      return !item.cut &&
             (!item.stands_in || plan->pair.coverage[side]->is_whole(item.time - kCopyWithin, item.time));
    });
  }
};

// An item of a lane, and the side that it is counted on.
struct Counted {
  const AlignedLane* lane;
  Side side;
  std::uint32_t index;

  const LaneItem& item() const { return lane->lane(side)[index]; }
  std::uint32_t partner() const { return lane->alignment.partners[side][index]; }
};

std::vector<AlignedLane> align_lanes(const TypePlan& plan, const ProgrammeMatch& match) {
  std::vector<AlignedLane> lanes;
  lanes.reserve(plan.plans.size());
  for (const LanePlan& lane : plan.plans) lanes.push_back({&lane, align(lane.pair, match.offset_for(lane))});
  return lanes;
}

std::vector<unsigned> lines_of(const TypeLanes* lanes) {
  std::bitset<Location::kAnyLine + 1> used;
  std::vector<unsigned> lines;
  if (lanes == nullptr) return lines;
  for (const auto& [series, items] : lanes->series) {
    for (const LaneItem& item : items) used[item.line] = true;
  }
  for (unsigned line = 0; line < used.size(); ++line) {
    if (used[line]) lines.push_back(line);
  }
  return lines;
}

class TypeCounter {
 public:
  TypeCounter(const ProgrammePair& pair, const TypePlan& plan, std::vector<AlignedLane> lanes)
      : pair_(pair), plan_(plan), lanes_(std::move(lanes)) {}

  // `pictures` is the lane of the time code, or null.
  void judge_triggers(const AlignedLane* pictures, std::optional<Rate> frame_rate) {
    if (plan_.types.before != kScte104Type || lanes_.front().plan->series != kTriggerSeries) return;
    AlignedLane& lane = lanes_.front();
    credit_copies(lane);
    std::vector<std::pair<TriggerFate, std::string>> fates;
    for (const Side side : kSides) {
      for (std::uint32_t i = 0; i < lane.lane(side).size(); ++i) {
        const Outcome outcome = lane.alignment.outcomes[side][i];
        if (!is_counted({&lane, side, i}, outcome)) continue;
        const Trigger& trigger = pair_.programmes[side].triggers[i];
        TriggerFate fate{outcome, trigger.name, pair_.programmes[side].place_of(lane.lane(side)[i].packet)};
        if (outcome == Outcome::matched) judge_timing(lane, i, pictures, frame_rate, fate);
        ++out_.trigger_outcomes[fate.outcome];
        out_.trigger_count += side == Side::before && outcome != Outcome::unproved ? 1 : 0;
        fates.emplace_back(std::move(fate), trigger.short_name);
      }
    }
    const auto is_unchanged = [](const auto& entry) {
      return entry.first.outcome == Outcome::matched && entry.first.splice_shift_frames.value_or(0) == 0;
    };
    std::ranges::stable_sort(fates, {}, is_unchanged);
    fates.resize(std::min(fates.size(), TypeComparison::kMostTriggers));
    std::ranges::stable_sort(fates, {}, [](const auto& entry) { return entry.first.place.time; });
    for (auto& [fate, name] : fates) {
      out_.triggers.push_back(std::move(fate));
      out_.short_names.push_back(std::move(name));
    }
  }

  TypeTally finish(std::optional<Rate> frame_rate, Duration offset) {
    out_.type = plan_.types.before;
    out_.name = plain_name(out_.type);
    out_.basis = plan_.basis;
    out_.has_own_timecode = plan_.is_timecode() && plan_.basis == Basis::presence && !pair_.changes_format;
    if (plan_.types.after != plan_.types.before) out_.carried_as = plan_.types.after;
    for (const Side side : kSides) {
      out_.carried[side] = plan_.lanes[side] != nullptr;
      if (out_.type.kind == StreamKind::anc) out_.lines[side] = lines_of(plan_.lanes[side]);
    }
    for (const AlignedLane& lane : lanes_) {
      for (const Side side : kSides) count(lane, side);
      if (!plan_.is_heartbeat(*lane.plan)) measure(lane);
    }
    if (frame_rate && !out_.delay.empty())
      out_.delay_frames = {in_frames(Duration{out_.delay.low}, *frame_rate),
                           in_frames(Duration{out_.delay.high}, *frame_rate)};
    for (auto& [outcome, items] : differing_) note_occurrences(outcome, items);
    choose_first_difference();
    out_.never_changes = std::ranges::all_of(
        lanes_, [](const AlignedLane& lane) { return lane.plan->pair.landmarks.before.empty(); });
    out_.loses_declaration = loses_declaration(offset);
    return std::move(out_);
  }

 private:
  // Each is counted on the input, but for what only the output has.
  static bool is_counted(const Counted& counted, Outcome outcome) {
    if (counted.side == Side::after) return outcome == Outcome::added;
    return outcome != Outcome::outside && !counted.item().copy &&
           (outcome != Outcome::matched || counted.partner() != Alignment::kNone);
  }

  // An injector acts on whichever copy of a message reaches it.
  static void credit_copies(AlignedLane& lane) {
    const Lane items = lane.lane(Side::before);
    std::vector<Outcome>& outcomes = lane.alignment.outcomes.before;
    std::vector<std::uint32_t>& partners = lane.alignment.partners.before;
    for (std::size_t i = 0, original = 0; i < items.size(); ++i) {
      original = items[i].copy ? original : i;
      if (partners[original] != Alignment::kNone || partners[i] == Alignment::kNone) continue;
      outcomes[original] = outcomes[i];
      partners[original] = partners[i];
    }
  }

  void judge_timing(AlignedLane& lane, std::uint32_t i, const AlignedLane* pictures,
                    std::optional<Rate> frame_rate, TriggerFate& fate) const {
    const std::uint32_t partner = lane.alignment.partners.before[i];
    const Duration time = lane.lane(Side::before)[i].time,
                   offset = lane.lane(Side::after)[partner].time - time;
    const Rate rate = frame_rate.value_or(Rate{30, 1});
    TriggerPassage passage{
        .delay = offset - pair_.expected,
        .frame = std::max(rate.period(), pair_.facts(Side::after).video.rate.value_or(rate).period()),
        .base = base_for(static_cast<int>(round_div(rate.num, rate.den)))};
    passage.address =
        rate.period() * std::max<std::int64_t>(round_div(rate.num, rate.den * std::max(passage.base, 1)), 1);
    if (pictures != nullptr && frame_rate && lane.is_timed({i, partner}))
      passage.picture_delay =
          offset_at(pictures->plan->pair, pictures->alignment, Side::before, time) - pair_.expected;
    const TriggerTiming timing = compare_timing(pair_.programmes.before.triggers[i],
                                                pair_.programmes.after.triggers[partner], passage);
    if (timing.shift) fate.splice_shift_frames = in_frames(*timing.shift, rate);
    if (timing.altered)
      fate.outcome = lane.alignment.outcomes.before[i] = lane.alignment.outcomes.after[partner] =
          Outcome::altered;
  }

  void count(const AlignedLane& lane, Side side) {
    const Lane items = lane.lane(side);
    const Duration join =
        std::max(pair_.lengths()[side] / kStretchesInAStream,
                 lane.plan->pair.cadence == Cadence::occasional ? 0ns : usual_interval(items) * 3 / 2);
    std::vector<Stretch>& stretches = out_.stretches[side];
    std::array<std::size_t, static_cast<std::size_t>(Outcome::missing) + 1> open{};
    for (std::uint32_t i = 0; i < items.size(); ++i) {
      const Outcome outcome = lane.alignment.outcomes[side][i];
      std::size_t& last = open[static_cast<std::size_t>(outcome)];
      if (last == 0 || items[i].time - stretches[last - 1].to > join) {
        stretches.push_back({outcome, items[i].time});
        last = stretches.size();
      }
      stretches[last - 1].to = items[i].time;
      const Counted counted{&lane, side, i};
      if (is_counted(counted, outcome)) count(counted, outcome);
    }
  }

  void count(const Counted& counted, Outcome outcome) {
    std::uint64_t* const counts[] = {nullptr,     &out_.matched, &out_.unproved,
                                     &out_.added, &out_.altered, &out_.missing};
    ++*counts[static_cast<std::size_t>(outcome)];
    if (outcome == Outcome::altered && counted.lane->lane(Side::after)[counted.partner()].idle)
      ++out_.blanked;
    if (outcome != Outcome::matched) differing_[outcome].push_back(counted);
    // Another format has other lines.
    if (counted.partner() != Alignment::kNone && outcome != Outcome::unproved && !pair_.changes_format &&
        plan_.basis != Basis::text &&
        counted.item().line != counted.lane->lane(Side::after)[counted.partner()].line)
      ++out_.moved;
  }

  void measure(const AlignedLane& lane) {
    for (const Anchor& anchor : lane.alignment.anchors) {
      if (!lane.is_timed(anchor)) continue;
      const LaneItem &before = lane.lane(Side::before)[anchor.before],
                     &after = lane.lane(Side::after)[anchor.after];
      if (const auto delay = delay_by_timestamps(pair_, {before.packet, after.packet}))
        out_.delay.add(delay->count());
      if (const auto delay = delay_by_arrival(pair_, {before.packet, after.packet}))
        out_.real_delay.add(delay->count());
    }
  }

  DecodedItem specimen_at(const AlignedLane& lane, Side side, std::uint32_t index) const {
    const LaneItem& item = lane.lane(side)[index];
    if (plan_.basis != Basis::text)
      return specimen_of(*pair_.streams[side], pair_.programmes[side], plan_.types[side], item);
    return {pair_.programmes[side].place_of(item.packet),
            lane.plan->captions[side]->texts[index],
            {},
            to_text(lane.plan->channel)};
  }

  Difference difference_at(const Counted& counted, Outcome outcome) const {
    const Side side = counted.side, other = opposite(side);
    Difference difference{outcome};
    difference.specimens[side] = specimen_at(*counted.lane, side, counted.index);
    difference.places[side] = difference.specimens[side]->place;
    if (counted.partner() != Alignment::kNone) {
      difference.specimens[other] = specimen_at(*counted.lane, other, counted.partner());
      difference.places[other] = difference.specimens[other]->place;
      return difference;
    }
    const Duration time = counted.item().time;
    const Duration offset = offset_at(counted.lane->plan->pair, counted.lane->alignment, side, time);
    // A timestamp is rounded to a tick.
    const Duration due = time + (side == Side::before ? offset : -offset) + 1ms;
    difference.places[other] = pair_.programmes[other].place_of(pair_.programmes[other].packet_at(due));
    return difference;
  }

  void note_occurrences(Outcome outcome, std::vector<Counted>& items) {
    if (lanes_.size() > 1)
      std::ranges::stable_sort(items, {}, [](const Counted& each) { return each.item().time; });
    Occurrences& out = out_.occurrences[outcome];
    if (outcome != Outcome::unproved) out.first = difference_at(items.front(), outcome);
    const Programme& programme = pair_.programmes[items.front().side];
    for (std::size_t first = 0, last = 0; first < items.size(); first = ++last) {
      while (last + 1 < items.size() && items[last + 1].item().time - items[last].item().time < kOneIncident)
        ++last;
      if (out.incidents.size() == Problem::kMostIncidents) {
        ++out.omitted;
        continue;
      }
      const CapturePlace from = programme.place_of(items[first].item().packet),
                         to = programme.place_of(items[last].item().packet);
      out.incidents.push_back(
          {from.packet, to.packet, from.time, std::max(to.time - from.time, 0ns), from.utc, from.timecode});
    }
  }

  void choose_first_difference() {
    const auto rank = [](const Difference& each) {
      return std::pair(each.outcome == Outcome::added, each.places.before.packet);
    };
    for (const auto& [outcome, occurrences] : out_.occurrences) {
      if (occurrences.first &&
          (!out_.first_difference || rank(*occurrences.first) < rank(*out_.first_difference)))
        out_.first_difference = occurrences.first;
    }
  }

  bool loses_declaration(Duration offset) const {
    if (plan_.lanes.before == nullptr || plan_.lanes.after == nullptr || out_.carried_as) return false;
    return std::ranges::any_of(plan_.lanes.before->declarations, [&](const auto& entry) {
      const Duration from = std::max(entry.second.first + offset, 0ns);
      const Duration to = std::min(entry.second.last + offset, pair_.lengths().after);
      return to - from >= kDeclarationCycle && !plan_.lanes.after->declarations.contains(entry.first);
    });
  }

  const ProgrammePair& pair_;
  const TypePlan& plan_;
  std::vector<AlignedLane> lanes_;
  std::map<Outcome, std::vector<Counted>> differing_;
  TypeTally out_;
};

// The same recording, played again, gets the time of day as its time code.
bool has_own_timecode(const ProgrammePair& pair, const TypePlan& plan) {
  return plan.is_timecode() && !pair.simultaneous && plan.lanes.before != nullptr &&
         plan.lanes.after != nullptr && std::ranges::all_of(plan.plans, [](const LanePlan& lane) {
           return !lane.found && !lane.pair.landmarks.after.empty();
         });
}

}  // namespace

double in_frames(Duration time, Rate frame_rate) {
  // Adding zero turns a negative zero into the ordinary one.
  return std::round(nanoseconds_in(time) / kNanosPerSecond * frame_rate.value() * 100) / 100 + 0.0;
}

std::vector<TypeTally> tally_types(const ProgrammePair& pair, std::list<TypePlan>& plans,
                                   const ProgrammeMatch& match, std::optional<Rate> frame_rate) {
  std::map<const TypePlan*, std::vector<AlignedLane>> timecodes;
  std::optional<AlignedLane> pictures;
  for (TypePlan& plan : plans) {
    if (has_own_timecode(pair, plan)) {
      plan.basis = Basis::presence;
      plan.plans.clear();
    }
    if (!plan.is_timecode()) continue;
    for (LanePlan& lane : plan.plans) {
      if (!match.timecode_is_shifted) break;
      lane.found.reset();
      lane.pair.landmarks = {};
    }
    for (const AlignedLane& lane : timecodes[&plan] = align_lanes(plan, match)) {
      if (!lane.alignment.anchors.empty()) pictures = {lane.plan, {.anchors = lane.alignment.anchors}};
    }
  }
  std::vector<TypeTally> tallies;
  for (TypePlan& plan : plans) {
    TypeCounter counter(pair, plan,
                        plan.is_timecode() ? std::move(timecodes[&plan]) : align_lanes(plan, match));
    counter.judge_triggers(pictures ? &*pictures : nullptr, frame_rate);
    TypeTally& tally = tallies.emplace_back(counter.finish(frame_rate, match.offsets.front()));
    if (plan.basis != Basis::packets || !carries_text(tally.type) || !tally.carried.after ||
        tally.missing + tally.altered == 0)
      continue;
    plan_as_text(pair, plan);
    const auto caption = TypeCounter(pair, plan, align_lanes(plan, match)).finish({}, {}).first_difference;
    if (caption && caption->outcome != Outcome::added) tally.first_caption = caption;
  }
  return tallies;
}

}  // namespace ancscope
