// The wording that reports for people share. What comes back may hold text from the input: each format
// escapes it in its own way.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "reports/report.hpp"

namespace ancscope {

struct Fact {
  enum class Kind : std::uint8_t { measurement, count };

  std::string label;
  std::string text;
  Kind kind = Kind::measurement;
};

// The capture, in capture_phrases.cpp.

// The file's name, or how many there are.
std::string captures_text(const std::vector<std::string>& captures);
// ", the part from +2 to +3.5", or nothing for a whole capture.
std::string part_text(const Settings& settings);
// "demo.pcap: 3170 packets in 10.5 s".
std::string capture_summary(const Report& report);
// A command that gives the same verdict.
std::string command_text(const Report& report);
std::string clock_text(const ClockSummary& clock);
// Which option uses the timestamps that the frames hold, or nothing.
std::string stamps_text(const Result& result);
// "RTP, audio".
std::string kind_text(const OtherFlow& flow);

// A stream, in stream_phrases.cpp.

// "192.0.2.1 -> 239.1.40.1:5004".
std::string route_text(const StreamResult& stream);
// " on VLAN 10" or " (observation 2)", if that is needed to tell it from another.
std::string qualifier_text(const StreamResult& stream);
// "1080i50", or "48 kHz" for ST 2110-41.
std::string format_text(const StreamResult& stream);
// "lines 9, 571", or nothing.
std::string lines_text(const Content& content);
// "2 gaps, the first of 1.2 s after frame 40", or nothing.
std::string gaps_text(const Content& content);
// The measurements of a stream: timing, the bucket, redundancy, and its clock if it has one of its own.
std::vector<Fact> facts_of(const StreamResult& stream);

// A finding, in finding_phrases.cpp.

// Its severity, or "waived".
std::string_view level_text(const Finding& finding);
// "17 of 50 packets, first at frame 1". `packets` is 0 for a finding about no stream.
std::string extent_text(const Finding& finding, std::uint64_t packets);
// "frame 7" or "file.sdp:9", or nothing.
std::string place_text(const Example& example);
// The Wireshark display filter for the packets of a finding, or nothing if it is about none. `flow` may be
// null.
std::string filter_text(const Finding& finding, const FlowKey* flow);

// The verdict, in verdict_phrases.cpp.

// "1 stream failed; 1 stream passed."
std::string tally_text(const Result& result);
// What the verdicts on time rest on, or nothing.
std::string grounds_text(const Result& result);
// Those two, and what an incomplete verdict lacks.
std::string conclusion_text(const Result& result);
// Each thing that keeps a stream from a verdict, with the rules that need it.
std::string incomplete_text(const StreamResult& stream);
// Where it applies, a pointer to the legacy profile.
std::string legacy_hint(const Result& result);
// The rules that were not judged, grouped by reason: the label lists the rules.
std::vector<Fact> unjudged_of(const StreamResult& stream);

// Layout.

template <class T>
std::span<const T> first_few(const std::vector<T>& items, std::size_t most) {
  return std::span(items).first(std::min(items.size(), most));
}

// Breaks `text` into lines of about `width` characters.
std::vector<std::string> wrap(std::string_view text, std::size_t width);

}  // namespace ancscope
