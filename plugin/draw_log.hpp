// Draws what a packet means: the problems that it is part of, its events, and its captions.
#pragma once

#include "plugin/analysis.hpp"
#include "plugin/epan.hpp"

namespace ancscope::plugin {

// What leads the Info column, or nothing. It calls nothing in epan.
std::string log_line(const Analysis& analysis, const packet_info* pinfo);

void draw_problems(const Analysis& analysis, tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree);
void draw_log(const Analysis& analysis, tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree);

// It lasts as long as the packet's dissection.
const char* printable_copy(packet_info* pinfo, std::string_view text);

}  // namespace ancscope::plugin
