// The one model that every report of `compare` is written from. Its strings may hold text from the input.
#pragma once

#include "compare/sides.hpp"
#include "core/fields.hpp"
#include "rules/result.hpp"

namespace ancscope {

// A capture or a stored report.
struct ComparedInput {
  // For people: the file's name.
  std::string name;
  bool is_report = false;
  std::uint64_t packets = 0;
  CaptureTime first_time;
  CaptureTime last_time;
  ClockSummary clock;
  // That of `check`.
  Verdict verdict = Verdict::pass;
};

// One stream, or the legs of an ST 2022-7 pair.
struct ComparedStream {
  StreamKind kind = StreamKind::anc;
  // There is at least one.
  std::vector<FlowKey> legs;
  // "1080i59.94", or "ST 2110-41".
  std::string format;
  // The least by which a packet met its deadline, if that was judged.
  std::optional<Duration> margin;

  const Endpoint& destination() const { return legs.front().destination; }
};

// A place in one of the captures.
struct CapturePlace {
  PacketNumber packet = 0;
  CaptureTime time;
  // Nothing if the capture clock is not known.
  std::optional<UtcTime> utc;
  // The stream's own.
  std::optional<TimeAddress> timecode;
};

// Something that one side carries, decoded.
struct DecodedItem {
  CapturePlace place;
  // "AFD 8", or the words of a caption.
  std::string summary;
  // Its fields in reading order, nested by depth. There are none for the text of a caption.
  std::vector<Node> fields;
  // Of a caption: "CC1" or "page 801".
  std::string channel;
};

struct Difference {
  // Missing, added or altered.
  Outcome outcome = Outcome::altered;
  // One side has none if the thing is missing or added.
  Both<std::optional<DecodedItem>> specimens;
  // Where it is on each side, or where it was due.
  Both<CapturePlace> places;
};

// A run of things with one outcome. Its times count from the first packet of its side's stream.
struct Stretch {
  Outcome outcome = Outcome::matched;
  Duration from{};
  Duration to{};
};

// What the counts of a type are of.
enum class Basis : std::uint8_t {
  // ANC packets or Data Items, one for one.
  packets,
  // The input's packets, where the output repeats its values at another rate.
  values,
  // SCTE 104 messages, or the objects of ST 2110-41 Annex A.
  messages,
  // Captions or subtitles, as the viewer reads them.
  text,
  // A change of format rightly changes it, so only whether it is carried counts.
  presence,
};

constexpr std::string_view to_text(Basis basis) {
  constexpr std::string_view kNames[] = {"packets", "values", "messages", "text", "presence"};
  return kNames[static_cast<std::size_t>(basis)];
}

struct FrameRange {
  double low = 0;
  double high = 0;
};

// What became of one SCTE 104 message that is no heartbeat or copy.
struct TriggerFate {
  Outcome outcome = Outcome::matched;
  // "splice start normal event 4022".
  std::string name;
  // On the input, or on the output for one that was added.
  CapturePlace place;
  // How many frames later in the programme the output's splice point is: 0 if it is on the same picture.
  // Nothing if it has no splice point, or there is no time code to tell the pictures by.
  std::optional<double> splice_shift_frames;
};

struct TypeComparison {
  static constexpr std::size_t kMostTriggers = 1000;

  ContentType type;
  // "captions", "time code", "AFD".
  std::string name;
  Basis basis = Basis::packets;
  std::uint64_t matched = 0;
  std::uint64_t missing = 0;
  std::uint64_t added = 0;
  std::uint64_t altered = 0;
  // Within the overlap, those of the input that the captures cannot answer for.
  std::uint64_t unproved = 0;
  // Of those that are on both sides, how many are on another line.
  std::uint64_t moved = 0;
  // In nanoseconds, by RTP timestamps. It is empty if the payload never changes, or the timestamps are unfit.
  Range delay;
  // The same in frames of the input, to two decimals. Nothing also if there is no frame rate.
  std::optional<FrameRange> delay_frames;
  // The input has nothing to time it by.
  bool never_changes = false;
  // The two sides' timestamps are over a minute apart, so they are not on one clock and give no delay.
  bool unrelated_timestamps = false;
  // In nanoseconds, by arrival. It is empty unless the two sides are on one clock.
  Range real_delay;
  // In rising order, as Line_Number has them. ST 2110-41 has none.
  Both<std::vector<unsigned>> lines;
  // The first that is missing or altered, or else the first that was added.
  std::optional<Difference> first_difference;
  // For the time axes, thinned to about a thousandth of the stream. Those of different outcomes may overlap,
  // so draw them in the order of Outcome.
  Both<std::vector<Stretch>> stretches;
  // In order of time. Where there are too many, those that changed are kept first.
  std::vector<TriggerFate> triggers;
};

// By rule id, which a stored report may have from another release.
struct FindingChanges {
  std::vector<std::string> appeared;
  std::vector<std::string> fixed;
  // On both sides, but far more often or by far more after.
  std::vector<std::string> worse;
  // On one side, where the other gives no verdict on the rule.
  std::vector<std::string> unproved;
};

enum class PairedBy : std::uint8_t { option, content, destination, source, elimination };

constexpr std::string_view to_text(PairedBy way) {
  constexpr std::string_view kNames[] = {"option", "content", "destination", "source", "elimination"};
  return kNames[static_cast<std::size_t>(way)];
}

struct StreamPair {
  Both<ComparedStream> streams;
  PairedBy paired_by = PairedBy::content;
  // The two carry the same programme, so that their content was compared.
  bool aligned = false;
  // A whole sentence on how they were aligned, or why they were not.
  std::string alignment;
  bool changes_format = false;

  // These four hold only if they are aligned. Each stream's first packet, and the time from there to its
  // last.
  Both<CapturePlace> start;
  Both<Duration> length;
  // What is so long after the start of the input's stream is this much longer after the start of the
  // output's.
  Duration offset{};
  // How much of the programme both have.
  Duration overlap{};
  // Captions come first.
  std::vector<TypeComparison> types;

  FindingChanges findings;
  // The names of the types that only one side carries.
  Both<std::vector<std::string>> carried_only;
  Verdict verdict = Verdict::pass;
};

// Problem::streams and Problem::findings are empty, since there is no one Result for them to point into.
struct ComparedProblem : Problem {
  // In Comparison::pairs.
  std::optional<std::size_t> pair;
  std::optional<ContentType> type;
  std::vector<Endpoint> destinations;
  // The capture that its incidents and its filter are of.
  Side side = Side::after;
};

struct Comparison {
  // It fails if something was lost, altered or made worse.
  Verdict verdict = Verdict::pass;
  // Whole sentences, which follow the verdict's word.
  std::string conclusion;
  Both<ComparedInput> inputs;
  // Both sides are in one capture.
  bool one_capture = false;
  std::optional<double> max_delay_frames;
  std::vector<StreamPair> pairs;
  Both<std::vector<ComparedStream>> unpaired;
  // Of the rules about the capture and the SDP.
  FindingChanges findings;
  // Worst first.
  std::vector<ComparedProblem> problems;
};

}  // namespace ancscope
