// Compares captures, without files.
#pragma once

#include <fmt/format.h>

#include "compare/compare.hpp"
#include "rules/tests/judging.hpp"
#include "testdata/programme.hpp"

namespace ancscope::testdata {

inline void hear(ComparisonInput& input, const Capture& capture, const Settings& settings) {
  Engine engine(settings, Engine::Observers{.packets = &input});
  feed(engine, capture);
  input.conclude(engine.finish());
}

inline Comparison compared(const Capture& before, const Capture& after, const CompareOptions& options = {},
                           const Settings& settings = {}) {
  ComparisonInput first("before.pcap"), second("after.pcap");
  hear(first, before, settings);
  hear(second, after, settings);
  return compare(first, second, settings, options);
}

inline Comparison compared_within(const Capture& both, const CompareOptions& options) {
  const Settings settings;
  ComparisonInput input("both.pcap");
  hear(input, both, settings);
  return compare(input, input, settings, options);
}

// The usual captures of a TestProgramme, which overlap in part.
inline Capture input_of(const Signal& signal) { return SignalSender{}.packets(signal, 20, 340); }
inline Capture output_of(const Signal& signal) { return kDeviceOutput.packets(signal, 30, 356); }
inline Comparison compared(const Signal& in, const Signal& out, const CompareOptions& options = {}) {
  return compared(input_of(in), output_of(out), options);
}

// Loses the packets of pictures [first, end) from a capture that has one for each, from `start` on.
inline Capture without_pictures(Capture capture, int start, int first, int end) {
  capture.erase(capture.begin() + (first - start), capture.begin() + (end - start));
  return capture;
}

inline const StreamPair& only_pair(const Comparison& comparison) {
  REQUIRE(comparison.pairs.size() == 1);
  return comparison.pairs.front();
}

inline const TypeComparison* find_type(const StreamPair& pair, std::uint32_t code) {
  for (const TypeComparison& type : pair.types) {
    if (type.type.code == code) return &type;
  }
  return nullptr;
}

inline const TypeComparison& type_of(const Comparison& comparison, std::uint32_t code) {
  const TypeComparison* type = find_type(only_pair(comparison), code);
  REQUIRE(type != nullptr);
  return *type;
}

// "6101 missing 3, 4105 altered 1", or nothing.
inline std::string differences_of(const StreamPair& pair) {
  std::vector<std::string> parts;
  for (const TypeComparison& type : pair.types) {
    for (const auto& [word, count] :
         {std::pair{"missing", type.missing}, {"added", type.added}, {"altered", type.altered}}) {
      if (count > 0) parts.push_back(fmt::format("{:X} {} {}", type.type.code, word, count));
    }
  }
  std::ranges::sort(parts);
  return fmt::format("{}", fmt::join(parts, ", "));
}

inline std::string differences_of(const Comparison& comparison) {
  REQUIRE(only_pair(comparison).aligned);
  return differences_of(only_pair(comparison));
}

// In frames: "2", "2 to 3" or "none".
inline std::string delay_of(const TypeComparison& type) {
  if (!type.delay_frames) return "none";
  const auto [low, high] = *type.delay_frames;
  return low == high ? fmt::format("{:g}", low) : fmt::format("{:g} to {:g}", low, high);
}

// All that is said to people.
inline std::string said_by(const Comparison& comparison) {
  std::string text = comparison.conclusion;
  for (const StreamPair& pair : comparison.pairs) text += "\n" + pair.alignment;
  for (const ComparedProblem& problem : comparison.problems)
    text += fmt::format("\n{}: {} {}", problem.cause, problem.headline, problem.evidence);
  return text;
}

}  // namespace ancscope::testdata
