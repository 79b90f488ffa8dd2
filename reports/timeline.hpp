// One time axis for a stream, with its caption activity, its events and its findings.
#pragma once

#include <string>

#include "rules/result.hpp"

namespace ancscope {

// The axis is that of the whole capture. It is HTML and not SVG, so that its text keeps its size on a narrow
// page. Events are marked with their place, from 1, among those that are not routine. Empty if there is
// nothing to show.
std::string timeline_html(const StreamResult& stream, CaptureTime first, CaptureTime last);
// The same with only what a viewer would notice, the captions and the triggers, in times of day.
std::string viewer_timeline_html(const StreamResult& stream, CaptureTime first, CaptureTime last,
                                 const TimeZone& zone);

}  // namespace ancscope
