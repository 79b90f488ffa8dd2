// Reads a JSON report of `check`. It needs only keys that the first release wrote, and uses later ones if
// they are there.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "compare/input_facts.hpp"
#include "core/error.hpp"

namespace ancscope {
namespace {

using Stored = nlohmann::json;

class StoredReportReader {
 public:
  explicit StoredReportReader(InputFacts& facts) : facts_(facts) {}

  void read(const Stored& report) {
    if (!report.is_object() || !report.contains("schema"))
      fail("it is JSON, but not a report of 'ancscope check'");
    if (report.contains("pairs"))
      fail("it is the result of a comparison, and not a report of 'ancscope check'");
    if (report.at("schema") != 1) fail("its schema is newer than this release of ancscope knows");
    const Stored& capture = report.at("capture");
    ComparedInput& input = facts_.input;
    input.is_report = true;
    input.packets = capture.at("packets").get<std::uint64_t>();
    input.first_time = time_in(capture, "first_time_ns");
    input.last_time = time_in(capture, "last_time_ns");
    input.clock = clock_of(capture.at("clock"));
    input.verdict = named(report.at("verdict"), {Verdict::pass, Verdict::incomplete, Verdict::fail});
    facts_.may_lack_rules = true;
    if (report.contains("problems")) read_problems(report.at("problems"));
    facts_.rules = rules_of(report, "");
    std::map<FlowKey, std::size_t> by_first_leg;
    for (const Stored& stream : report.at("streams")) {
      StreamFacts leg = leg_of(stream);
      const bool has_twin = stream.contains("redundancy");
      const FlowKey first = has_twin ? flow_of(stream.at("redundancy").at("legs").at(0)) : leg.legs.front();
      const auto [at, is_new] = by_first_leg.try_emplace(first, facts_.streams.size());
      is_new ? facts_.streams.push_back(std::move(leg)) : add_leg(facts_.streams[at->second], leg);
    }
  }

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(facts_.input.name, cause); }

 private:
  template <class Enum, std::size_t kCount>
  Enum named(const Stored& value, const Enum (&choices)[kCount]) const {
    for (const Enum choice : choices) {
      if (value.get<std::string>() == to_text(choice)) return choice;
    }
    fail(fmt::format("the report has the value '{}', which no release writes there",
                     value.get<std::string>()));
  }

  static std::optional<Duration> duration_in(const Stored& object, const char* key) {
    if (!object.contains(key) || object.at(key).is_null()) return {};
    return std::clamp(Duration{object.at(key).get<std::int64_t>()}, -kLatestTime, kLatestTime);
  }

  static CaptureTime time_in(const Stored& object, const char* key) {
    return CaptureTime{clamp_time(duration_in(object, key).value_or(0ns))};
  }

  ClockSummary clock_of(const Stored& stored) const {
    ClockSummary clock;
    clock.base =
        named(stored.at("base"), {ClockBase::tai, ClockBase::utc, ClockBase::offset, ClockBase::unlocked});
    clock.offset = duration_in(stored, "offset_ns").value_or(0ns);
    clock.utc_offset =
        std::clamp<Duration>(duration_in(stored, "utc_offset_ns").value_or(kDefaultUtcOffset), -1h, 1h);
    return clock;
  }

  Endpoint endpoint_of(const Stored& text) const {
    const auto endpoint = parse_endpoint(text.get<std::string>());
    if (!endpoint) fail(fmt::format("the report has '{}' where an address belongs", text.get<std::string>()));
    return *endpoint;
  }

  FlowKey flow_of(const Stored& stream) const {
    return {endpoint_of(stream.at("destination")), endpoint_of(stream.at("source")),
            stream.value("vlan", 0U)};
  }

  void read_problems(const Stored& problems) {
    for (const Stored& problem : problems) {
      for (const Stored& rule : problem.at("rules")) {
        problems_.try_emplace({"", rule.get<std::string>()}, &problem);
        for (const Stored& stream : problem.at("streams"))
          problems_.try_emplace({stream.get<std::string>(), rule.get<std::string>()}, &problem);
      }
    }
  }

  RuleFacts rules_of(const Stored& holder, const std::string& destination) const {
    RuleFacts rules;
    for (const Stored& finding : holder.at("findings")) {
      const auto id = finding.at("rule").get<std::string>();
      FindingFacts& facts = rules.findings[id];
      facts = {
          .severity = named(finding.at("severity"), {Severity::info, Severity::warning, Severity::error}),
          .owner = usual_owner(id),
          .count = finding.at("count").get<std::uint64_t>(),
          .waived = finding.contains("waived"),
          .headline = finding.at("message").get<std::string>(),
          .next_step = finding.value("advice", "")};
      const auto problem = problems_.find({destination, id});
      if (problem == problems_.end()) continue;
      facts.owner =
          named(problem->second->at("owner"), {Owner::sender, Owner::content, Owner::sdp, Owner::network,
                                               Owner::ptp, Owner::capture, Owner::unknown});
      facts.headline = problem->second->at("headline").get<std::string>();
      facts.next_step = problem->second->at("next_step").get<std::string>();
    }
    for (const Stored& id : holder.value("passed", Stored::array()))
      rules.passed.insert(id.get<std::string>());
    for (const Stored& entry : holder.value("not_judged", Stored::array()))
      rules.not_judged.insert(entry.at("rule").get<std::string>());
    return rules;
  }

  static std::string format_of(const Stored& format) {
    const auto candidates = format.at("candidates").get<std::vector<std::string>>();
    return candidates.empty() ? "unknown format" : fmt::format("{}", fmt::join(candidates, " or "));
  }

  StreamFacts leg_of(const Stored& stream) const {
    const bool anc = stream.at("kind") == kind_key(StreamKind::anc);
    const StreamKind kind = anc ? StreamKind::anc : StreamKind::fmx;
    StreamFacts leg{
        {kind, {flow_of(stream)}, anc ? format_of(stream.at("format")) : std::string(kind_name(kind))}};
    leg.packet_count = stream.at("packets").get<std::uint64_t>();
    if (anc) {
      leg.margin = duration_in(stream.at("timing"), "min_margin_ns");
      leg.uncertainty = duration_in(stream.at("timing"), "uncertainty_ns").value_or(0ns);
    }
    leg.rules = rules_of(stream, stream.at("destination").get<std::string>());
    const Duration length = facts_.input.last_time - facts_.input.first_time;
    for (const Stored& content : stream.at("content")) {
      const auto number = [&](const char* key) { return content.at(key).get<std::uint32_t>(); };
      const ContentType type{kind, anc ? (number("did") << 8 | number("sdid")) & 0xFFFF : number("type")};
      const Duration carried = content.contains("last_time_ns")
                                   ? time_in(content, "last_time_ns") - time_in(content, "first_time_ns")
                                   : length;
      leg.carried.push_back({type, is_steady(content.at("count").get<std::uint64_t>(), carried, length)});
    }
    return leg;
  }

  InputFacts& facts_;
  // By destination and rule. That of no destination is the first with the rule.
  std::map<std::pair<std::string, std::string>, const Stored*> problems_;
};

// What makes a report large is not needed, and no report is nested deeply.
bool is_needed(int depth, Stored::parse_event_t event, const Stored& parsed) {
  constexpr int kDeepest = 16;
  return depth < kDeepest &&
         !(event == Stored::parse_event_t::key &&
           (parsed == "events" || parsed == "clauses" || parsed == "examples" || parsed == "incidents"));
}

}  // namespace

void read_stored_report(std::string_view json, InputFacts& facts) {
  StoredReportReader reader(facts);
  // The library's messages begin with a code in brackets.
  const auto cause = [](const Stored::exception& error) {
    const std::string_view text = error.what();
    return text.substr(text.find("] ") + 2);
  };
  try {
    reader.read(Stored::parse(json, is_needed));
  } catch (const Stored::parse_error& error) {
    reader.fail(fmt::format("it is not whole JSON ({})", cause(error)));
  } catch (const Stored::exception& error) {
    reader.fail(fmt::format("it is not a whole report of 'ancscope check' ({})", cause(error)));
  }
}

}  // namespace ancscope
