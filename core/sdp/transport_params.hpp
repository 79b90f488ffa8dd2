// NMOS IS-05 gives transport_params priority over the transport file.
#pragma once

#include <span>

#include "core/sdp/media_description.hpp"

namespace ancscope {

// Moves the sections of one session to where its legs say that they are. A session of several essences is
// left as it is, since nothing says which of them the legs are about.
void apply_transport_params(std::span<const TransportLeg> legs, std::span<Description> sections);

}  // namespace ancscope
