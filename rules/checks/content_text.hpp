// The timeline of a stream in its result, and the text that a profile expects of it.
#pragma once

#include "rules/catalogue/profile.hpp"
#include "rules/checks/rtp_absence.hpp"

namespace ancscope {

// Adds the events, and the channels of each type that `result` has.
void list_events(const StreamSummary& stream, const Ending& ending, StreamResult& result);

void check_expected_text(const StreamSummary& stream, const Ending& ending, const Profile& profile,
                         Findings& findings, StreamResult& result);

}  // namespace ancscope
