// Builds the packet details and the Info column.
//
// epan's exceptions are longjmps, which skip destructors. So the core first describes the packet into
// buffers that outlive the call, and only then do functions that own nothing hand it to epan.
#pragma once

#include "plugin/analysis.hpp"
#include "plugin/epan.hpp"

namespace ancscope::plugin {

// Calls a stock dissector. It may throw at a cut or faulty packet, of which we still want to show the rest.
void call_and_catch(dissector_handle_t handle, tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree);

// The ST 2110-40 or -41 layer. `tvb` is the UDP payload. Returns the RTP payload, or null if it has none.
tvbuff_t* draw_payload(const Analysis& analysis, StreamKind kind, tvbuff_t* tvb, packet_info* pinfo,
                       proto_tree* tree);

// The findings and the generated fields. `payload` and `destination` are null for a frame of no stream.
void draw_analysis(const Analysis& analysis, const FrameFacts& facts, tvbuff_t* frame, tvbuff_t* payload,
                   const Endpoint* destination, packet_info* pinfo, proto_tree* tree);

}  // namespace ancscope::plugin
