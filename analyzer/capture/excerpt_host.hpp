// The lines in which an excerpt keeps what the flows that it leaves out showed of the capturing host.
#pragma once

#include <string>
#include <vector>

#include "rules/host_facts.hpp"

namespace ancscope {

// A stored format: docs/annotate.md describes it.
void append_host_lines(const HostFacts& host, std::vector<std::string>& lines);
// False if the line is none of those.
bool parse_host_line(const std::vector<std::string_view>& cells, HostFacts& host);

}  // namespace ancscope
