// Aligns the lanes of each type, and sums up what became of it.
#pragma once

#include "compare/same_programme.hpp"

namespace ancscope {

// When one kind of difference happened. Those that are missing or unproved are placed on the input.
struct Occurrences {
  std::vector<Incident> incidents;
  std::uint64_t omitted = 0;
  std::optional<Difference> first;
};

// With what only the wording of its problems needs.
struct TypeTally : TypeComparison {
  std::map<Outcome, Occurrences> occurrences;
  // Of those that are altered, how many became filler.
  std::uint64_t blanked = 0;
  // Which sides carry it at all.
  Both<bool> carried;
  // It is time code that differs because the same programme was played twice.
  bool has_own_timecode = false;
  // The output has it in another type.
  std::optional<ContentType> carried_as;
  // Where its packets differ, the first caption that the viewer loses or reads differently.
  std::optional<Difference> first_caption;
  // The input declares a caption service throughout that the output never does.
  bool loses_declaration = false;
  // Of SCTE 104: how many of the input's triggers were compared, and "event 4022" for each of `triggers`.
  std::uint64_t trigger_count = 0;
  std::map<Outcome, std::uint64_t> trigger_outcomes;
  std::vector<std::string> short_names;
};

// `frame_rate` is that in which delays are given.
std::vector<TypeTally> tally_types(const ProgrammePair& pair, std::list<TypePlan>& plans,
                                   const ProgrammeMatch& match, std::optional<Rate> frame_rate);

double in_frames(Duration time, Rate frame_rate);

}  // namespace ancscope
