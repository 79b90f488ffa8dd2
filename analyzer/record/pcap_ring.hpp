// Packets with software times, through the ring that libpcap shares with the kernel.
#pragma once

#include <pcap/pcap.h>

#include <memory>

#include "analyzer/record/packet_source.hpp"

namespace ancscope {

class PcapRing final : public PacketSource {
 public:
  // Throws InputError, with what to do.
  explicit PcapRing(std::string interface);

  int datalink() const { return pcap_datalink(handle_.get()); }
  void set_filter(std::vector<bpf_insn> steps);

  int descriptor() const override { return pcap_get_selectable_fd(handle_.get()); }
  void read(const Taker& take) override;
  PcapngBlocks::Statistics statistics() override;

 private:
  std::string name_;
  std::unique_ptr<pcap_t, void (*)(pcap_t*)> handle_;
  PcapngBlocks::Statistics statistics_;
};

}  // namespace ancscope
