// The UDP traffic of an ordinary LAN, whole and damaged. None of it is ours.
#pragma once

#include <random>

#include "testdata/encoders.hpp"

namespace ancscope::testdata {

// One to sixteen datagrams of one flow from `time` on: NTP, DNS, DHCP, SNMP and so on, or noise. With
// `mutated`, each has bytes changed, zeroed, cut off or added.
Capture lan_flow(std::mt19937_64& random, std::int64_t time, bool mutated);

}  // namespace ancscope::testdata
