#include "compare/input_facts.hpp"

#include "core/text.hpp"

namespace ancscope {
namespace {

// By the place of a stream in the result, which is one past the last for the capture's own findings.
std::vector<RuleFacts> rules_of(const Result& result) {
  std::vector<RuleFacts> all(result.streams.size() + 1);
  const auto add = [](RuleFacts& rules, const std::vector<Finding>& findings,
                      const std::vector<Rule>& passed) {
    for (const Rule rule : passed) rules.passed.emplace(info(rule).id);
    for (const Finding& finding : findings) {
      rules.findings[std::string(info(finding.rule).id)] = {.severity = finding.severity,
                                                            .owner = usual_owner(info(finding.rule).id),
                                                            .count = finding.count,
                                                            .waived = finding.waived.has_value(),
                                                            .headline = finding.message,
                                                            .next_step = std::string(finding.advice),
                                                            .packets = finding.frames.all()};
    }
  };
  for (std::size_t i = 0; i < result.streams.size(); ++i) {
    add(all[i], result.streams[i].findings, result.streams[i].passed);
    for (const NotJudged& entry : result.streams[i].not_judged)
      all[i].not_judged.emplace(info(entry.rule).id);
  }
  add(all.back(), result.findings, result.passed);
  for (const Problem& problem : result.problems) {
    for (const FindingPlace& place : problem.findings) {
      const Finding& finding =
          (place.stream ? result.streams[*place.stream].findings : result.findings)[place.finding];
      FindingFacts& facts =
          all[place.stream.value_or(all.size() - 1)].findings[std::string(info(finding.rule).id)];
      facts.owner = problem.owner;
      facts.headline = problem.headline;
      facts.next_step = problem.next_step;
      facts.incidents = problem.incidents;
      facts.filter = problem.filter;
    }
  }
  return all;
}

StreamFacts facts_of_leg(const StreamResult& stream, Duration capture_length) {
  const bool anc = stream.kind == StreamKind::anc;
  StreamFacts facts{
      {stream.kind, {stream.flow}, anc ? to_text(stream.format) : std::string(kind_name(stream.kind))}};
  if (!stream.timing.margin.empty() && stream.timing.judged > 0)
    facts.margin = Duration{stream.timing.margin.low};
  facts.packet_count = stream.packets;
  facts.uncertainty = stream.timing.uncertainty;
  for (const Content& content : stream.content)
    facts.carried.push_back(
        {content.type, is_steady(content.count, content.last_time - content.first_time, capture_length)});
  facts.ids = {stream.id};
  facts.video = stream.format;
  facts.clock_rate = anc ? kAncClockRate : stream.clock_rate;
  facts.clock = stream.clock;
  return facts;
}

}  // namespace

bool is_steady(std::uint64_t count, Duration time_carried, Duration capture_length) {
  constexpr std::uint64_t kFewest = 10;
  return count >= std::max(kFewest, static_cast<std::uint64_t>(time_carried / 1s) * 2) &&
         time_carried * 2 >= capture_length;
}

std::optional<Rule> known_rule(std::string_view id) {
  const std::vector<Rule> rules = find_rules(id);
  return rules.size() == 1 && info(rules.front()).id == id ? std::optional(rules.front()) : std::nullopt;
}

Owner usual_owner(std::string_view rule_id) {
  static const std::map<std::string_view, Owner> owners = [] {
    std::map<std::string_view, Owner> all;
    for (const KnownCause& cause : known_causes()) {
      for (const Rule rule : cause.rules) all.emplace(info(rule).id, cause.owner);
    }
    return all;
  }();
  const auto found = owners.find(rule_id);
  return found != owners.end() ? found->second : Owner::unknown;
}

void add_leg(StreamFacts& stream, const StreamFacts& leg) {
  stream.legs.push_back(leg.legs.front());
  stream.ids.insert(stream.ids.end(), leg.ids.begin(), leg.ids.end());
  if (leg.margin) stream.margin = std::min(stream.margin.value_or(Duration::max()), *leg.margin);
  stream.uncertainty = std::max(stream.uncertainty, leg.uncertainty);
  stream.rules.findings.insert(leg.rules.findings.begin(), leg.rules.findings.end());
  stream.rules.not_judged.insert(leg.rules.not_judged.begin(), leg.rules.not_judged.end());
  std::erase_if(stream.rules.passed, [&](const std::string& id) {
    return leg.rules.findings.contains(id) || leg.rules.not_judged.contains(id);
  });
}

void read_result(const Result& result, InputFacts& facts) {
  facts.input = {facts.input.name, false,        result.packets, result.first_time,
                 result.last_time, result.clock, result.verdict};
  std::vector<RuleFacts> rules = rules_of(result);
  facts.rules = std::move(rules.back());
  std::map<FlowKey, std::size_t> by_first_leg;
  for (std::size_t i = 0; i < result.streams.size(); ++i) {
    const StreamResult& stream = result.streams[i];
    // It is the same stream again, as another capture point saw it.
    if (stream.observation > 0) continue;
    StreamFacts leg = facts_of_leg(stream, stream.last_time - stream.first_time);
    leg.rules = std::move(rules[i]);
    const FlowKey& first = stream.redundancy ? stream.redundancy->legs.front().flow : stream.flow;
    const auto [at, is_new] = by_first_leg.try_emplace(first, facts.streams.size());
    is_new ? facts.streams.push_back(std::move(leg)) : add_leg(facts.streams[at->second], leg);
  }
}

}  // namespace ancscope
