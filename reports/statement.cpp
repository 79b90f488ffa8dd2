#include "reports/statement.hpp"

#include <map>

#include "core/error.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

// Up to so many streams with the same results, such as the legs of a pair, each give their own evidence.
constexpr std::size_t kMostWithOwnEvidence = 4;

struct ClauseCounts {
  explicit ClauseCounts(const std::vector<ClauseResult>& results) {
    for (const ClauseResult& each : results) {
      const bool binding = each.clause->level == Obligation::shall;
      if (each.outcome == ClauseOutcome::fail) ++(binding ? broken : not_followed);
      if (each.outcome == ClauseOutcome::undecided) ++(binding ? undecided : undecided_advice);
      if (each.outcome == ClauseOutcome::pass) ++passed;
      if (each.outcome == ClauseOutcome::not_observable) ++unobservable;
    }
  }

  std::string text() const {
    std::vector<std::string> parts;
    const auto add = [&](std::size_t count, std::string_view what) {
      if (count > 0) parts.push_back(fmt::format("{} {}", count, what));
    };
    add(broken, "failed");
    add(undecided, "undecided");
    add(passed, "passed");
    add(unobservable, "not observable");
    add(not_followed, not_followed == 1 ? "recommendation not followed" : "recommendations not followed");
    add(undecided_advice, undecided_advice == 1 ? "recommendation undecided" : "recommendations undecided");
    const std::string lead =
        broken > 0 ? fmt::format("{} {} broken.", counted(broken, "requirement"), broken == 1 ? "is" : "are")
        : undecided > 0
            ? fmt::format("No requirement is shown to be broken, but {} could not be decided.", undecided)
            : "Every requirement that could be observed is met.";
    return fmt::format("{} In all: {}.", lead, join(parts, ", "));
  }

  std::size_t broken = 0;
  std::size_t not_followed = 0;
  std::size_t undecided = 0;
  std::size_t undecided_advice = 0;
  std::size_t passed = 0;
  std::size_t unobservable = 0;
};

// The one that is nearest to its limit in time. Of equals, the first.
const StreamResult& tightest_of(const StatementGroup& group) {
  return **std::ranges::min_element(group.streams, {}, [](const StreamResult* stream) {
    return std::pair(stream->timing.margin.low, stream->bucket.c_max - stream->bucket.c_peak);
  });
}

std::string evidence_with_packet(const ClauseResult& result) {
  if (result.first_frame == 0) return result.evidence;
  return fmt::format("{} See packet {}.", result.evidence, result.first_frame);
}

std::string recorded_text(const Report& report) {
  const Result& result = report.result;
  const TimeZone& zone = report.settings.time_zone;
  const auto utc = result.clock.utc_at(result.first_time);
  const UtcTime start = utc.value_or(UtcTime{result.first_time.time_since_epoch()});
  return fmt::format("{} in {}, from {} {} {}{}{}", counted(result.packets, "packet"),
                     to_text(result.last_time - result.first_time), date_text(start, zone),
                     time_of_day_text(start, zone, 1), zone.name_at(start),
                     utc ? "" : " by the capturing host's own clock", part_text(report.settings));
}

}  // namespace

std::vector<StatementGroup> statement_groups(const Report& report) {
  using Key = std::pair<StreamKind, std::vector<ClauseOutcome>>;
  using Concern = std::array<std::size_t, 3>;
  std::map<Key, StatementGroup*> known;
  std::multimap<Concern, StatementGroup, std::greater<>> by_concern;
  for (const StreamResult& stream : report.result.streams) {
    const std::vector<ClauseResult> results = judge_clauses(stream, report.result, report.settings);
    Key key{stream.kind, {}};
    for (const ClauseResult& each : results) key.second.push_back(each.outcome);
    StatementGroup*& group = known[key];
    if (group == nullptr) {
      const ClauseCounts counts(results);
      const std::string summary = counts.text() + (stream.sdp.empty() ? " There was no SDP to judge." : "");
      group = &by_concern
                   .emplace(Concern{counts.broken, counts.not_followed, counts.undecided},
                            StatementGroup{{}, summary})
                   ->second;
    }
    group->streams.push_back(&stream);
  }
  std::vector<StatementGroup> groups;
  groups.reserve(by_concern.size());
  for (auto& [concern, group] : by_concern) groups.push_back(std::move(group));
  return groups;
}

std::vector<StatementRow> statement_rows(const Report& report, const StatementGroup& group) {
  const auto streams =
      group.streams.size() <= kMostWithOwnEvidence ? group.streams : std::vector{&tightest_of(group)};
  std::vector<StatementRow> rows;
  for (const StreamResult* stream : streams) {
    const std::vector<ClauseResult> results = judge_clauses(*stream, report.result, report.settings);
    rows.resize(results.size());
    for (std::size_t i = 0; i < results.size(); ++i) {
      rows[i].clause = results[i].clause;
      rows[i].outcome = results[i].outcome;
      rows[i].evidence.push_back(evidence_with_packet(results[i]));
    }
  }
  for (StatementRow& row : rows) {
    if (std::ranges::count(row.evidence, row.evidence.front()) == std::ssize(streams)) {
      row.evidence.resize(1);
      continue;
    }
    for (std::size_t i = 0; i < streams.size(); ++i) row.evidence[i].insert(0, fmt::format("({}) ", i + 1));
  }
  return rows;
}

std::string whose_evidence_text(const StatementGroup& group) {
  if (group.streams.size() <= kMostWithOwnEvidence) return {};
  return fmt::format(
      "The evidence is that of {}, since no other has less to spare in its timing. The JSON report has each "
      "stream's own.",
      route_text(tightest_of(group)));
}

std::vector<Fact> statement_basis(const Report& report) {
  const Result& result = report.result;
  std::vector<Fact> facts;
  for (const FileHash& file : report.hashes) {
    facts.push_back({"Capture", fmt::format("{}, {}", display_name(file.path), counted(file.size, "byte"))});
    facts.push_back({"SHA-256", file.sha256.empty()
                                    ? "none, since the file changed or was not read to its end"
                                    : file.sha256});
  }
  if (report.hashes.empty()) facts.push_back({"Capture", captures_text(report.captures)});
  facts.push_back({"Judged", recorded_text(report)});
  const bool several_clocks = std::ranges::any_of(result.streams, &StreamResult::needs_clock);
  facts.push_back(
      {"Clock",
       clock_text(result.clock) +
           (several_clocks ? ". Some streams have a clock of their own, which the JSON report gives" : "")});
  facts.push_back({"Tool", "ancscope " ANCSCOPE_VERSION});
  facts.push_back({"Profile", report.settings.profile.name});
  facts.push_back({"Command", command_text(report)});
  return facts;
}

std::string_view outcome_text(const StatementRow& row) {
  switch (row.outcome) {
    case ClauseOutcome::pass: return "pass";
    case ClauseOutcome::fail: return row.clause->level == Obligation::shall ? "FAIL" : "not followed";
    case ClauseOutcome::undecided: return "undecided";
    case ClauseOutcome::not_applicable: return "not applicable";
    case ClauseOutcome::not_observable: return "not observable";
  }
  return {};
}

std::vector<Fact> outcome_meanings() {
  return {{"pass", "The capture shows that the clause was kept, for as long as the capture lasted."},
          {"FAIL", "The capture shows that a requirement (a \"shall\") was broken."},
          {"not followed", "A recommendation (a \"should\") was not followed. The stream can still conform."},
          {"undecided", "This capture proves neither that it was kept nor that it was broken."},
          {"not applicable", "The clause asks nothing of this stream."},
          {"not observable", "The packets cannot show it."}};
}

std::vector<std::string> rule_ids_of(const Clause& clause) {
  std::vector<std::string> ids;
  for (const std::vector<Rule>* rules : {&clause.rules, &clause.hints}) {
    for (const Rule rule : *rules) ids.emplace_back(info(rule).id);
  }
  return ids;
}

}  // namespace ancscope
