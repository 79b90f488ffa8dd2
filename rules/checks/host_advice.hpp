// Words why the host keeps a packet undecided, for all the checks that ask the host model.
#pragma once

#include <string>

#include "rules/context/host_model.hpp"

namespace ancscope {

// For packets that only a hiccup or a stall of the host excuses: the evidence, and what would settle it.
std::string rare_delay_advice(const HostModel& host);

}  // namespace ancscope
