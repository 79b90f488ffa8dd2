// The wording of the answer, which the terminal, the HTML report and Wireshark share: the problems, a row for
// each stream, and the verdict. What comes back may hold text from the input.
#pragma once

#include "reports/report.hpp"

namespace ancscope {

UtcTime utc_or_host_time(const std::optional<UtcTime>& utc, CaptureTime time);

// "the network", "the source of the content": what follows "Look at".
std::string_view owner_text(Owner owner);
// "Error", "Warning", "Note", "Incomplete" or "Waived".
std::string_view level_text(const Problem& problem);
// "239.1.40.1 from 192.0.2.10", "6 streams from 192.0.2.10 (239.1.40.1, ...)", or nothing.
std::string streams_text(const Problem& problem, const Result& result);
// "21:14:05.3". Where the clock is not known, it is the capturing host's time of day.
std::string time_of_day_text(CaptureTime time, const ClockSummary& clock, const TimeZone& zone,
                             int decimals = 1);
// "21:14:05.3 to 21:14:08.3, time code 18:00:03;29, packets 1233 to 2174".
std::string incident_text(const Incident& incident, const TimeZone& zone);
// The first incident and how many follow, or "throughout the capture"; or nothing.
std::string when_text(const Problem& problem, const Result& result, const TimeZone& zone);
// The same, for a capture from `start` to `end`.
std::string when_text(const Problem& problem, CaptureTime start, CaptureTime end, const TimeZone& zone);
// "timing.late (ST 2110-40:2023 6.5)", or nothing if it breaks no rule.
std::string rules_text(const Problem& problem, const Result& result);
// The same, for a problem that breaks a rule. `clause` is that of the first.
std::string rules_text(const Problem& problem, std::string_view clause);
const Finding& finding_at(const FindingPlace& place, const Result& result);

// A problem, and what is said of it beside its own sentences. Any of that may be nothing.
struct ProblemWording {
  const Problem& problem;
  std::string where;
  std::string when;
  std::string rules;
  std::string look_at;
  // The profile's reason.
  std::string waiver;
};

ProblemWording wording_of(const Problem& problem, const Result& result, const TimeZone& zone);

// "3259 packets in 11 s, from 07:59:22 UTC on 2027-01-15".
std::string recording_text(std::uint64_t packets, CaptureTime first, CaptureTime last,
                           const ClockSummary& clock, const TimeZone& zone);
// "demo.pcap: 3259 packets in 11 s, from 07:59:22 UTC on 2027-01-15; 3 streams."
std::string opening_text(const Report& report);

// One stream, or the legs of one pair.
struct StreamRow {
  // In Result::streams.
  std::vector<std::size_t> legs;
  // The worst of its legs'.
  Verdict verdict = Verdict::pass;
  std::string name;
  std::string format;
  std::vector<std::string> carries;
  std::string timing;
  // In Result::problems.
  std::vector<std::size_t> problems;

  // Sorts the worst first.
  std::pair<int, std::size_t> concern() const {
    return {-static_cast<int>(verdict), problems.empty() ? SIZE_MAX : problems.front()};
  }
};

std::vector<StreamRow> stream_rows(const Result& result);

// What follows the verdict's word: how many streams passed, what timing rests on, and what an incomplete
// verdict lacks.
std::string verdict_text(const Result& result);

}  // namespace ancscope
