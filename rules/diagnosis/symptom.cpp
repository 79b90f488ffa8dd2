#include "rules/diagnosis/symptom.hpp"

#include "rules/diagnosis/packet_times.hpp"

namespace ancscope {
namespace {

// What follows from one break in a stream is over within this.
constexpr Duration kLongestAftermath = 3s;
// ST 2022-7 class A: the legs of a pair within one plant arrive no further apart than this.
constexpr Duration kUsualSkew = 10ms;

// The same finding may have several causes, which the rest of the stream's result tells apart.
const Cause& cause_of_finding(const Finding& finding, const StreamResult& stream) {
  if (finding.clue == Clue::twin_is_on_time) return cause_named("late-leg");
  if (finding.clue == Clue::text_is_missing) return cause_named("expected-text-missing");
  if (finding.clue == Clue::channel_is_absent) return cause_named("expected-channel-absent");
  if (finding.rule == Rule::dup_mismatch && stream.redundancy && !stream.redundancy->from_sdp)
    return cause_named("streams-nearly-alike");
  if (cause_of(finding.rule).is == kPauses && stream.has_finding(Rule::rtp_sequence))
    return cause_named("unexplained-silence");

  const bool may_be_damage = finding.rule == Rule::net_udp_checksum || finding.rule == Rule::net_ip_header;
  return may_be_damage && 2 * finding.count < stream.packets ? cause_named("damaged-in-transit")
                                                             : cause_of(finding.rule);
}

const Cause& cause_of_event(Trouble trouble) {
  return cause_named(trouble == Trouble::caption_packets_stop ? "caption-outage"
                     : trouble == Trouble::caption_text_stops ? "caption-pause"
                                                              : "trigger-lost");
}

const Cause& cause_of_unjudged(const NotJudged& entry, const StreamResult& stream) {
  if (entry.undecided) return cause_named("timing-too-close");
  if (info(entry.rule).family == Family::timing) {
    const ClockSummary& clock = stream.clock;
    if (clock.trusted || stream.has_finding(Rule::rtp_clock_rate)) return cause_named("timing-unjudged");
    return cause_named(clock.ptp || clock.missing_domain || !clock.refutation.empty() ? "clock-unusable"
                                                                                      : "no-clock");
  }
  switch (entry.rule) {
    case Rule::capture_truncated: return cause_of(entry.rule);
    case Rule::anc_checksum: return cause_named("contents-unjudged");
    case Rule::anc_keep_alive: return cause_named("stream-absent");
    case Rule::fmx_keep_alive:
      return cause_named(stream.first_time == stream.last_time ? "timing-unjudged" : "stream-absent");
    default: return cause_named("capture-insufficient");
  }
}

std::vector<Range> packets_of(const Symptom& symptom) {
  const auto at = [](PacketNumber first, PacketNumber last) {
    return Range{static_cast<std::int64_t>(first), static_cast<std::int64_t>(last)};
  };
  if (const Event* event = symptom.event) return {at(event->frame, std::max(event->frame, event->until))};
  const Finding* finding = symptom.finding != nullptr ? symptom.finding : symptom.stall;
  if (finding == nullptr) return {};
  std::vector<Range> ranges = finding->frames.all();
  for (const Example& example : finding->examples) {
    if (example.frame != 0) ranges.push_back(at(example.frame, example.frame));
  }
  return ranges;
}

class IncidentFinder {
 public:
  IncidentFinder(const Result& result, const CaptureSummary& capture, const std::vector<Symptom>& symptoms)
      : result_(result), capture_(capture), times_(capture, wanted_by(symptoms)) {}

  void add_to(Symptom& symptom) const {
    const std::vector<Range> ranges = packets_of(symptom);
    const auto incidents = [&](Cause::Gap gap) {
      std::vector<Incident> all;
      all.reserve(ranges.size());
      for (const Range& range : ranges) all.push_back(incident_at(range, gap, symptom));
      join_incidents(all);
      return all;
    };
    symptom.incidents = incidents(Cause::Gap::none);
    symptom.is_lasting =
        symptom.finding != nullptr && std::ranges::any_of(symptom.incidents, [](const Incident& incident) {
          return incident.length > kLongestAftermath;
        });
    if (symptom.cause->gap != Cause::Gap::none) symptom.incidents = incidents(symptom.cause->gap);
  }

 private:
  static std::vector<PacketNumber> wanted_by(const std::vector<Symptom>& symptoms) {
    std::vector<PacketNumber> wanted;
    for (const Symptom& symptom : symptoms) {
      for (const Range& range : packets_of(symptom))
        wanted.insert(wanted.end(),
                      {static_cast<PacketNumber>(range.low), static_cast<PacketNumber>(range.high)});
    }
    return wanted;
  }

  Incident incident_at(const Range& range, Cause::Gap gap, const Symptom& symptom) const {
    const auto& first = times_.at(static_cast<PacketNumber>(range.low));
    const auto& last = times_.at(static_cast<PacketNumber>(range.high));
    const TimedPacket from = gap == Cause::Gap::before && first.before.frame != 0 ? first.before : first.own;
    TimedPacket to = last.own;
    if (gap == Cause::Gap::after)
      to = last.after.frame != 0 ? last.after : TimedPacket{to.frame, result_.last_time};
    Incident incident{from.frame, to.frame, from.time, std::max(to.time - from.time, 0ns)};
    incident.is_gap = gap == Cause::Gap::before;
    const StreamResult* stream = symptom.stream ? &result_.streams[*symptom.stream] : nullptr;
    incident.utc = (stream != nullptr ? stream->clock : result_.clock).utc_at(from.time);
    if (symptom.event != nullptr) {
      incident.timecode = symptom.event->timecode;
    } else if (stream != nullptr && symptom.stall == nullptr) {
      incident.timecode =
          capture_.streams[stream->id].payload.timeline.timecode_runs.at(from.time, from.timestamp);
    }
    return incident;
  }

  const Result& result_;
  const CaptureSummary& capture_;
  PacketTimes times_;
};

// A fault that comes once, as PTP is disturbed, is not shown to be the sender's.
bool follows_ptp(const Symptom& symptom) {
  return symptom.finding != nullptr && !symptom.finding->ptp_event.empty() && symptom.incidents.size() == 1 &&
         !symptom.is_lasting && symptom.cause->owner == Owner::sender;
}

bool is_of_rule(const Symptom& symptom, Rule rule) {
  return symptom.finding != nullptr && symptom.finding->rule == rule;
}

// Another leg was in the capture at each loss, and the two together lack nothing.
bool is_covered_loss(const Symptom& symptom, const Result& result) {
  if (!is_of_rule(symptom, Rule::rtp_loss) || !symptom.stream || symptom.incidents.empty()) return false;
  const auto& pair = result.streams[*symptom.stream].redundancy;
  if (!pair || pair->compared == 0 || pair->lost_after_merge > 0) return false;
  const Incident &first = symptom.incidents.front(), &last = symptom.incidents.back();
  return std::ranges::any_of(legs_of(result, *symptom.stream), [&](std::size_t leg) {
    const StreamResult& twin = result.streams[leg];
    return leg != symptom.stream && twin.first_time <= first.time + kUsualSkew &&
           twin.last_time + kUsualSkew >= last.time + last.length;
  });
}

// Packets that are missing on every leg while one leg is down were lost on the other alone.
bool is_loss_on_last_leg(const Symptom& symptom, const std::vector<Symptom>& all, const Result& result) {
  if (!is_of_rule(symptom, Rule::dup_loss) || !symptom.stream) return false;
  const std::vector<std::size_t> legs = legs_of(result, *symptom.stream);
  return std::ranges::any_of(all, [&](const Symptom& other) {
    return is_of_rule(other, Rule::dup_leg_down) && std::ranges::count(legs, other.stream) > 0 &&
           all_lie_within(symptom.incidents, other.incidents);
  });
}

Symptom symptom_of(const NotJudged& entry, std::size_t stream, const Result& result) {
  const auto stall = std::ranges::find(result.findings, Rule::capture_stall, &Finding::rule);
  if (stall != result.findings.end() && (entry.undecided || entry.rule == Rule::dup_loss))
    return {.cause = &cause_named("stalled-capture"), .stream = stream, .unjudged = &entry, .stall = &*stall};
  return {.cause = &cause_of_unjudged(entry, result.streams[stream]), .stream = stream, .unjudged = &entry};
}

}  // namespace

bool all_lie_within(const std::vector<Incident>& inner, const std::vector<Incident>& outer) {
  return std::ranges::all_of(inner, [&](const Incident& one) {
    return std::ranges::any_of(outer, [&](const Incident& other) {
      return one.time > other.time - kIncidentGap &&
             one.time + one.length < other.time + other.length + kIncidentGap;
    });
  });
}

void join_incidents(std::vector<Incident>& incidents) {
  std::ranges::stable_sort(incidents, {}, &Incident::time);
  std::vector<Incident> joined;
  for (const Incident& incident : incidents) {
    if (joined.empty() || incident.time - (joined.back().time + joined.back().length) >= kIncidentGap) {
      joined.push_back(incident);
      continue;
    }
    Incident& open = joined.back();
    open.length = std::max(open.length, incident.time + incident.length - open.time);
    open.first_frame = std::min(open.first_frame, incident.first_frame);
    open.last_frame = std::max(open.last_frame, incident.last_frame);
  }
  incidents = std::move(joined);
}

std::vector<Symptom> symptoms_of(const Result& result, const CaptureSummary* capture) {
  std::vector<Symptom> symptoms;
  for (const Finding& finding : result.findings) {
    if (finding.severity > Severity::info) symptoms.push_back({&cause_of(finding.rule), {}, &finding});
  }
  for (std::size_t index = 0; index < result.streams.size(); ++index) {
    const StreamResult& stream = result.streams[index];
    for (const Finding& finding : stream.findings) {
      if (finding.severity > Severity::info)
        symptoms.push_back({&cause_of_finding(finding, stream), index, &finding});
    }
    for (const Event& event : stream.events) {
      if (event.trouble != Trouble::none)
        symptoms.push_back({&cause_of_event(event.trouble), index, nullptr, &event});
    }
    for (const NotJudged& entry : stream.not_judged) {
      if (entry.essential) symptoms.push_back(symptom_of(entry, index, result));
    }
  }
  if (capture != nullptr) {
    if (result.streams.empty()) symptoms.push_back({&cause_named("no-stream")});
    const IncidentFinder finder(result, *capture, symptoms);
    for (Symptom& symptom : symptoms) finder.add_to(symptom);
    // These causes show only once the times are known.
    for (Symptom& symptom : symptoms) {
      if (is_covered_loss(symptom, result)) symptom.cause = &cause_named("loss-on-one-leg");
      if (is_loss_on_last_leg(symptom, symptoms, result)) symptom.cause = &cause_named("loss-on-last-leg");
      if (follows_ptp(symptom)) symptom.cause = &cause_named("ptp-disturbance");
    }
  }
  std::ranges::stable_sort(symptoms, {}, &Symptom::cause);
  return symptoms;
}

}  // namespace ancscope
