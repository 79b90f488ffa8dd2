// reports/comparison.schema.json describes each key.
#include <cmath>

#include "core/text.hpp"
#include "reports/comparison/comparison_report.hpp"
#include "reports/json_parts.hpp"

namespace ancscope {
namespace {

class ComparisonJson : private JsonParts {
 public:
  void write(const ComparisonReport& report, const Sink& sink) {
    const Comparison& comparison = report.comparison;
    object([&] {
      member("schema", 1);
      member("kind", "comparison");
      member("verdict", to_text(comparison.verdict));
      member("conclusion", printable(comparison.conclusion));
      write_tool();
      frames("max_delay_frames", comparison.max_delay_frames);
      key("inputs").object([&] {
        for (const Side side : kSides)
          key(to_text(side)).object([&] { write_input(comparison.inputs[side]); });
      });
      member("one_capture", comparison.one_capture);
      key("problems").objects(comparison.problems, [&](const ComparedProblem& problem) {
        write_problem(problem, problem.destinations);
        member("side", to_text(problem.side));
        member("pair", problem.pair);
      });
      key("pairs").objects(comparison.pairs, [&](const StreamPair& pair) {
        write_pair(pair);
        sink(take());
      });
      for (const Side side : kSides)
        key_of("unpaired", side).objects(comparison.unpaired[side], [&](const ComparedStream& stream) {
          write_stream(stream);
        });
      write_changes(comparison.findings);
    });
    sink(finish());
  }

 private:
  JsonWriter& key_of(std::string_view name, Side side) {
    return key(fmt::format("{}_{}", name, to_text(side)));
  }

  void object_or_null(const auto& maybe, const auto& write) {
    if (!maybe) return literal("null");
    object([&] { write(*maybe); });
  }

  // A whole number of frames is written as an integer.
  void frames(std::string_view name, std::optional<double> count) {
    constexpr double kLargestExact = 9e15;
    if (count && *count == std::round(*count) && std::abs(*count) < kLargestExact)
      return member(name, static_cast<std::int64_t>(*count));
    member(name, count);
  }

  void span(std::string_view name, const Range& values) {
    key(name);
    object_or_null(only_if(!values.empty(), values), [&](const Range& known) {
      member("min", known.low);
      member("max", known.high);
    });
  }

  void texts(const std::vector<std::string>& items) {
    array(items, [&](const std::string& item) { value(printable(item)); });
  }

  void write_input(const ComparedInput& input) {
    member("name", printable(input.name));
    member("is_report", input.is_report);
    member("verdict", to_text(input.verdict));
    member("packets", input.packets);
    nanoseconds("first_time", input.first_time.time_since_epoch());
    nanoseconds("last_time", input.last_time.time_since_epoch());
    member("clock_base", to_text(input.clock.base));
  }

  void write_stream(const ComparedStream& stream) {
    member("kind", kind_key(stream.kind));
    member("destination", to_text(stream.destination()));
    key("legs").objects(stream.legs, [&](const FlowKey& leg) { write_route(leg); });
    member("format", printable(stream.format));
    nanoseconds("margin", stream.margin);
  }

  void write_changes(const FindingChanges& changes) {
    for (const auto& [name, rules] : {std::pair{"findings_new", &changes.appeared},
                                      {"findings_fixed", &changes.fixed},
                                      {"findings_worse", &changes.worse},
                                      {"findings_unproved", &changes.unproved}}) {
      key(name);
      texts(*rules);
    }
  }

  void write_place(const CapturePlace& place) {
    member("frame", place.packet);
    nanoseconds("time", place.time.time_since_epoch());
    member("utc", place.utc ? std::optional(iso_8601_text(*place.utc)) : std::nullopt);
    member("timecode", text_or_null(place.timecode));
  }

  void write_difference(const Difference& difference) {
    member("outcome", to_text(difference.outcome));
    for (const Side side : kSides) {
      key(to_text(side)).object([&] {
        const auto& specimen = difference.specimens[side];
        write_place(difference.places[side]);
        member("summary", specimen ? std::optional(printable(specimen->summary)) : std::nullopt);
      });
    }
  }

  void write_trigger(const TriggerFate& trigger) {
    const std::optional<double>& shift = trigger.splice_shift_frames;
    member("name", printable(trigger.name));
    member("outcome", to_text(trigger.outcome));
    write_place(trigger.place);
    member("same_picture", shift ? std::optional(*shift == 0) : std::nullopt);
    frames("splice_shift_frames", shift);
  }

  void write_type(const TypeComparison& type) {
    const bool anc = type.type.kind == StreamKind::anc;
    member(anc ? "did" : "type", anc ? type.type.code >> 8 : type.type.code);
    if (anc) member("sdid", type.type.code & 0xFF);
    member("name", printable(type.name));
    member("basis", to_text(type.basis));
    member("matched", type.matched);
    member("missing", type.missing);
    member("added", type.added);
    member("altered", type.altered);
    member("unproved", type.unproved);
    member("moved", type.moved);
    key("delay_frames");
    object_or_null(type.delay_frames, [&](const FrameRange& delay) {
      frames("min", delay.low);
      frames("max", delay.high);
    });
    span("delay_ns", type.delay);
    span("real_delay_ns", type.real_delay);
    for (const Side side : kSides)
      key_of("lines", side).array(type.lines[side], [&](unsigned line) { value(line); });
    key("first_difference");
    object_or_null(type.first_difference,
                   [&](const Difference& difference) { write_difference(difference); });
    key("triggers").objects(type.triggers, [&](const TriggerFate& trigger) { write_trigger(trigger); });
  }

  void write_pair(const StreamPair& pair) {
    for (const Side side : kSides) member(to_text(side), to_text(pair.streams[side].destination()));
    member("verdict", to_text(pair.verdict));
    member("paired_by", to_text(pair.paired_by));
    member("aligned", pair.aligned);
    member("alignment", printable(pair.alignment));
    member("changes_format", pair.changes_format);
    nanoseconds("overlap", only_if(pair.aligned, pair.overlap));
    for (const Side side : kSides) key_of("stream", side).object([&] { write_stream(pair.streams[side]); });
    key("types").objects(pair.types, [&](const TypeComparison& type) { write_type(type); });
    write_changes(pair.findings);
    for (const Side side : kSides) {
      key_of("carried_only", side);
      texts(pair.carried_only[side]);
    }
  }
};

}  // namespace

void write_comparison_json(const ComparisonReport& report, const Sink& sink) {
  ComparisonJson().write(report, sink);
}

}  // namespace ancscope
