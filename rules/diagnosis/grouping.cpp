#include "rules/diagnosis/grouping.hpp"

#include <map>

namespace ancscope {
namespace {

// With more devices than this at fault in one way, they have something in common, and are one problem.
constexpr std::size_t kMostSeparateProblems = 4;

// These have no time that could be compared with their cause's.
constexpr std::uint32_t kUntimed =
    kMissingText | kAbsentText | kStaleFormats | kUnjudgedTiming | kUnjudgedPresence | kUnjudgedWords;
// These are over as soon as the break that causes them is. One that lasts has a cause of its own, and loss
// that goes on all the time is beside one only by chance.
constexpr std::uint32_t kMomentary = kPauses | kTimestampSteps | kSkips;

CaptureTime end_of(const Incident& incident) { return incident.time + incident.length; }

bool incidents_meet(const Incident& a, const Incident& b) {
  return a.time < end_of(b) + kIncidentGap && b.time < end_of(a) + kIncidentGap;
}

bool coincide(const std::vector<Incident>& a, const std::vector<Incident>& b) {
  return std::ranges::find_first_of(a, b, incidents_meet) != a.end();
}

bool compares_legs(const Symptom& symptom) {
  return symptom.finding != nullptr && symptom.finding->rule == Rule::dup_loss;
}

class Grouper {
 public:
  explicit Grouper(const Result& result) : result_(result) {
    for (std::size_t i = 0; i < result.streams.size(); ++i) first_legs_.push_back(legs_of(result, i).front());
  }

  void add(const Symptom& symptom) {
    std::vector<Placed>& nearby =
        symptom.stream ? by_first_leg_[first_legs_[*symptom.stream]] : of_the_capture_;
    const std::optional<std::size_t> explained = find_explanation(symptom, nearby);
    const std::size_t group = explained ? *explained : find_group(symptom);
    (explained ? groups_[group].consequences : groups_[group].causes).push_back(&symptom);
    nearby.push_back({&symptom, group});
    if (explained) return;
    std::vector<Incident>& incidents = groups_[group].incidents;
    incidents.insert(incidents.end(), symptom.incidents.begin(), symptom.incidents.end());
    join_incidents(incidents);
  }

  std::vector<SymptomGroup> finish() {
    for (const auto& [kind, indices] : by_kind_) {
      if (indices.size() <= kMostSeparateProblems) continue;
      SymptomGroup& first = groups_[indices.front()];
      for (const std::size_t index : std::span(indices).subspan(1)) {
        const SymptomGroup other = std::exchange(groups_[index], {});
        std::ranges::copy(other.causes, std::back_inserter(first.causes));
        std::ranges::copy(other.consequences, std::back_inserter(first.consequences));
        std::ranges::copy(other.incidents, std::back_inserter(first.incidents));
      }
      join_incidents(first.incidents);
    }
    std::erase_if(groups_, [](const SymptomGroup& group) { return group.causes.empty(); });
    return std::move(groups_);
  }

 private:
  struct Placed {
    const Symptom* symptom;
    std::size_t group;
  };

  static bool can_explain(const Symptom& cause, const Symptom& effect) {
    const std::uint32_t kind = effect.cause->is;
    if ((cause.cause->explains & kind) == 0 || cause.cause == effect.cause ||
        cause.is_waived() != effect.is_waived())
      return false;
    if ((kind & kMomentary) != 0 &&
        (effect.is_lasting || (cause.is_lasting && cause.cause->is == kLostPackets)))
      return false;
    // Only what is found by comparing the legs says anything of another leg.
    return !cause.stream || cause.stream == effect.stream || compares_legs(cause);
  }

  // Every incident of the effect must be explained, though perhaps each by another symptom of one group.
  std::optional<std::size_t> find_explanation(const Symptom& effect,
                                              const std::vector<Placed>& nearby) const {
    // Where a rule has failed, the packets that it could not decide are more of the same.
    for (const auto& [symptom, group] : nearby) {
      if (effect.unjudged != nullptr && effect.unjudged->undecided && symptom->stream == effect.stream &&
          symptom->finding != nullptr && symptom->finding->fails &&
          symptom->finding->rule == effect.unjudged->rule)
        return group;
    }
    const std::uint32_t kind = effect.cause->is;
    std::map<std::size_t, std::vector<Incident>> by_group;
    for (const std::vector<Placed>* some : {&of_the_capture_, &nearby}) {
      for (const auto& [symptom, group] : *some) {
        if (can_explain(*symptom, effect))
          std::ranges::copy(symptom->incidents, std::back_inserter(by_group[group]));
      }
    }
    for (const auto& entry : by_group) {
      const auto meets_one = [&](const Incident& incident) { return coincide({incident}, entry.second); };
      // Loss on every leg is counted in the loss of each, so the two cannot be told apart.
      const bool is_part_of_it = kind == kLostPackets && compares_legs(*groups_[entry.first].causes.front());
      // A pause in the text begins before its cause and ends after it, since text comes only now and then.
      if ((kind & kUntimed) != 0 || is_part_of_it ||
          (kind == kCaptionPauses ? std::ranges::all_of(effect.incidents, meets_one)
                                  : all_lie_within(effect.incidents, entry.second)))
        return entry.first;
    }
    return {};
  }

  // The legs of a pair come from one device, though from two addresses.
  IpAddress device_of(std::size_t stream) const {
    return result_.streams[first_legs_[stream]].flow.source.address;
  }

  bool belongs_in(const SymptomGroup& group, const Symptom& symptom) const {
    const std::optional<std::size_t>& theirs = group.causes.front()->stream;
    if (!symptom.stream || !theirs || first_legs_[*symptom.stream] == first_legs_[*theirs]) return true;
    const FlowKey &own = result_.streams[*symptom.stream].flow, &other = result_.streams[*theirs].flow;
    const bool one_device = device_of(*symptom.stream) == device_of(*theirs);
    // Streams that stop have one cause only if they stop together.
    if (symptom.cause->gap == Cause::Gap::after && !symptom.incidents.empty() && !group.incidents.empty())
      return abs(symptom.incidents.front().time - group.incidents.front().time) < kIncidentGap;
    switch (symptom.cause->owner) {
      case Owner::sender: return one_device || own.destination == other.destination;
      case Owner::sdp: return one_device;
      // The channels of one gateway have feeds of their own, unless they fail together.
      case Owner::content: return one_device && coincide(group.incidents, symptom.incidents);
      case Owner::network:
      case Owner::unknown:
        return own.source.address == other.source.address || coincide(group.incidents, symptom.incidents);
      case Owner::ptp:
      case Owner::capture: break;
    }
    return true;
  }

  std::size_t find_group(const Symptom& symptom) {
    std::vector<std::size_t>& indices = by_kind_[{symptom.cause, symptom.is_waived()}];
    if (indices.size() > kMostSeparateProblems) return indices.front();
    for (const std::size_t index : indices) {
      if (belongs_in(groups_[index], symptom)) return index;
    }
    indices.push_back(groups_.size());
    groups_.emplace_back();
    return indices.back();
  }

  const Result& result_;
  // By stream: the first leg of its pair, or itself.
  std::vector<std::size_t> first_legs_;
  std::vector<SymptomGroup> groups_;
  std::map<std::size_t, std::vector<Placed>> by_first_leg_;
  std::vector<Placed> of_the_capture_;
  // The groups of each cause, waived or not.
  std::map<std::pair<const Cause*, bool>, std::vector<std::size_t>> by_kind_;
};

}  // namespace

std::vector<SymptomGroup> group_symptoms(const std::vector<Symptom>& symptoms, const Result& result) {
  Grouper grouper(result);
  for (const Symptom& symptom : symptoms) grouper.add(symptom);
  return grouper.finish();
}

}  // namespace ancscope
