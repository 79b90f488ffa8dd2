#include "analyzer/record/pcap_ring.hpp"

#include <fmt/format.h>
#include <sys/socket.h>

#include <filesystem>

#include "analyzer/capture/pcapng_codes.hpp"
#include "core/error.hpp"
#include "reports/shell_word.hpp"

namespace ancscope {
namespace {

std::string privilege_advice() {
  std::error_code error;
  const std::string program = std::filesystem::read_symlink("/proc/self/exe", error).string();
  return fmt::format(
      "capturing needs a privilege. Use sudo, or grant it once with: sudo setcap "
      "cap_net_raw,cap_net_admin=ep {}",
      error ? "\"$(command -v ancscope)\"" : shell_word(program));
}

}  // namespace

PcapRing::PcapRing(std::string interface) : name_(std::move(interface)), handle_(nullptr, pcap_close) {
  char error[PCAP_ERRBUF_SIZE] = "";
  handle_.reset(pcap_create(name_.c_str(), error));
  if (!handle_) throw InputError(name_, error);
  pcap_t* handle = handle_.get();
  // Promiscuous for a mirror port, and for PTP over Ethernet.
  int status = std::min({pcap_set_snaplen(handle, pcapng::kSnapLength), pcap_set_promisc(handle, 1),
                         pcap_set_buffer_size(handle, kKernelBuffer),
                         pcap_set_timeout(handle, static_cast<int>(kHandover / 1ms)),
                         pcap_set_tstamp_precision(handle, PCAP_TSTAMP_PRECISION_NANO)});
  if (status == 0) status = pcap_activate(handle);
  if (status == PCAP_ERROR_PERM_DENIED) throw InputError(name_, privilege_advice());
  if (status == PCAP_ERROR_IFACE_NOT_UP)
    throw InputError(name_,
                     fmt::format("it is down; bring it up with: sudo ip link set {} up", shell_word(name_)));
  if (status < 0)
    throw InputError(name_, *pcap_geterr(handle) != 0 ? pcap_geterr(handle) : pcap_statustostr(status));
  if (pcap_setnonblock(handle, 1, error) != 0) throw InputError(name_, error);
  // The kernel then stamps a packet as the driver hands it up, rather than when it is copied for us.
  const int on = 1;
  setsockopt(pcap_get_selectable_fd(handle), SOL_SOCKET, SO_TIMESTAMPNS, &on, sizeof on);
}

void PcapRing::set_filter(std::vector<bpf_insn> steps) {
  bpf_program program{static_cast<unsigned>(steps.size()), steps.data()};
  if (pcap_setfilter(handle_.get(), &program) != 0) throw InputError(name_, pcap_geterr(handle_.get()));
}

void PcapRing::read(const Taker& take) {
  pcap_pkthdr* header = nullptr;
  const u_char* bytes = nullptr;
  for (int count = 0; count < kMostPacketsAtOnce; ++count) {
    const int status = pcap_next_ex(handle_.get(), &header, &bytes);
    if (status == 0) return;
    if (status < 0) throw InputError(name_, pcap_geterr(handle_.get()));
    const CaptureTime time{time_from(static_cast<std::uint64_t>(header->ts.tv_sec),
                                     static_cast<std::uint64_t>(header->ts.tv_usec))};
    take({{time}, {bytes, header->caplen}, header->len});
  }
}

PcapngBlocks::Statistics PcapRing::statistics() {
  pcap_stat counts{};
  if (pcap_stats(handle_.get(), &counts) == 0) {
    statistics_.dropped_by_system = std::max<std::uint64_t>(statistics_.dropped_by_system, counts.ps_drop);
    // A counter of the card that is reset reads as a huge one.
    if (counts.ps_ifdrop <= INT32_MAX)
      statistics_.dropped_by_card = std::max<std::uint64_t>(statistics_.dropped_by_card, counts.ps_ifdrop);
  }
  return statistics_;
}

}  // namespace ancscope
