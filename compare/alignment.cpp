#include "compare/alignment.hpp"

#include "compare/offset_search.hpp"
#include "core/fingerprint.hpp"

namespace ancscope {
namespace {

// Where a delay is not measured, it is taken to be within this of that of the rest of the stream.
constexpr Duration kUnknownDelay = 500ms;
constexpr Duration kMessageJitter = 100ms;
// How far the delay of a steady lane, and of an occasional one, may change at once.
constexpr Duration kSteadyStep = 2s, kOccasionalStep = 30s;
// Caption data has short runs that recur, so a change of its delay needs so many more landmarks to agree.
constexpr std::size_t kConfirmations = 4;
// If under one in so many of a steady lane's landmarks agree, and those are few, they agree by chance.
constexpr std::size_t kChanceShare = 5, kBeyondChance = 100;
// A value that stays for so many items is a state, of which one repeat more or less changes nothing. A
// shorter run may be the two fields of a time code, or letters of a caption that happen to recur.
constexpr std::size_t kItemsOfAState = 8;

constexpr std::uint32_t kNone = Alignment::kNone;

bool repeats_a_state(Lane lane, std::size_t i) {
  std::size_t first = i, end = i + 1;
  while (end - first < kItemsOfAState && first > 0 && lane[first - 1].print == lane[i].print) --first;
  while (end - first < kItemsOfAState && end < lane.size() && lane[end].print == lane[i].print) ++end;
  return first < i && end - first == kItemsOfAState;
}

// Where the lane's own delay is unknown, the nearest offset at which its items at least fall together.
Duration in_phase(const LanePair& pair, Duration offset) {
  constexpr std::size_t kSamples = 101;
  const Duration reach = usual_interval(pair.lanes.before);
  std::vector<Duration> shifts;
  TimeCursor cursor(pair.lanes.after);
  for (const LaneItem& item : pair.lanes.before) {
    const Duration expected = item.time + offset;
    const auto [first, end] = cursor.near(expected, reach * 3 / 5);
    if (first == end) continue;
    const auto distance = [&](const LaneItem& other) {
      return abs(other.time - expected - pair.tolerance / 8);
    };
    shifts.push_back(std::ranges::min(pair.lanes.after.subspan(first, end - first), {}, distance).time -
                     expected);
    if (shifts.size() == kSamples) break;
  }
  if (shifts.empty()) return offset;
  const auto middle = shifts.begin() + std::ssize(shifts) / 2;
  std::ranges::nth_element(shifts, middle);
  return offset + *middle;
}

class Aligner {
 public:
  Aligner(const LanePair& pair, Duration offset) : pair_(pair), lanes_(pair.lanes) {
    const bool occasional = pair.cadence == Cadence::occasional;
    out_.anchors =
        find_anchors(pair.landmark_views(),
                     {offset, pair.tolerance, occasional ? kOccasionalStep : kSteadyStep,
                      occasional ? 0 : kConfirmations, occasional ? Both<const Coverage*>() : pair.coverage});
    if (!occasional && out_.anchors.size() < kBeyondChance &&
        out_.anchors.size() * kChanceShare <
            landmarks_in_overlap(pair.landmark_views(), pair.lengths(), offset))
      out_.anchors.clear();
    out_.offset = out_.anchors.empty() && !occasional ? in_phase(pair, offset) : offset;
    doubt_ = out_.anchors.empty() ? kUnknownDelay : occasional ? doubt_of_messages() : 0ns;
    for (const Side side : kSides) {
      out_.outcomes[side].assign(lanes_[side].size(), Outcome::outside);
      out_.partners[side].assign(lanes_[side].size(), kNone);
    }
  }

  Alignment run() {
    for (const Anchor& anchor : out_.anchors)
      join(Side::before, anchor.before, anchor.after, Outcome::matched);
    pair_up(Side::before, &Places::by_last, Outcome::matched);
    pair_up(Side::before, &Places::by_next, Outcome::matched);
    if (is_resampled()) pair_up(Side::after, &Places::by_last, Outcome::matched);
    pair_up(Side::before, &Places::by_last, Outcome::altered);
    if (is_resampled()) pair_up(Side::after, &Places::by_last, Outcome::altered);
    for (const Side side : kSides) settle_the_rest(side);
    for (const Side side : kSides) withdraw_unproved(side);
    return std::move(out_);
  }

 private:
  // Where an item belongs on the other side, going by the anchor before it and by the one after it.
  struct Places {
    Duration by_last;
    Duration by_next;
  };

  // Where others of its lane have been timed, a message is taken to be delayed much as they are.
  Duration doubt_of_messages() const {
    const auto delay = [&](const Anchor& anchor) {
      return lanes_.after[anchor.after].time - lanes_.before[anchor.before].time;
    };
    const auto [least, most] = std::ranges::minmax(out_.anchors, {}, delay);
    return out_.anchors.size() == 1 ? kUnknownDelay
                                    : std::min(delay(most) - delay(least) + kMessageJitter, kUnknownDelay);
  }

  // A message is taken for another that was altered even if they are far apart, so there the doubt is as
  // wide.
  Duration doubt_about(Side side, std::uint32_t i) const {
    return doubt_ > 0ns && out_.partners[side][i] != kNone ? kUnknownDelay : doubt_;
  }

  bool is_resampled() const { return pair_.cadence == Cadence::resampled; }

  // Calls `visit(index, places)` for each item of the side that `wanted(index)` holds for.
  void visit_items(Side side, const auto& wanted, const auto& visit) const {
    const std::vector<Anchor>& anchors = out_.anchors;
    const auto shift = [&](std::size_t at) {
      if (anchors.empty()) return side == Side::before ? out_.offset : -out_.offset;
      const Anchor& anchor = anchors[std::min(at, anchors.size() - 1)];
      return lanes_[opposite(side)][anchor[opposite(side)]].time - lanes_[side][anchor[side]].time;
    };
    std::size_t next = 0;
    for (std::uint32_t i = 0; i < lanes_[side].size(); ++i) {
      if (!wanted(i)) continue;
      const Duration time = lanes_[side][i].time;
      while (next < anchors.size() && lanes_[side][anchors[next][side]].time <= time) ++next;
      visit(i, Places{time + shift(next == 0 ? 0 : next - 1), time + shift(next)});
    }
  }

  void visit_unpaired(Side side, const auto& visit) const {
    visit_items(
        side, [&](std::uint32_t i) { return out_.partners[side][i] == kNone; }, visit);
  }

  void join(Side side, std::uint32_t own, std::uint32_t other, Outcome outcome) {
    out_.partners[side][own] = other;
    out_.outcomes[side][own] = outcome;
    if (out_.partners[opposite(side)][other] != kNone) return;
    out_.partners[opposite(side)][other] = own;
    out_.outcomes[opposite(side)][other] = outcome;
  }

  void pair_up(Side side, Duration Places::*place, Outcome outcome) {
    const Side other = opposite(side);
    const Duration reach = pair_.cadence == Cadence::occasional ? kUnknownDelay : pair_.tolerance;
    TimeCursor cursor(lanes_[other]);
    visit_unpaired(side, [&](std::uint32_t i, const Places& places) {
      const auto [first, end] = cursor.near(places.*place, reach);
      for (auto j = static_cast<std::uint32_t>(first); j < end; ++j) {
        const bool is_shared = is_resampled() && out_.outcomes[other][j] == outcome;
        if (out_.partners[other][j] != kNone && !is_shared) continue;
        if ((lanes_[other][j].print == lanes_[side][i].print) != (outcome == Outcome::matched)) continue;
        if (outcome == Outcome::altered && lanes_[other][j].copy != lanes_[side][i].copy) continue;
        return join(side, i, j, outcome);
      }
    });
  }

  void settle_the_rest(Side side) {
    const Side other = opposite(side);
    TimeCursor cursor(lanes_[other]);
    visit_unpaired(side, [&](std::uint32_t i, const Places& places) {
      if (!pair_.coverage[other]->includes(places.by_last)) return;
      const LaneItem& item = lanes_[side][i];
      const auto [first, end] = cursor.near(places.by_last, pair_.tolerance);
      const bool repeats = item.idle || repeats_a_state(lanes_[side], i);
      const bool slipped = abs(places.by_next - places.by_last) > pair_.tolerance && first != end &&
                           repeats && pair_.cadence != Cadence::occasional;
      out_.outcomes[side][i] = slipped || item.copy   ? Outcome::matched
                               : side == Side::before ? Outcome::missing
                                                      : Outcome::added;
    });
  }

  // Both captures have all of the item, and all within `doubt` of its place.
  bool is_clear(Side side, std::uint32_t i, const Places& places, Duration doubt) const {
    const Side other = opposite(side);
    const LaneItem& item = lanes_[side][i];
    const Coverage &own = *pair_.coverage[side], &others = *pair_.coverage[other];
    if (item.cut || (item.lead_ms > 0 && !own.is_whole(item.time - item.lead(), item.time - 1ns)))
      return false;
    const std::uint32_t partner = out_.partners[side][i];
    // Under another delay, a steady item would face one of its neighbours, and a partner would be of another
    // item. So its own capture must show those too.
    if (doubt > 0ns && (pair_.cadence != Cadence::occasional || partner != kNone) &&
        !own.is_whole(item.time - doubt, item.time + doubt))
      return false;
    if (partner != kNone && lanes_[other][partner].cut) return false;
    const auto [low, high] = std::minmax(places.by_last, places.by_next);
    const Duration reach = std::max(doubt, pair_.tolerance);
    if (!others.is_whole(low - item.lead() - reach, high + reach)) return false;
    // Of several in one picture, the one that was altered may face one whose counterpart is lost.
    return partner == kNone || own.is_whole(item.time, item.time);
  }

  // With no measured delay, a run of like differences stands if any one of them is clear of doubt.
  void withdraw_unproved(Side side) {
    std::vector<Outcome>& outcomes = out_.outcomes[side];
    std::vector<std::uint32_t> run;
    bool run_is_clear = false;
    const auto withdraw = [&](std::uint32_t i) {
      outcomes[i] = Outcome::unproved;
      const std::uint32_t partner = out_.partners[side][i];
      if (partner != kNone && out_.partners[opposite(side)][partner] == i)
        out_.outcomes[opposite(side)][partner] = Outcome::unproved;
    };
    const auto end_run = [&] {
      if (!std::exchange(run_is_clear, false)) std::ranges::for_each(run, withdraw);
      run.clear();
    };
    const auto differs = [&](std::uint32_t i) {
      return outcomes[i] > Outcome::unproved && (side == Side::before || outcomes[i] == Outcome::added);
    };
    std::uint32_t last = kNone;
    visit_items(side, differs, [&](std::uint32_t i, const Places& places) {
      if (std::exchange(last, i) != i - 1 || pair_.cadence == Cadence::occasional) end_run();
      if (!is_clear(side, i, places, 0ns)) return withdraw(i);
      run.push_back(i);
      run_is_clear = run_is_clear || is_clear(side, i, places, doubt_about(side, i));
    });
    end_run();
  }

  const LanePair& pair_;
  Both<Lane> lanes_;
  // How far an item may be from where it is expected.
  Duration doubt_{};
  Alignment out_;
};

}  // namespace

LanePair make_lane_pair(Both<Lane> lanes, Both<const Coverage*> coverage, Cadence cadence,
                        Duration tolerance) {
  LanePair pair{lanes, coverage, cadence, tolerance};
  for (const Side side : kSides) {
    pair.landmarks[side] = cadence == Cadence::occasional
                               ? each_in(lanes[side])
                               : changes_in(lanes[side], *coverage[side], usual_interval(lanes[side]));
  }
  // Where changes are few, one alone may settle the offset, so it must be from the same value too.
  const auto changes_seldom = [&](Side side) {
    return pair.landmarks[side].size() * kItemsOfAState <= lanes[side].size();
  };
  if (cadence == Cadence::occasional || !std::ranges::all_of(kSides, changes_seldom)) return pair;
  for (const Side side : kSides) {
    for (Landmark& landmark : pair.landmarks[side])
      landmark.key = Fingerprint().add(landmark.key).add(landmark.replaces).value();
  }
  return pair;
}

Alignment align(const LanePair& pair, Duration offset) { return Aligner(pair, offset).run(); }

Duration offset_at(const LanePair& pair, const Alignment& alignment, Side side, Duration time) {
  const std::vector<Anchor>& anchors = alignment.anchors;
  if (anchors.empty()) return alignment.offset;
  const auto next = std::ranges::upper_bound(
      anchors, time, {}, [&](const Anchor& anchor) { return pair.lanes[side][anchor[side]].time; });
  const Anchor& anchor = next == anchors.begin() ? *next : *std::prev(next);
  return pair.lanes.after[anchor.after].time - pair.lanes.before[anchor.before].time;
}

}  // namespace ancscope
