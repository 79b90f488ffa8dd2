#include "analyzer/watch/sightings.hpp"

#include "reports/problem_phrases.hpp"

namespace ancscope {
namespace {

// What ends this soon after the start of a window was judged before, with its past in view.
constexpr Duration kOldPart = 2s;
// A finding about a stream as a whole is put on one of its first packets.
constexpr Duration kFirstPackets = 100ms;
// A gap that is still closing is left to the next window, unless it is this long already.
constexpr Duration kLongGap = 1s;
// One window may lack what a verdict needs only because a stream began or ended in it.
constexpr int kWindowsToBeIncomplete = 3;

bool has_rule_of(const Problem& problem, std::initializer_list<Rule> rules) {
  return std::ranges::find_first_of(problem.rules, rules) != problem.rules.end();
}

class SightingReader {
 public:
  SightingReader(const JudgedWindow& window, const Problem& problem) : window_(window), problem_(problem) {}

  std::optional<WindowSighting> read() const {
    if (problem_.waived || problem_.severity == Severity::info || rests_on_old_streams()) return {};
    WindowSighting seen{{problem_}};
    std::vector<Incident>& incidents = seen.problem.incidents;
    std::erase_if(incidents, [&](const Incident& incident) { return !has_settled(incident); });
    if (incidents.empty() && !problem_.incidents.empty()) return {};
    const bool lacks_evidence = problem_.effect == Problem::Effect::incomplete && problem_.findings.empty();
    const bool may_be_about_whole =
        !incidents.empty() &&
        std::ranges::all_of(incidents, [&](const Incident& each) { return is_at_start(each); });
    seen.is_state = lacks_evidence || may_be_about_whole || problem_.is_standing || incidents.empty();
    // A join takes a moment, and a finding on the first packets may be only of where the window begins.
    const bool may_pass = has_rule_of(problem_, {Rule::match_stream_missing, Rule::expect_stream}) ||
                          (may_be_about_whole && !window_.has_the_beginning());
    seen.windows_needed = lacks_evidence ? kWindowsToBeIncomplete : may_pass ? 2 : 1;
    if (window_.is_last && window_.has_the_beginning()) seen.windows_needed = 1;
    if (!seen.is_state)
      std::erase_if(incidents,
                    [&](const Incident& incident) { return is_old(time_of(incident.last_frame)); });
    if (!seen.is_state && incidents.empty()) return {};
    seen.began = incidents.empty() ? window_.end : time_of(incidents.front().first_frame);
    seen.ended = seen.is_state ? window_.end
                               : time_of(std::ranges::max(incidents, {}, &Incident::last_frame).last_frame);
    describe(seen);
    return seen;
  }

 private:
  Duration time_of(PacketNumber number) const { return window_.history.time_of(number); }
  bool is_old(Duration at) const { return !window_.has_the_beginning() && at < window_.start + kOldPart; }

  // The window has too little of a stream that ended so early to judge it, or to compare it with another.
  bool rests_on_old_streams() const {
    const auto old = std::ranges::count_if(problem_.streams, [&](std::size_t index) {
      const StreamResult& stream = window_.result.streams[index];
      return is_old(time_of(stream.first_frame) + abs(stream.last_time - stream.first_time));
    });
    return old > 0 && (old == std::ssize(problem_.streams) || has_rule_of(problem_, {Rule::dup_mismatch}));
  }

  bool has_settled(const Incident& incident) const {
    return incident.first_frame <= window_.settled &&
           (!incident.is_gap || incident.last_frame <= window_.settled || incident.length >= kLongGap);
  }

  bool is_at_start(const Incident& incident) const {
    const Duration from = time_of(incident.first_frame), to = time_of(incident.last_frame);
    if (is_absence(problem_)) return false;
    if (problem_.streams.empty()) return to <= std::max(window_.start, 0ns) + kFirstPackets;
    return std::ranges::any_of(problem_.streams, [&](std::size_t index) {
      const Duration first = time_of(window_.result.streams[index].first_frame);
      return from >= first && to <= first + kFirstPackets;
    });
  }

  void describe(WindowSighting& seen) const {
    const Result& result = window_.result;
    seen.where = streams_text(problem_, result);
    seen.rules = rules_text(problem_, result);
    for (const std::size_t index : problem_.streams) seen.flows.push_back(result.streams[index].flow);
    for (const FindingPlace& place : problem_.findings) {
      if (!problem_.streams.empty()) break;
      for (const Example& example : finding_at(place, result).examples) {
        if (example.stream) seen.flows.push_back({*example.stream});
      }
    }
    seen.problem.streams.clear();
    seen.problem.findings.clear();
  }

  const JudgedWindow& window_;
  const Problem& problem_;
};

}  // namespace

bool WindowSighting::shares_destination(const SeenProblem& other) const {
  const std::vector<Endpoint> theirs = other.destinations();
  return std::ranges::any_of(
      flows, [&](const FlowKey& flow) { return std::ranges::binary_search(theirs, flow.destination); });
}

bool is_absence(const Problem& problem) {
  return has_rule_of(problem, {Rule::rtp_stopped, Rule::dup_leg_down});
}

bool may_follow_from_loss(const Problem& problem) {
  return is_absence(problem) || problem.effect == Problem::Effect::incomplete ||
         has_rule_of(problem, {Rule::rtp_loss, Rule::dup_loss, Rule::rtp_restart, Rule::match_stream_missing,
                               Rule::expect_stream});
}

std::vector<WindowSighting> sightings_in(const JudgedWindow& window) {
  std::vector<WindowSighting> sightings;
  for (const Problem& problem : window.result.problems) {
    if (auto seen = SightingReader(window, problem).read()) sightings.push_back(std::move(*seen));
  }
  return sightings;
}

}  // namespace ancscope
