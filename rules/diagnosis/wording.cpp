#include "rules/diagnosis/wording.hpp"

#include <map>
#include <set>
#include <stdexcept>

#include "core/text.hpp"

namespace ancscope {
namespace {

// So many findings are quoted in full.
constexpr std::size_t kMostQuoted = 2;

std::string_view usual_evidence(Owner owner) {
  switch (owner) {
    case Owner::sender: return "{message} Only the sender writes this part of a packet.";
    case Owner::content:
      return "{message} The packets that carry it are sound, so the fault was there before they were sent.";
    default: return "{message}";
  }
}

std::string_view usual_next_step(Owner owner) {
  switch (owner) {
    case Owner::sender: return "Report this to the maker of {sender}. The fix for them: {advice}";
    case Owner::content: return "Check the equipment that feeds {sender}. {advice}";
    default:
      return "Fetch the sender's current SDP, and give it to the receivers. If it says the same, have it "
             "corrected. {advice}";
  }
}

class Wording {
 public:
  Wording(const SymptomGroup& group, const Result& result)
      : group_(group), first_(*group.causes.front()), result_(result) {}

  std::string fill(std::string_view text) const {
    std::string filled;
    for (;;) {
      const auto [before, rest] = cut(text, '{');
      filled += before;
      if (rest.empty()) return std::string(trim(filled));
      const auto [name, after] = cut(rest, '}');
      filled += value_of(name);
      text = after;
    }
  }

  // What viewers lost by it, beyond what the headline says.
  std::string aftermath() const {
    const auto has = [&](std::uint32_t kinds) {
      return std::ranges::any_of(group_.consequences,
                                 [&](const Symptom* s) { return (s->cause->is & kinds) != 0; });
    };
    if (group_.cause().is_covered) return {};
    std::string text;
    if (has(kLostTriggers) && group_.cause().owner != Owner::content)
      text += " An ad trigger (SCTE 104) was lost as a result.";
    if (has(kCaptionOutages)) text += " Captions were missing as a result.";
    const auto expected = std::ranges::find_if(group_.consequences, [](const Symptom* s) {
      return (s->cause->is & (kMissingContent | kMissingText | kAbsentText)) != 0;
    });
    if (expected != group_.consequences.end())
      text += " It also breaks the profile: " + (*expected)->finding->message;
    if (has_loss_on_one_leg())
      text += " More packets were lost on one leg alone, so check that leg's network too.";
    if (has(kUnjudgedTiming)) text += " It also keeps timing from being checked.";
    return text;
  }

 private:
  bool has_loss_on_one_leg() const {
    if (first_.finding == nullptr || first_.finding->rule != Rule::dup_loss) return false;
    return std::ranges::any_of(group_.consequences, [&](const Symptom* s) {
      return s->cause->is == kLostPackets && s->finding->count > count();
    });
  }

  // What goes in the braces of a template.
  std::string value_of(std::string_view name) const {
    if (name == "message") return messages();
    if (name == "advice") return std::string(first_.finding->advice);
    if (name == "ptp") return first_.finding->ptp_event + " " + first_.finding->examples.front().message;
    if (name == "stall") return first_.stall->message;
    if (name == "sender") return senders();
    if (name == "packets") return count() == 1 ? "One packet was" : fmt::format("{} packets were", count());
    if (name == "them") return count() == 1 ? "it" : "them";
    if (name == "share") return share();
    if (name == "late" || name == "early") return rough_text(worst_miss(name == "late"));
    if (name == "length") return length();
    if (name == "to_the_end") return lasts_to_the_end() ? ", to the end of the capture" : "";
    if (name == "burst") return burst();
    if (name == "subject") return subjects();
    if (name == "clock") return clock();
    if (name == "by_design") return by_design();
    if (name == "reason")
      return first_.unjudged != nullptr ? as_sentence(first_.unjudged->cause()) : result_.advice;
    if (name == "remedy") return remedy();
    throw std::logic_error("a cause asks for {" + std::string(name) + "}");
  }

  const StreamResult& stream_of(const Symptom& symptom) const {
    return result_.streams.at(symptom.stream.value_or(0));
  }

  std::string remedy() const {
    const std::string_view remedy = first_.unjudged->remedy();
    return remedy.empty()
               ? "Capture again for longer, next to the sender and with PTP, as 'ancscope record' does."
               : as_sentence(remedy);
  }

  // One for each rule, since the same rule says much the same of every stream.
  std::string messages() const {
    std::set<Rule> rules;
    std::vector<std::string> quoted;
    for (const Symptom* symptom : group_.causes) {
      const Finding* finding = symptom->finding;
      if (finding == nullptr || !rules.insert(finding->rule).second || quoted.size() == kMostQuoted) continue;
      const Example& example = finding->examples.front();
      quoted.push_back(example.file.empty()
                           ? finding->message
                           : fmt::format("{}, line {}: {}", example.file, example.line, finding->message));
    }
    if (quoted.empty()) return as_sentence(first_.unjudged->cause());
    if (rules.size() > quoted.size())
      quoted.push_back(fmt::format("It breaks {} too.", counted(rules.size() - quoted.size(), "other rule")));
    return join(quoted, " ");
  }

  std::string senders() const {
    std::set<IpAddress> addresses;
    for (const Symptom* symptom : group_.causes) {
      if (symptom->stream) addresses.insert(stream_of(*symptom).flow.source.address);
    }
    if (addresses.empty()) return "the sender";
    const std::string first = to_text(*addresses.begin());
    if (addresses.size() == 2) return first + " and " + to_text(*addresses.rbegin());
    return addresses.size() == 1 ? first
                                 : fmt::format("{} and {} other senders", first, addresses.size() - 1);
  }

  std::uint64_t count() const {
    std::uint64_t count = 0;
    for (const Symptom* symptom : group_.causes) count += symptom->finding->count;
    return count;
  }

  std::uint64_t packets() const {
    std::uint64_t packets = 0;
    for (const Symptom* symptom : group_.causes) packets += stream_of(*symptom).packets;
    return packets;
  }

  std::string share() const {
    return count() >= packets() ? "Every packet" : fmt::format("{} of {} packets", count(), packets());
  }

  Duration worst_miss(bool late) const {
    Duration worst = 1ns;
    for (const Symptom* symptom : group_.causes)
      worst = std::max(worst, miss_of(stream_of(*symptom).timing, late));
    return worst;
  }

  static Duration miss_of(const Timing& timing, bool late) {
    // Without a clock, lateness shows only as a spread that is wider than the window.
    if (timing.judged == 0 || timing.margin.empty()) return timing.spread.value_or(0ns) - timing.frame_period;
    return late ? Duration{-timing.margin.low} : Duration{timing.margin.high} - timing.frame_period;
  }

  std::string length() const {
    Duration all{};
    for (const Incident& incident : group_.incidents) all += incident.length;
    // Outages that are under a second apart are one incident, but the time between them is no outage.
    std::map<std::pair<std::optional<std::size_t>, std::string_view>, Duration> by_subject;
    for (const Symptom* symptom : group_.causes) {
      if (symptom->event != nullptr)
        by_subject[{symptom->stream, symptom->event->subject}] += symptom->event->outage;
    }
    if (!by_subject.empty()) all = {};
    for (const auto& [subject, outage] : by_subject) all = std::max(all, outage);
    return rough_text(all) + (group_.incidents.size() > 1 ? " in all" : "");
  }

  bool lasts_to_the_end() const {
    return !group_.incidents.empty() &&
           group_.incidents.back().time + group_.incidents.back().length >= result_.last_time;
  }

  std::string burst() const {
    const BucketSummary& bucket = stream_of(first_).bucket;
    return fmt::format("{} packets came ahead of an even pace, and the standard allows {}", bucket.c_peak,
                       bucket.c_max);
  }

  std::string subjects() const {
    std::vector<std::string> names;
    for (const Symptom* symptom : group_.causes) {
      if (std::ranges::count(names, symptom->event->subject) == 0 && names.size() < kMostQuoted)
        names.push_back(symptom->event->subject);
    }
    return join(names, " and ");
  }

  // Why the time of arrival can be believed.
  std::string clock() const {
    const StreamResult& stream = stream_of(first_);
    if (stream.timing.judged == 0)
      return "Other traffic was captured normally meanwhile, so the capturing host did not hold them.";
    if (stream.clock.presumed)
      return "This presumes that the capture clock is on PTP time; capture PTP too, to prove it.";
    return stream.clock.source == ClockSource::option
               ? "This rests on the clock as it was given."
               : "This was measured against the PTP in the capture, allowing for the capturing host's delay.";
  }

  std::string by_design() const {
    const Timing& timing = stream_of(first_).timing;
    const bool is_constant = timing.judged > 0 && 2 * count() > packets() &&
                             Duration{timing.margin.high - timing.margin.low} <= timing.frame_period;
    return is_constant ? " If the delay is by design, its SDP must declare it (TSDELAY or TROFF)." : "";
  }

  const SymptomGroup& group_;
  const Symptom& first_;
  const Result& result_;
};

}  // namespace

void word_problem(const SymptomGroup& group, const Result& result, Problem& problem) {
  const Cause& cause = group.cause();
  const Wording wording(group, result);
  problem.headline = wording.fill(cause.headline);
  problem.evidence = wording.fill(cause.evidence.empty() ? usual_evidence(cause.owner) : cause.evidence) +
                     wording.aftermath();
  problem.next_step = wording.fill(cause.next_step.empty() ? usual_next_step(cause.owner) : cause.next_step);
  if (problem.owner == cause.owner) return;
  problem.evidence +=
      " But more is missing than the sequence numbers account for, so the sender paused too, and may have "
      "lost them itself.";
  problem.next_step = wording.fill(
      "Capture next to {sender}. If the gap is there too, look in its log; if not, look for drops in the "
      "network.");
}

}  // namespace ancscope
