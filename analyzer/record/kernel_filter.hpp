// The BPF program that keeps most of what is not wanted from being copied out of the kernel.
#pragma once

#include <pcap/pcap.h>

#include <functional>
#include <vector>

#include "analyzer/record/recording_plan.hpp"

namespace ancscope {

// Enough for two VLAN tags, IPv6, RTP with an extension, and the boxes and picture header of JPEG XS.
constexpr std::size_t kVideoHeaderBytes = 256;

struct KernelFilter {
  enum class Breadth : std::uint8_t { exact, prefixes, everything };

  std::vector<bpf_insn> program;
  Breadth breadth = Breadth::exact;
};

// Returns whether it could. If not, errno says why.
bool attach_filter(int socket, const std::vector<bpf_insn>& program);
// Asks the kernel, which limits both a program's length and the memory that it needs.
bool kernel_takes(const std::vector<bpf_insn>& program);

// It passes PTP, SAP and all that goes to a stream's address, and cuts video short or leaves it out.
// Addresses are widened to prefixes until the program `fits`.
KernelFilter kernel_filter(const std::vector<Wanted>& flows, int datalink,
                           const std::function<decltype(kernel_takes)>& fits = kernel_takes);

}  // namespace ancscope
