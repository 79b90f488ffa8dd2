// Whether two streams carry the same programme, and if so at what offset.
#pragma once

#include "compare/type_plan.hpp"

namespace ancscope {

struct ProgrammeMatch {
  enum class Grounds : std::uint8_t {
    // Something that changes agrees.
    content,
    // Nothing that changes says otherwise, and the captures were taken at the same time.
    same_time,
    // The rest are reasons why they are not aligned.
    content_differs,
    nothing_in_common,
  };

  Grounds grounds = Grounds::nothing_in_common;
  // With Grounds::content, the type that gave the offset.
  ContentType type;
  // That of the stream as a whole first, and then those of the other lanes that surely have one.
  std::vector<Duration> offsets;
  // Something that changes agrees, and it is not time code, which a whole plant may share.
  bool shares_content = false;
  // They have the same time code but other captions, as two channels of one plant do.
  bool only_timecode_agrees = false;
  // The output's time code agrees with the input's only at an offset that cannot be its delay.
  bool timecode_is_shifted = false;

  bool aligned() const { return grounds <= Grounds::same_time; }
  // The lane's own if that can be believed, and otherwise the stream's.
  Duration offset_for(const LanePlan& lane) const;
};

// `asserted` says that the user has named them as the two sides of a device, in one capture.
ProgrammeMatch match_programmes(const ProgrammePair& pair, const std::list<TypePlan>& types, bool asserted);

}  // namespace ancscope
