// The wording of a stream's timeline. What comes back may hold text from the input.
#pragma once

#include <string>

#include "rules/result.hpp"

namespace ancscope {

// "12.345 s": since `origin`, to the millisecond.
std::string since_text(CaptureTime time, CaptureTime origin);
// "1.001 s, frame 40, 10:00:01;00: ", and what happened.
std::string event_text(const Event& event, CaptureTime origin);
// What happened, for a place that does not show the kind of event beside it.
std::string event_headline(const Event& event);
// "8 characters from 0.200 s to 0.300 s; longest silence 16.3 s, after frame 19 to the end".
std::string activity_text(const ChannelActivity& activity, const StreamResult& stream, CaptureTime origin);
// "pop-on, on screen 74 % of the time; ...", or nothing for a channel that has no screen or showed no text.
std::string screen_text(const ChannelActivity& activity, CaptureTime origin);
std::string agreement_text(const CaptionAgreement& agreement);
// That the list is cut, or nothing.
std::string omitted_events_text(const StreamResult& stream);
// Those of captions first, and of those the ones with text.
std::vector<const ChannelActivity*> channels_by_interest(const Content& content);

}  // namespace ancscope
