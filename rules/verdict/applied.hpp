// Which rules had something to judge. A rule that did not fire has passed only if it is one of these.
#pragma once

#include "rules/result.hpp"
#include "rules/settings.hpp"

namespace ancscope {

// The rules about the text of SDP that were applied to the sections in `result`.
std::vector<Rule> rules_applied_to_sdp(const Result& result, const Settings& settings);
// The rules about the capture as a whole that were applied, except those about its PTP.
std::vector<Rule> rules_applied_to_capture(const Result& result, const Settings& settings);

// True if the rule needs evidence that the capture lacks for this stream, so that its silence proves nothing.
bool lacks_evidence(Rule rule, const StreamResult& stream, bool capture_has_announce);

}  // namespace ancscope
