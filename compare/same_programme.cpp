#include "compare/same_programme.hpp"

namespace ancscope {
namespace {

// Two whole captions that agree are no chance, and neither are three changes of a value at the same
// intervals.
constexpr std::size_t kTellingCaptions = 2, kTellingChanges = 3;
constexpr double kMostAgree = 0.5;
// With less to go by, a lane's own offset is believed only this near to one that is sure.
constexpr Duration kBelievedChange = 2s, kBelievedMessage = 30s;
// The delays of the types of one stream are usually within this of each other.
constexpr Duration kUsualSpread = 250ms;

bool is_text(const LanePlan& lane) { return lane.captions.before != nullptr; }

bool is_sure(const LanePlan& lane) {
  return lane.found &&
         (lane.found->is_strong() ||
          (is_text(lane) && lane.found->agreeing >= kTellingCaptions && lane.found->agreement >= kMostAgree));
}

bool is_likely(const std::optional<FoundOffset>& found, Cadence cadence) {
  return found && found->agreement >= kMostAgree &&
         found->agreeing >= (cadence == Cadence::occasional ? 1 : kTellingChanges);
}

bool is_likely(const LanePlan& lane) { return is_likely(lane.found, lane.pair.cadence); }

// At that offset both sides have much in it, and it is not the same.
bool disagrees(const LanePlan& lane, Duration offset) {
  if (is_likely(lane) && abs(lane.found->offset - offset) <= kBelievedChange) return false;
  return !is_sure(lane) && landmarks_in_overlap(lane.pair.landmark_views(), lane.pair.lengths(), offset) >=
                               (is_text(lane) ? kTellingCaptions : kManyLandmarks);
}

struct Witness {
  const TypePlan* type;
  const LanePlan* lane;
};

// Time code comes first, since it names the pictures.
std::vector<Witness> witnesses_in(const std::list<TypePlan>& types) {
  std::vector<Witness> witnesses;
  for (const bool timecode : {true, false}) {
    for (const TypePlan& type : types) {
      for (const LanePlan& lane : type.plans) {
        if (type.is_timecode() == timecode && !type.is_heartbeat(lane)) witnesses.push_back({&type, &lane});
      }
    }
  }
  return witnesses;
}

// A device that adds to the time code makes it seem to come early or late. The other types show that it did,
// if by their measure it would come out before it went in, or if two of them are against it.
const Witness* witness_against_timecode(const ProgrammePair& pair, const std::vector<Witness>& witnesses) {
  if (!pair.simultaneous || witnesses.empty() || !witnesses.front().type->is_timecode() ||
      !is_sure(*witnesses.front().lane))
    return nullptr;
  const Duration claimed = witnesses.front().lane->found->offset - pair.expected;
  const Witness* first = nullptr;
  for (const Witness& other : witnesses) {
    if (other.type->is_timecode() || !(is_sure(*other.lane) || is_likely(*other.lane))) continue;
    const Duration delay = other.lane->found->offset - pair.expected;
    if (abs(delay - claimed) <= 2 * kUsualSpread) return nullptr;
    if (abs(delay) > abs(claimed) || delay < -kUsualSpread) continue;
    if (claimed < 0ns || (first != nullptr && first->type != other.type && claimed - delay > kBelievedChange))
      return &other;
    first = &other;
  }
  return nullptr;
}

}  // namespace

Duration ProgrammeMatch::offset_for(const LanePlan& lane) const {
  if (!lane.found) return offsets.front();
  // Of several that fit, it was the nearest to what the clocks suggest. The rest of the stream knows better.
  const std::optional<FoundOffset> found = abs(lane.found->offset - offsets.front()) <= kUsualSpread
                                               ? lane.found
                                               : find_offset(lane.pair.landmark_views(), lane.pair.lengths(),
                                                             offsets.front(), lane.pair.tolerance);
  if (!found) return offsets.front();
  const Duration reach = lane.pair.cadence == Cadence::occasional ? kBelievedMessage : kBelievedChange;
  const auto is_near = [&](Duration offset) { return abs(offset - found->offset) <= reach; };
  const bool telling = is_likely(found, lane.pair.cadence) && found->unique >= kTellingChanges;
  return is_sure(lane) || telling || std::ranges::any_of(offsets, is_near) ? found->offset : offsets.front();
}

ProgrammeMatch match_programmes(const ProgrammePair& pair, const std::list<TypePlan>& types, bool asserted) {
  using Grounds = ProgrammeMatch::Grounds;
  const std::vector<Witness> witnesses = witnesses_in(types);
  const auto any = [&](const auto& holds) { return std::ranges::any_of(witnesses, holds); };
  const auto any_disagrees = [&](Duration offset) {
    return any([&](const Witness& w) { return disagrees(*w.lane, offset); });
  };
  ProgrammeMatch match;
  if (const Witness* other = witness_against_timecode(pair, witnesses))
    match = {.type = other->type->types.before,
             .offsets = {other->lane->found->offset},
             .timecode_is_shifted = true};
  for (const auto& [type, lane] : witnesses) {
    if (!is_sure(*lane) || (match.timecode_is_shifted && type->is_timecode())) continue;
    if (match.offsets.empty()) match.type = type->types.before;
    match.offsets.push_back(lane->found->offset);
  }
  if (!match.offsets.empty()) {
    match.shares_content = any([](const Witness& w) { return is_sure(*w.lane) && !w.type->is_timecode(); });
    match.only_timecode_agrees = !match.shares_content && any([&](const Witness& w) {
      return carries_text(w.type->types.before) && disagrees(*w.lane, match.offsets.front());
    });
    // Many programmes start at the same time code.
    match.grounds =
        match.only_timecode_agrees && !pair.simultaneous ? Grounds::content_differs : Grounds::content;
    return match;
  }
  for (const auto& [type, lane] : witnesses) {
    if (is_likely(*lane) && !any_disagrees(lane->found->offset) &&
        !(pair.simultaneous && any_disagrees(pair.expected)))
      return {Grounds::content, type->types.before, {lane->found->offset}};
  }
  if (pair.simultaneous && (asserted || !any_disagrees(pair.expected)))
    return {Grounds::same_time, {}, {pair.expected}};
  return {any_disagrees(pair.simultaneous ? pair.expected : 0ns) ? Grounds::content_differs
                                                                 : Grounds::nothing_in_common};
}

}  // namespace ancscope
