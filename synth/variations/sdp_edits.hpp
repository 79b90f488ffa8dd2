// Changes to the SDP of a generated stream, whatever its addresses and raster. Each is made in every leg.
#pragma once

#include "synth/recipe.hpp"

namespace ancscope::synth {

using SdpHook = std::function<void(const Recipe&, std::string&)>;

// Replaces each `from`, with all that follows it before the next of the characters `until`, by `to`.
void rewrite(std::string& sdp, std::string_view from, std::string_view until, std::string_view to);

// The m= lines get a port that the stream does not go to.
void move_to_another_port(const Recipe& recipe, std::string& sdp);

SdpHook replacing(std::string from, std::string to);
// `start` is how the line begins, such as "a=mediaclk:", and `rest` is to follow that.
SdpHook setting_line(std::string start, std::string rest);
SdpHook dropping_line(std::string start);
// These are about a=fmtp. The parameter that is dropped must not be its first.
SdpHook setting_parameter(std::string name, std::string value);
SdpHook adding_parameters(std::string text);
SdpHook dropping_parameter(std::string name);

}  // namespace ancscope::synth
