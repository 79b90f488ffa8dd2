// Which rules about PTP the messages in a capture are enough to judge.
#pragma once

#include "rules/catalogue/catalogue.hpp"
#include "rules/intake/ptp_watch.hpp"

namespace ancscope {

std::vector<Rule> rules_applied_to_ptp(const PtpWatch& watch);

}  // namespace ancscope
