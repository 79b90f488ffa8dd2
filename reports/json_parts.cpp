#include "reports/json_parts.hpp"

#include "core/text.hpp"

namespace ancscope {

void JsonParts::write_tool() {
  key("tool").object([&] {
    member("name", "ancscope");
    member("version", ANCSCOPE_VERSION);
  });
}

void JsonParts::nanoseconds(const std::string& name, std::optional<Duration> duration) {
  member(name + "_ns", only_if(duration.has_value(), duration.value_or(0ns).count()));
}

void JsonParts::range(const std::string& name, const Range& values) {
  nanoseconds("min_" + name, only_if(!values.empty(), Duration{values.low}));
  nanoseconds("max_" + name, only_if(!values.empty(), Duration{values.high}));
}

void JsonParts::rule_ids(std::string_view name, const std::vector<Rule>& rules) {
  key(name).array(rules, [&](Rule rule) { value(info(rule).id); });
}

void JsonParts::write_clock(const ClockSummary& clock) {
  member("base", to_text(clock.base));
  member("source", to_text(clock.source));
  member("trusted", clock.trusted);
  member("presumed", clock.presumed);
  if (!clock.refutation.empty()) member("refutation", clock.refutation);
  if (clock.missing_domain) member("missing_domain", *clock.missing_domain);
  if (clock.stamper != Stamper::unknown) member("timestamps", to_text(clock.stamper));
  nanoseconds("offset", only_if(clock.base != ClockBase::unlocked, clock.offset));
  nanoseconds("utc_offset", clock.utc_offset);
  if (!clock.ptp) return;
  const PtpSummary& ptp = *clock.ptp;
  key("ptp").object([&] {
    member("grandmaster", only_if(ptp.grandmaster.has_value(), eui_text(ptp.grandmaster.value_or(0), 8)));
    member("domain", ptp.domain);
    member("syncs", ptp.syncs);
    nanoseconds("offset", ptp.offset);
    member("drift_ppb", ptp.drift_ppb);
    nanoseconds("scatter", ptp.scatter);
    nanoseconds("path_delay", ptp.path_delay);
  });
}

void JsonParts::write_route(const FlowKey& flow) {
  member("source", to_text(flow.source));
  member("destination", to_text(flow.destination));
}

void JsonParts::write_problem(const Problem& problem, const std::vector<Endpoint>& destinations) {
  member("cause", problem.cause);
  member("owner", to_text(problem.owner));
  member("severity", to_text(problem.severity));
  member("fails", problem.effect == Problem::Effect::fails);
  member("leaves_incomplete", problem.effect == Problem::Effect::incomplete);
  member("waived", problem.waived);
  member("headline", printable(problem.headline));
  member("evidence", printable(problem.evidence));
  member("next_step", printable(problem.next_step));
  rule_ids("rules", problem.rules);
  key("streams").array(destinations, [&](const Endpoint& destination) { value(to_text(destination)); });
  member("filter", only_if(!problem.filter.empty(), problem.filter));
  key("incidents").objects(problem.incidents, [&](const Incident& incident) {
    member("first_frame", incident.first_frame);
    member("last_frame", incident.last_frame);
    nanoseconds("time", incident.time.time_since_epoch());
    nanoseconds("length", incident.length);
    member("utc", only_if(incident.utc.has_value(), iso_8601_text(incident.utc.value_or(UtcTime{}))));
    member("timecode", text_or_null(incident.timecode));
  });
  member("incidents_omitted", problem.incidents_omitted);
}

}  // namespace ancscope
