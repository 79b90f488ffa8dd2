#include "compare/result_changes.hpp"

#include "core/text.hpp"

namespace ancscope {
namespace {

// A finding got worse if its share of the packets is so many times as high, and it has so many more than that
// share gives, which chance does not do.
constexpr double kWorseFactor = 3, kWorseByAtLeast = 10;
// A margin is worth a word if it has halved or doubled, and a lateness if it has grown by half.
constexpr std::int64_t kMarginFactor = 2;
constexpr Duration kLeastMarginChange = 20us;

bool is_fault(const FindingFacts& finding) { return finding.severity > Severity::info && !finding.waived; }

// What the path or the rig does says nothing of a device.
bool may_be_the_devices(const FindingFacts& finding) {
  return finding.owner != Owner::network && finding.owner != Owner::capture && finding.owner != Owner::ptp;
}

// The sequence numbers show that the device made those packets, and the capturing host may have lost them.
bool is_loss_of_unknown_cause(const std::string& id, const FindingFacts& finding) {
  return finding.owner == Owner::unknown && (id == info(Rule::rtp_loss).id || id == info(Rule::dup_loss).id);
}

class FindingComparer {
 public:
  FindingComparer(const Both<JudgedSide>& sides, ProblemList& problems)
      : sides_(sides), problems_(problems) {}

  FindingChanges run() {
    for (const auto& [id, finding] : sides_.after.rules->findings) {
      const auto earlier = sides_.before.rules->findings.find(id);
      if (earlier == sides_.before.rules->findings.end()) {
        (is_proved_absent(id, finding, Side::before) ? changes_.appeared : changes_.unproved).push_back(id);
      } else if (is_more_frequent(earlier->second, finding)) {
        changes_.worse.push_back(id);
      }
    }
    for (const auto& [id, finding] : sides_.before.rules->findings) {
      if (!sides_.after.rules->findings.contains(id))
        (is_proved_absent(id, finding, Side::after) ? changes_.fixed : changes_.unproved).push_back(id);
    }
    for (const Ids& ids : by_problem(changes_.appeared, Side::after)) add_new(ids);
    for (const Ids& ids : by_problem(changes_.worse, Side::after)) add_worse(ids);
    for (const Ids& ids : by_problem(changes_.unproved, Side::after)) add_unproved(ids);
    for (const Ids& ids : by_problem(changes_.fixed, Side::before)) add_fixed(ids);
    return std::move(changes_);
  }

 private:
  using Ids = std::vector<std::string>;

  const FindingFacts& finding(const Ids& ids, Side side) const {
    return sides_[side].rules->findings.at(ids.front());
  }

  // `finding` is that of the other side.
  bool is_proved_absent(const std::string& id, const FindingFacts& finding, Side side) const {
    const JudgedSide& own = sides_[side];
    const std::optional<Range>& overlap = sides_[opposite(side)].overlap;
    const auto is_in_overlap = [&](const Range& packets) {
      return packets.high >= overlap->low && packets.low <= overlap->high;
    };
    // A fault of the content may have come with a part of the programme that this side does not have.
    if ((finding.owner == Owner::content || own.is_same_stream) && overlap && !finding.packets.empty() &&
        std::ranges::none_of(finding.packets, is_in_overlap))
      return false;
    if (own.rules->passed.contains(id)) return true;
    // A stream's report lists the rules that it passed, and a capture's does not.
    return !own.rules->not_judged.contains(id) && !(own.may_lack_rules && own.packets > 0);
  }

  bool is_more_frequent(const FindingFacts& before, const FindingFacts& after) const {
    if (sides_.before.packets == 0) return false;
    const double expected =
        static_cast<double>(before.count) *
        std::max(1.0, static_cast<double>(sides_.after.packets) / static_cast<double>(sides_.before.packets));
    return static_cast<double>(after.count) >= std::max(expected * kWorseFactor, expected + kWorseByAtLeast);
  }

  // The faults among them that this side has, with those of one problem together.
  std::vector<Ids> by_problem(const Ids& ids, Side side) const {
    std::vector<Ids> groups;
    for (const std::string& id : ids) {
      const auto found = sides_[side].rules->findings.find(id);
      if (found == sides_[side].rules->findings.end() || !is_fault(found->second)) continue;
      const auto group = std::ranges::find(groups, found->second.headline,
                                           [&](const Ids& each) { return finding(each, side).headline; });
      (group == groups.end() ? groups.emplace_back() : *group).push_back(id);
    }
    return groups;
  }

  // `form` puts the headline that `check` gave into that of the comparison.
  ComparedProblem& add(std::string_view cause, Gravity gravity, std::string_view form, const Ids& ids,
                       Side side) {
    const FindingFacts& facts = finding(ids, side);
    ComparedProblem& problem = problems_.add(cause, gravity, fmt::format(fmt::runtime(form), facts.headline));
    // With the same programme on both sides, what is new in the content is the device's doing.
    problem.owner = facts.owner == Owner::content && sides_[side].overlap && gravity == Gravity::fails
                        ? Owner::sender
                        : facts.owner;
    problem.side = side;
    problem.incidents = facts.incidents;
    problem.filter = facts.filter;
    problem.next_step = facts.next_step;
    for (const std::string& id : ids) {
      if (const auto rule = known_rule(id)) problem.rules.push_back(*rule);
    }
    return problem;
  }

  ComparedProblem& add_regression(std::string_view cause, std::string_view form, const Ids& ids,
                                  const std::string& evidence) {
    const bool counts = may_be_the_devices(finding(ids, Side::after)) &&
                        !is_loss_of_unknown_cause(ids.front(), finding(ids, Side::after));
    ComparedProblem& problem = add(cause, counts ? Gravity::fails : Gravity::warning, form, ids, Side::after);
    problem.evidence =
        evidence +
        (counts ? "" : " Nothing shows that it is the device's doing, so it does not fail the comparison.");
    return problem;
  }

  void add_new(const Ids& ids) {
    if (std::ranges::all_of(ids, [&](const std::string& id) { return problems_.explains(id); })) return;
    add_regression("finding-new", "{} That is new.", ids,
                   fmt::format("Only the AFTER side breaks {}.", some_of(ids)));
  }

  void add_worse(const Ids& ids) {
    add_regression("finding-worse", "{} That has got worse.", ids,
                   fmt::format("Before, {} was broken {} in {}. After, it is broken {} in {}.", ids.front(),
                               counted(finding(ids, Side::before).count, "time"),
                               counted(sides_.before.packets, "packet"),
                               counted(finding(ids, Side::after).count, "time"),
                               counted(sides_.after.packets, "packet")));
  }

  void add_unproved(const Ids& ids) {
    ComparedProblem& problem =
        add("finding-unproved", Gravity::warning, "{} That may be new.", ids, Side::after);
    problem.evidence = fmt::format(
        "The AFTER side breaks {}. The BEFORE side was not judged by that rule, or not at that time, so it "
        "may have had "
        "the same fault.",
        some_of(ids));
  }

  void add_fixed(const Ids& ids) {
    ComparedProblem& problem = add("finding-fixed", Gravity::note,
                                   "A fault has gone. Before, the report said: {}", ids, Side::before);
    problem.evidence = fmt::format("Only the BEFORE side breaks {}.", some_of(ids));
    problem.next_step = "If the fault was rare before, confirm this with a longer capture.";
  }

  const Both<JudgedSide>& sides_;
  ProblemList& problems_;
  FindingChanges changes_;
};

}  // namespace

FindingChanges compare_findings(const Both<JudgedSide>& sides, ProblemList& problems) {
  return FindingComparer(sides, problems).run();
}

void compare_margins(Both<const StreamFacts*> streams, StreamPair& pair, ProblemList& problems) {
  if (!streams.before->margin || !streams.after->margin) return;
  const Duration before = *streams.before->margin, after = *streams.after->margin;
  if (abs(after - before) <= streams.before->uncertainty + streams.after->uncertainty + kLeastMarginChange)
    return;
  const std::string late(info(Rule::timing_late).id);
  const auto is_late = [&](Side side) {
    const auto found = streams[side]->rules.findings.find(late);
    return found != streams[side]->rules.findings.end() && is_fault(found->second) &&
           may_be_the_devices(found->second);
  };
  if (is_late(Side::before) && is_late(Side::after) && after < before * 3 / 2 &&
      std::ranges::count(pair.findings.worse, late) == 0) {
    pair.findings.worse.push_back(late);
    ComparedProblem& problem =
        problems.add("finding-worse", Gravity::fails,
                     fmt::format("Packets are later than before: by up to {}, where it was {}.",
                                 rough_text(-after), rough_text(-before)));
    problem.rules = {Rule::timing_late};
    problem.evidence =
        "Both sides miss their deadlines, and the difference is more than the captures' uncertainty.";
    problem.next_step = streams.after->rules.findings.at(late).next_step;
  }
  const bool one_sender =
      pair.streams.before.legs.front().source.address == pair.streams.after.legs.front().source.address;
  if (!one_sender || std::min(before, after) < 0ns ||
      std::max(before, after) < std::min(before, after) * kMarginFactor)
    return;
  const bool shrank = after < before;
  ComparedProblem& problem =
      problems.add(shrank ? "margin-shrank" : "margin-grew", shrank ? Gravity::warning : Gravity::note,
                   fmt::format("The time to spare before the deadline {} from {} to {}.",
                               shrank ? "fell" : "rose", rough_text(before), rough_text(after)));
  problem.evidence = "The packets are on time on both sides, so this does not fail the comparison.";
  problem.next_step =
      shrank ? "Check that it does not fall further when the device is under load." : "Nothing needs doing.";
}

void compare_carried(Both<const StreamFacts*> streams, StreamPair& pair, ProblemList& problems) {
  for (const Side side : kSides) {
    const std::vector<CarriedType>& others = streams[opposite(side)]->carried;
    std::vector<std::string> steady, occasional;
    for (const CarriedType& carried : streams[side]->carried) {
      const std::string name = plain_name(carried.type);
      // Captions in another type are still captions.
      const auto is_same = [&](const CarriedType& other) { return plain_name(other.type) == name; };
      if (std::ranges::any_of(others, is_same) || std::ranges::count(pair.carried_only[side], name) > 0)
        continue;
      pair.carried_only[side].push_back(name);
      (carried.is_steady && side == Side::before ? steady : occasional).push_back(name);
    }
    if (pair.aligned) continue;
    if (!steady.empty()) {
      ComparedProblem& problem = problems.add(
          "type-gone", Gravity::fails, fmt::format("The stream no longer carries {}.", some_of(steady)));
      problem.owner = Owner::unknown;
      problem.evidence =
          "Before, that came steadily, and now it never does. Either the device drops it, or this programme "
          "lacks it.";
      problem.next_step = "Capture the device's input at the same time as its output, and compare those two.";
    }
    if (occasional.empty()) continue;
    ComparedProblem& problem =
        problems.add("type-on-one-side", Gravity::note,
                     fmt::format("Only the {} side carries {}.", upper(to_text(side)), some_of(occasional)));
    problem.owner = Owner::content;
    problem.side = side;
    problem.evidence = "The content of the two sides was not compared, so that may be down to the programme.";
    problem.next_step = "To be sure, send the same programme through the device both times.";
  }
}

}  // namespace ancscope
