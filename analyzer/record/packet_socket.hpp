// Packets of an Ethernet interface with both of their times, from a packet socket that has no ring.
//
// A ring has room for one time. Where the card missed a packet, the kernel puts the system's time there, and
// libpcap does not say which it is. With the igc and tsnep drivers, the kernel puts an address there. Reading
// the socket itself gives the two times apart, and has the driver work out the card's.
#pragma once

#include <pcap/pcap.h>

#include <memory>

#include "analyzer/record/packet_source.hpp"

namespace ancscope {

// Throws InputError, with the cause alone.
std::unique_ptr<PacketSource> open_packet_socket(const std::string& interface,
                                                 const std::vector<bpf_insn>& filter);

}  // namespace ancscope
