#include "reports/problem_phrases.hpp"

#include <set>

#include "core/text.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

// So many streams, and so many further incidents, are named in a line.
constexpr std::size_t kMostNamed = 3;
// An incident that leaves out no more than this at each end of the capture lasts throughout it.
constexpr Duration kEdgeOfCapture = 250ms;

// With its port only where another stream has the same address and another port.
std::string stream_name(const Result& result, std::size_t index) {
  const StreamResult& stream = result.streams[index];
  const Endpoint& destination = stream.flow.destination;
  // The order of the flows is by address first, and then by port.
  const auto address = [](const StreamResult& other) { return other.flow.destination.address; };
  const auto first = std::ranges::lower_bound(result.streams, destination.address, {}, address);
  const auto end = std::ranges::upper_bound(result.streams, destination.address, {}, address);
  const bool needs_port = first->flow.destination != std::prev(end)->flow.destination;
  return (needs_port ? to_text(destination) : to_text(destination.address)) + qualifier_text(stream);
}

std::string carried_text(const Content& content) {
  std::string name = plain_name(content.type);
  const auto has = [&](const auto& count) {
    return std::ranges::any_of(content.channels, [&](const ChannelActivity& c) { return count(c) > 0; });
  };
  if (!carries_text(content.type) || has([](const ChannelActivity& c) { return c.shown.characters; }))
    return name;
  return name +
         (has([](const ChannelActivity& c) { return c.characters; }) ? " (never shown)" : " (no text)");
}

// In rising order of concern, so that a pair is described by its worse leg.
std::pair<int, std::string> timing_of(const StreamResult& stream) {
  const auto is_open = [&](Rule rule) {
    return std::ranges::any_of(stream.not_judged,
                               [&](const NotJudged& e) { return e.rule == rule && e.essential; });
  };
  const auto passed = [&](Rule rule) { return std::ranges::count(stream.passed, rule) > 0; };
  if (stream.has_finding(Rule::rtp_stopped)) return {3, "stopped"};
  if (stream.kind == StreamKind::fmx) {
    if (stream.has_finding(Rule::fmx_ncm)) return {3, "in bursts"};
    if (stream.has_finding(Rule::fmx_keep_alive)) return {3, "has long silences"};
    if (is_open(Rule::fmx_ncm) || is_open(Rule::fmx_keep_alive)) return {2, "undecided"};
    return passed(Rule::fmx_keep_alive) ? std::pair(0, "evenly paced") : std::pair(1, "not checked in full");
  }
  const Timing& timing = stream.timing;
  if (stream.has_finding(Rule::timing_late)) return {3, "late"};
  if (stream.has_finding(Rule::timing_early)) return {3, "early"};
  if (timing.undecided > 0) return {2, "undecided"};
  if (timing.judged == 0 || timing.margin.empty() || timing.margin.low < 0) return {2, "not checked"};
  if (!passed(Rule::timing_late)) return {1, "on time where checked"};
  return {0, "on time, " + rough_text(Duration{timing.margin.low}) + " to spare"};
}

void describe_row(StreamRow& row, const Result& result) {
  const auto concern = [&](std::size_t leg) {
    return std::pair(timing_of(result.streams[leg]).first, ~result.streams[leg].timing.margin.low);
  };
  row.timing = timing_of(result.streams[std::ranges::max(row.legs, {}, concern)]).second;
  const StreamResult& first = result.streams[row.legs.front()];
  row.format = first.kind == StreamKind::anc ? to_text(first.format) : "ST 2110-41";
  for (const std::size_t leg : row.legs) {
    row.verdict = std::max(row.verdict, result.streams[leg].verdict);
    // Captions first, since most users come for them.
    for (const bool text : {true, false}) {
      for (const Content& content : result.streams[leg].content) {
        std::string name = carried_text(content);
        if (carries_text(content.type) == text && std::ranges::count(row.carries, name) == 0)
          row.carries.push_back(std::move(name));
      }
    }
  }
}

// Nothing if it follows from a fault, which is then the thing to say.
std::string what_is_lacking(const Result& result) {
  for (const Problem& problem : result.problems) {
    if (problem.effect != Problem::Effect::incomplete || !problem.findings.empty() || problem.streams.empty())
      continue;
    const std::vector<NotJudged>& entries = result.streams[problem.streams.front()].not_judged;
    if (const auto entry = std::ranges::find_if(entries, &NotJudged::essential); entry != entries.end())
      return as_sentence(entry->reason);
  }
  return {};
}

}  // namespace

UtcTime utc_or_host_time(const std::optional<UtcTime>& utc, CaptureTime time) {
  return utc.value_or(UtcTime{time.time_since_epoch()});
}

std::string_view owner_text(Owner owner) {
  switch (owner) {
    case Owner::sender: return "the sender";
    case Owner::content: return "the source of the content (the equipment that feeds the sender)";
    case Owner::sdp: return "the SDP (the sender's description of its stream)";
    case Owner::network: return "the network";
    case Owner::ptp: return "the plant's PTP";
    case Owner::capture: return "how the capture was taken";
    case Owner::unknown: break;
  }
  return "more than one place; this capture cannot tell which";
}

std::string_view level_text(const Problem& problem) {
  if (problem.waived) return "Waived";
  if (problem.effect == Problem::Effect::incomplete && problem.findings.empty()) return "Incomplete";
  return problem.severity == Severity::error     ? "Error"
         : problem.severity == Severity::warning ? "Warning"
                                                 : "Note";
}

std::string streams_text(const Problem& problem, const Result& result) {
  if (problem.streams.empty()) return {};
  std::vector<std::string> names;
  std::set<IpAddress> senders;
  for (const std::size_t index : problem.streams) {
    senders.insert(result.streams[index].flow.source.address);
    if (names.size() == kMostNamed) continue;
    std::string name = stream_name(result, index);
    if (std::ranges::count(names, name) == 0) names.push_back(std::move(name));
  }
  const std::string from = senders.size() == 1 ? " from " + to_text(*senders.begin()) : "";
  return list_text(names, problem.streams.size() > kMostNamed ? problem.streams.size() : names.size()) + from;
}

std::string time_of_day_text(CaptureTime time, const ClockSummary& clock, const TimeZone& zone,
                             int decimals) {
  return time_of_day_text(utc_or_host_time(clock.utc_at(time), time), zone, decimals);
}

std::string incident_text(const Incident& incident, const TimeZone& zone) {
  const UtcTime start = utc_or_host_time(incident.utc, incident.time);
  const std::string from = time_of_day_text(start, zone, 1),
                    to = time_of_day_text(start + incident.length, zone, 1);
  std::string text = from == to ? from : from + " to " + to;
  if (incident.timecode) text += ", time code " + to_text(*incident.timecode);
  return text + (incident.first_frame == incident.last_frame
                     ? fmt::format(", packet {}", incident.first_frame)
                 : incident.is_gap
                     ? fmt::format(", between packets {} and {}", incident.first_frame, incident.last_frame)
                     : fmt::format(", packets {} to {}", incident.first_frame, incident.last_frame));
}

std::string when_text(const Problem& problem, const Result& result, const TimeZone& zone) {
  return when_text(problem, result.first_time, result.last_time, zone);
}

std::string when_text(const Problem& problem, CaptureTime start, CaptureTime end, const TimeZone& zone) {
  if (problem.incidents.empty()) return {};
  const Incident& first = problem.incidents.front();
  if (problem.incidents.size() == 1) {
    const bool throughout = first.first_frame != first.last_frame && first.time - start <= kEdgeOfCapture &&
                            first.length > 2 * kEdgeOfCapture &&
                            end - (first.time + first.length) <= kEdgeOfCapture;
    return throughout ? fmt::format("throughout the capture, from packet {}", first.first_frame)
                      : (problem.is_standing ? "first seen at " : "") + incident_text(first, zone);
  }
  std::vector<std::string> later;
  for (const Incident& incident : first_few(problem.incidents, kMostNamed + 1).subspan(1))
    later.push_back(time_of_day_text(utc_or_host_time(incident.utc, incident.time), zone, 1));
  return fmt::format("{}; again at {}", incident_text(first, zone),
                     list_text(later, problem.incidents.size() - 1 + problem.incidents_omitted));
}

const Finding& finding_at(const FindingPlace& place, const Result& result) {
  return (place.stream ? result.streams[*place.stream].findings : result.findings)[place.finding];
}

std::string rules_text(const Problem& problem, const Result& result) {
  return problem.findings.empty() ? ""
                                  : rules_text(problem, finding_at(problem.findings.front(), result).clause);
}

std::string rules_text(const Problem& problem, std::string_view clause) {
  std::vector<std::string> ids;
  for (const Rule rule : first_few(problem.rules, kMostNamed)) ids.emplace_back(info(rule).id);
  ids.front() += fmt::format(" ({})", clause);
  return list_text(ids, problem.rules.size()) + (problem.findings_follow ? ", which follows from this" : "");
}

ProblemWording wording_of(const Problem& problem, const Result& result, const TimeZone& zone) {
  return {.problem = problem,
          .where = streams_text(problem, result),
          .when = when_text(problem, result, zone),
          .rules = rules_text(problem, result),
          .look_at = std::string(owner_text(problem.owner)),
          .waiver = problem.waived ? finding_at(problem.findings.front(), result).waived.value_or("") : ""};
}

std::string recording_text(std::uint64_t packets, CaptureTime first, CaptureTime last,
                           const ClockSummary& clock, const TimeZone& zone) {
  if (packets == 0) return "no packets";
  const UtcTime start = utc_or_host_time(clock.utc_at(first), first);
  return fmt::format("{} in {}, from {} {} on {}{}", counted(packets, "packet"), rough_text(last - first),
                     time_of_day_text(start, zone, 0), zone.name_at(start), date_text(start, zone),
                     clock.base == ClockBase::unlocked ? " by the capturing host's clock" : "");
}

std::string opening_text(const Report& report) {
  const Result& result = report.result;
  return fmt::format("{}{}: {}{}.", captures_text(report.captures), part_text(report.settings),
                     recording_text(result.packets, result.first_time, result.last_time, result.clock,
                                    report.settings.time_zone),
                     result.packets == 0 ? "" : "; " + counted(result.streams.size(), "stream"));
}

std::vector<StreamRow> stream_rows(const Result& result) {
  std::vector<StreamRow> rows;
  std::vector<std::size_t> row_of(result.streams.size());
  for (std::size_t index = 0; index < result.streams.size(); ++index) {
    StreamRow row{legs_of(result, index)};
    if (row.legs.front() != index) continue;
    for (const std::size_t leg : row.legs) {
      row_of[leg] = rows.size();
      const std::string name = stream_name(result, leg);
      if (row.name != name) row.name += (row.name.empty() ? "" : ", ") + name;
    }
    describe_row(row, result);
    rows.push_back(std::move(row));
  }
  for (std::size_t number = 0; number < result.problems.size(); ++number) {
    for (const std::size_t index : result.problems[number].streams) {
      std::vector<std::size_t>& own = rows[row_of[index]].problems;
      if (own.empty() || own.back() != number) own.push_back(number);
    }
  }
  return rows;
}

std::string verdict_text(const Result& result) {
  std::vector<std::string> sentences = {tally_text(result), result.advice};
  if (result.verdict == Verdict::incomplete) sentences.push_back(what_is_lacking(result));
  // Someone who reads only this line must learn of the worst fault, even one that fails nothing.
  const auto is_a_fault = [](const Problem& problem) {
    return !problem.waived && problem.severity > Severity::info &&
           (problem.effect == Problem::Effect::none || !problem.findings.empty());
  };
  if (const auto fault = std::ranges::find_if(result.problems, is_a_fault); fault != result.problems.end())
    sentences.push_back(fmt::format("{} problem {}: {}", result.verdict == Verdict::pass ? "But see" : "See",
                                    fault - result.problems.begin() + 1, fault->headline));
  sentences.push_back(grounds_text(result));
  std::erase(sentences, "");
  return join(sentences, " ");
}

}  // namespace ancscope
