// What epan knows of a frame, in the engine's terms.
#pragma once

#include <optional>

#include "core/net/frame.hpp"
#include "plugin/epan.hpp"

namespace ancscope::plugin {

// As much as was captured.
Bytes bytes_of(tvbuff_t* tvb);

// `tvb` is the whole frame. The number is left for the caller.
CapturedFrame frame_of(const packet_info* pinfo, tvbuff_t* tvb);
// How many packets the capturing host says that it dropped just before this one.
std::uint64_t drops_before(const packet_info* pinfo);

// The innermost datagram, whose payload epan has handed over as `udp`.
std::optional<Datagram> datagram_of(const packet_info* pinfo, tvbuff_t* udp);
// The innermost datagram if it is PTP or SAP, whose dissectors take it before any heuristic is asked.
std::optional<Datagram> signalling_of(const packet_info* pinfo);

}  // namespace ancscope::plugin
