#include "reports/comparison/type_table.hpp"

#include "core/st2110/anc.hpp"
#include "core/text.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kMostLinesNamed = 4;

std::string time_range_text(const Range& range) {
  const auto signed_text = [](Duration time) {
    return time < 0ns ? "-" + rough_text(-time) : rough_text(time);
  };
  const std::string low = signed_text(Duration{range.low}), high = signed_text(Duration{range.high});
  return low == high ? low : low + " to " + high;
}

std::string frame_range_text(const FrameRange& frames) {
  // Adding zero turns -0 into 0.
  const std::string low = fmt::format("{:g}", frames.low + 0.0),
                    high = fmt::format("{:g}", frames.high + 0.0);
  return low == high ? low + (low == "1" ? " frame" : " frames") : low + " to " + high + " frames";
}

std::string delay_cell(const TypeComparison& type) {
  if (type.unrelated_timestamps) return "unrelated";
  if (type.delay_frames) return frame_range_text(*type.delay_frames);
  if (!type.delay.empty()) return time_range_text(type.delay);
  if (type.matched == 0 || type.basis == Basis::presence) return "-";
  return type.never_changes ? "never changes" : "not known";
}

std::string line_list_text(const std::vector<unsigned>& lines) {
  std::vector<std::string> names;
  for (const unsigned line : first_few(lines, kMostLinesNamed))
    names.push_back(line == Location::kAnyLine       ? "any"
                    : line == Location::kAnyVancLine ? "any VANC"
                    : line == Location::kLargeLine   ? "over 2044"
                                                     : std::to_string(line));
  if (lines.size() > names.size()) names.emplace_back("...");
  return names.empty() ? "none" : join(names, ", ");
}

std::string lines_cell(const TypeComparison& type) {
  const auto& [before, after] = type.lines;
  return line_list_text(before) + (before == after ? "" : " -> " + line_list_text(after));
}

std::string basis_cell(const TypeComparison& type) {
  if (type.basis == Basis::packets && type.type.kind == StreamKind::fmx) return "Data Items";
  return type.basis == Basis::text ? "captions" : std::string(to_text(type.basis));
}

}  // namespace

std::vector<const TypeComparison*> types_to_show(const StreamPair& pair, std::size_t most) {
  std::vector<const TypeComparison*> types;
  types.reserve(pair.types.size());
  for (const TypeComparison& type : pair.types) types.push_back(&type);
  std::ranges::stable_sort(types, {}, [](const TypeComparison* type) {
    return std::pair(type->missing + type->altered == 0, type->added + type->moved == 0);
  });
  types.resize(std::min(types.size(), most));
  std::ranges::sort(types);
  return types;
}

std::vector<TypeColumn> type_columns(const StreamPair& pair,
                                     const std::vector<const TypeComparison*>& types) {
  std::vector<TypeColumn> columns;
  const auto add = [&](std::string_view head, const auto& cell, std::optional<Outcome> outcome = {}) {
    columns.push_back({head, outcome, {}});
    for (const TypeComparison* type : types) columns.back().cells.push_back(cell(*type));
  };
  const auto add_count = [&](std::string_view head, Outcome outcome, std::uint64_t TypeComparison::*count) {
    add(
        head, [&](const TypeComparison& type) { return std::to_string(type.*count); }, outcome);
  };
  const auto any = [&](const auto& test) {
    return std::ranges::any_of(types, [&](const TypeComparison* type) { return test(*type); });
  };
  add("Type", [](const TypeComparison& type) { return type.name; });
  add("Counting", basis_cell);
  add_count("Matched", Outcome::matched, &TypeComparison::matched);
  add_count("Missing", Outcome::missing, &TypeComparison::missing);
  add_count("Altered", Outcome::altered, &TypeComparison::altered);
  add_count("Added", Outcome::added, &TypeComparison::added);
  if (any([](const TypeComparison& type) { return type.unproved > 0; }))
    add_count("Not proved", Outcome::unproved, &TypeComparison::unproved);
  add("Delay", delay_cell);
  if (any([](const TypeComparison& type) { return !type.real_delay.empty(); }))
    add("Real time", [](const TypeComparison& type) {
      return type.real_delay.empty() ? "-" : time_range_text(type.real_delay);
    });
  if (pair.streams.before.kind == StreamKind::anc) add("Lines", lines_cell);
  return columns;
}

std::string type_notes(const StreamPair& pair) {
  std::vector<std::string> notes;
  if (std::ranges::any_of(pair.types, &TypeComparison::unrelated_timestamps))
    notes.emplace_back("The RTP timestamps of the two sides are unrelated, so they give no delay.");
  if (std::ranges::any_of(pair.types, [](const TypeComparison& type) { return type.unproved > 0; }))
    notes.emplace_back("What is not proved lies where a capture lacks packets, begins or ends.");
  if (std::ranges::count(pair.types, Basis::presence, &TypeComparison::basis) > 0)
    notes.emplace_back(
        "A type that is counted by presence may rightly differ between these two sides, so it need only be "
        "there.");
  return join(notes, " ");
}

}  // namespace ancscope
