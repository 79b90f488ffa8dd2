// From what a clause's rules came to, to what the clause comes to.
#include "rules/clauses.hpp"

#include <fmt/format.h>

#include "rules/verdict/clause_table.hpp"

namespace ancscope {
namespace {

class ClauseJudge {
 public:
  ClauseJudge(const StreamResult& stream, const Result& result, const Settings& settings)
      : stream_(stream), result_(result), settings_(settings), legs_{&stream} {
    const auto own = static_cast<std::size_t>(&stream - result.streams.data());
    for (const std::size_t leg : legs_of(result, own)) {
      if (leg != own) legs_.push_back(&result.streams[leg]);
    }
  }

  ClauseResult judge(const ClauseRow& row) const {
    const Clause& clause = row.clause;
    if (const auto ruling = row.settle != nullptr ? row.settle(stream_, settings_) : std::nullopt)
      return {&clause, ruling->outcome, ruling->evidence};
    if (stream_.sdp.empty() && std::ranges::any_of(clause.rules, needs_sdp))
      return {&clause, ClauseOutcome::not_observable, "No SDP describes this stream. Give it with --sdp."};
    if (auto found = weigh_faults(clause)) return std::move(*found);
    if (row.otherwise) return {&clause, row.otherwise->outcome, row.otherwise->evidence};
    if (std::string gap = gap_in(clause); !gap.empty())
      return {&clause, ClauseOutcome::undecided, with_quotes(std::move(gap), row)};

    std::string evidence = row.measure != nullptr ? row.measure(stream_) : "";
    if (row.measure != nullptr && evidence.empty())
      return {&clause, ClauseOutcome::undecided,
              "Nothing is seen to be wrong, but the capture does not let it be measured."};
    return {&clause, ClauseOutcome::pass, with_quotes(std::move(evidence), row)};
  }

 private:
  struct Fault {
    std::string text;
    PacketNumber first_frame = 0;
    // It rests on no guess.
    bool is_certain = true;
  };

  static bool needs_sdp(Rule rule) {
    return info(rule).family == Family::sdp || info(rule).family == Family::match;
  }

  std::string with_quotes(std::string evidence, const ClauseRow& row) const {
    if (!row.quotes.empty()) evidence += (evidence.empty() ? "" : " ") + quote_sdp(stream_, row.quotes);
    return evidence;
  }

  // One leg answers for what the legs do together.
  std::span<const StreamResult* const> answering_for(Rule rule) const {
    return std::span(legs_).first(rule == Rule::dup_mismatch || rule == Rule::dup_loss ? legs_.size() : 1);
  }

  // The clauses bind the sender, so a slow leg or damage on the way breaks none for certain.
  bool may_be_of_the_path(const Finding& finding, const StreamResult& stream) const {
    if (finding.clue == Clue::twin_is_on_time) return true;
    const auto is_it = [&](const FindingPlace& place) {
      return place.stream && &result_.streams[*place.stream] == &stream &&
             &stream.findings[place.finding] == &finding;
    };
    return std::ranges::any_of(result_.problems, [&](const Problem& problem) {
      return problem.owner == Owner::unknown &&
             std::ranges::count(problem.rules, Rule::net_udp_checksum) > 0 &&
             std::ranges::any_of(problem.findings, is_it);
    });
  }

  std::optional<Fault> fault_of(Rule rule) const {
    if (info(rule).family == Family::sdp) {
      const auto found = stream_.sdp_facts.faults.find(rule);
      if (found == stream_.sdp_facts.faults.end() || !settings_.severity_of(rule)) return {};
      return Fault{found->second};
    }
    for (const StreamResult* stream : answering_for(rule)) {
      const auto found = std::ranges::find(stream->findings, rule, &Finding::rule);
      if (found == stream->findings.end()) continue;
      const Example& first = found->examples.front();
      Fault fault{found->message, first.frame, found->ceiling >= info(rule).severity};
      // A message that sums the finding up has its count already.
      if (found->count > 1 && found->message == first.message)
        fault.text += fmt::format(" There were {} such faults.", found->count);
      // The packets may contradict the user, and not the SDP.
      if (rule == Rule::match_frame_rate && settings_.video_format != nullptr) fault.is_certain = false;
      if (may_be_of_the_path(*found, *stream)) fault.is_certain = false;
      return fault;
    }
    return {};
  }

  // A rule that only warns cannot prove a "shall" broken, whatever a profile makes of it.
  std::optional<ClauseResult> weigh_faults(const Clause& clause) const {
    std::optional<ClauseResult> doubt;
    for (const std::vector<Rule>* rules : {&clause.rules, &clause.hints}) {
      for (const Rule rule : *rules) {
        const auto fault = fault_of(rule);
        if (!fault) continue;
        const bool is_grave = clause.level == Obligation::should || info(rule).severity == Severity::error;
        if (rules == &clause.rules && is_grave && fault->is_certain)
          return ClauseResult{&clause, ClauseOutcome::fail, fault->text + leniency_for(rule),
                              fault->first_frame};
        if (!doubt) {
          doubt = ClauseResult{&clause, ClauseOutcome::undecided,
                               fault->text + " That may break the clause, or have another cause.",
                               fault->first_frame};
        }
      }
    }
    return doubt;
  }

  // Why the verdict may be milder than the clause.
  std::string leniency_for(Rule rule) const {
    if (const Waiver* waiver = settings_.profile.waiver_of(rule, stream_.flow.destination))
      return fmt::format(" The profile waives this ({}).", waiver->reason);
    const Severity severity = settings_.severity_of(rule).value_or(Severity::info);
    if (severity >= info(rule).severity) return {};
    return fmt::format(" The profile lowers this to {}.",
                       severity == Severity::info ? "information" : "a warning");
  }

  // Why the rule's silence proves nothing, or nothing if it was on and was applied wherever it could be.
  std::string gap_in(Rule rule) const {
    if (settings_.severity_of(rule)) return reason_against(rule);
    // SDP is checked against such a rule too, though no finding is made of it.
    if (is_opt_in(rule) && info(rule).family == Family::sdp && !stream_.sdp_facts.faults.contains(rule))
      return {};
    return fmt::format("The rule {} {}.", info(rule).id,
                       is_opt_in(rule) ? "is off unless a profile turns it on" : "was turned off");
  }

  std::string reason_against(Rule rule) const {
    for (const StreamResult* stream : answering_for(rule)) {
      const auto found = std::ranges::find(stream->not_judged, rule, &NotJudged::rule);
      if (found != stream->not_judged.end()) return fmt::format("It could not be judged: {}.", found->reason);
    }
    return {};
  }

  bool has_passed(Rule rule) const {
    return std::ranges::any_of(answering_for(rule), [&](const StreamResult* stream) {
      return std::ranges::count(stream->passed, rule) > 0;
    });
  }

  // Why a clause with no fault cannot pass, or nothing.
  std::string gap_in(const Clause& clause) const {
    for (const std::vector<Rule>* rules : {&clause.rules, &clause.hints}) {
      for (const Rule rule : *rules) {
        if (std::string gap = gap_in(rule); !gap.empty()) return gap;
      }
    }
    for (const Rule rule : clause.rules) {
      // The text of an SDP is always read in full.
      if (info(rule).family == Family::sdp) continue;
      if (!has_passed(rule)) return "The capture holds too little to judge it by.";
      // Any packet in what was not read may break it.
      if (std::string unread = reason_against(Rule::capture_truncated); !unread.empty()) return unread;
    }
    return {};
  }

  const StreamResult& stream_;
  const Result& result_;
  const Settings& settings_;
  // The stream itself, and then the other legs of its group.
  std::vector<const StreamResult*> legs_;
};

}  // namespace

std::vector<ClauseResult> judge_clauses(const StreamResult& stream, const Result& result,
                                        const Settings& settings) {
  const ClauseJudge judge(stream, result, settings);
  std::vector<ClauseResult> results;
  results.reserve(clause_table().size());
  for (const ClauseRow& row : clause_table()) {
    if (row.kind.value_or(stream.kind) == stream.kind) results.push_back(judge.judge(row));
  }
  return results;
}

}  // namespace ancscope
