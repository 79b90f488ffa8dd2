// SDP as it comes out of an NMOS registry: within JSON, or pasted from that with its escapes.
#pragma once

#include <string>

#include "core/sdp/is05.hpp"

namespace ancscope {

struct Unwrapped {
  std::string sdp;
  // It had escapes for its line ends, outside JSON that is whole.
  bool pasted = false;
  // What it was pasted from has transport_params, which could not be read.
  bool lost_params = false;
  // Why there is no SDP.
  std::string error;
  // There is none, and no sign that there was meant to be.
  bool unrelated = false;
  // The parts of `sdp`, if it came in JSON.
  std::vector<TransportFile> files;
};

// Plain SDP comes back as it is.
Unwrapped unwrap_sdp(std::string text);

}  // namespace ancscope
