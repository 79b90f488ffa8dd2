#include "analyzer/record/tap.hpp"

#include <fmt/format.h>
#include <linux/if_packet.h>
#include <linux/net_tstamp.h>
#include <net/if.h>
#include <sys/socket.h>

#include <filesystem>
#include <thread>

#include "analyzer/capture/pcapng_codes.hpp"
#include "analyzer/record/kernel_filter.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

constexpr int kKernelBuffer = 64 << 20;

void refuse_unknown(const std::string& name) {
  std::vector<std::string> names;
  if (struct if_nameindex* all = if_nameindex()) {
    for (const struct if_nameindex* each = all; each->if_index != 0; ++each)
      names.emplace_back(each->if_name);
    if_freenameindex(all);
  }
  if (std::ranges::count(names, name) > 0 || (name.size() < IFNAMSIZ && if_nametoindex(name.c_str()) != 0))
    return;
  throw InputError(name, fmt::format("there is no such interface.{} This host has {}.",
                                     suggestion(name, names), join(names, ", ")));
}

std::string privilege_advice() {
  std::error_code error;
  const std::string program = std::filesystem::read_symlink("/proc/self/exe", error).string();
  return fmt::format(
      "capturing needs a privilege. Use sudo, or grant it once with: sudo setcap "
      "cap_net_raw,cap_net_admin=ep {}",
      error                                    ? "\"$(command -v ancscope)\""
      : program.find(' ') == std::string::npos ? program
                                               : "'" + program + "'");
}

}  // namespace

Tap::Tap(std::string name, Stamper stamper, const std::vector<Wanted>& flows)
    : name_(std::move(name)), handle_(nullptr, pcap_close), card_(card_of(name_)) {
  refuse_unknown(name_);
  activate();
  const int datalink = pcap_datalink(handle_.get());
  linktype_ = static_cast<std::uint16_t>(datalink == DLT_RAW ? kRawIpLinkType : datalink);
  if (link_type_of(linktype_) == LinkType::unknown)
    throw InputError(name_, "it is neither Ethernet nor plain IP");
  std::vector<bpf_insn> steps = kernel_filter(flows, datalink);
  bpf_program program{static_cast<unsigned>(steps.size()), steps.data()};
  if (pcap_setfilter(handle_.get(), &program) != 0) throw InputError(name_, pcap_geterr(handle_.get()));
  choose_stamper(stamper);
}

void Tap::activate() {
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
    throw InputError(name_, fmt::format("it is down; bring it up with: sudo ip link set {} up", name_));
  if (status < 0)
    throw InputError(name_, *pcap_geterr(handle) != 0 ? pcap_geterr(handle) : pcap_statustostr(status));
  if (pcap_setnonblock(handle, 1, error) != 0) throw InputError(name_, error);
}

void Tap::choose_stamper(Stamper wanted) {
  why_software_ = wanted == Stamper::software ? "you asked for them" : start_stamping(*card_);
  const int raw = SOF_TIMESTAMPING_RAW_HARDWARE;
  if (why_software_.empty() && setsockopt(descriptor(), SOL_PACKET, PACKET_TIMESTAMP, &raw, sizeof raw) != 0)
    why_software_ = "the kernel does not pass on the card's timestamps";
  if (!why_software_.empty()) {
    if (wanted == Stamper::hardware)
      throw InputError(name_, "there are no hardware timestamps: " + why_software_);
    // The kernel then stamps a packet as the driver hands it up, rather than when it is copied for us.
    const int on = 1;
    setsockopt(descriptor(), SOL_SOCKET, SO_TIMESTAMPNS, &on, sizeof on);
    return;
  }
  stamper_ = Stamper::hardware;
  // What this host sends, and what came until now, has the time of the system's clock.
  if (pcap_setdirection(handle_.get(), PCAP_D_IN) != 0) throw InputError(name_, pcap_geterr(handle_.get()));
  const auto until = std::chrono::steady_clock::now() + 5 * kHandover;
  while (std::chrono::steady_clock::now() < until) {
    if (read([](CaptureTime, Bytes, std::size_t) {}) == 0) std::this_thread::sleep_for(1ms);
  }
}

int Tap::descriptor() const { return pcap_get_selectable_fd(handle_.get()); }

int Tap::read(const Taker& take) {
  constexpr int kMostAtOnce = 4096;
  pcap_pkthdr* header = nullptr;
  const u_char* bytes = nullptr;
  for (int count = 0; count < kMostAtOnce; ++count) {
    const int status = pcap_next_ex(handle_.get(), &header, &bytes);
    if (status == 0) return count;
    if (status < 0) throw InputError(name_, pcap_geterr(handle_.get()));
    take(CaptureTime{time_from(static_cast<std::uint64_t>(header->ts.tv_sec),
                               static_cast<std::uint64_t>(header->ts.tv_usec))},
         {bytes, header->caplen}, header->len);
  }
  return kMostAtOnce;
}

PcapngBlocks::Statistics Tap::statistics() {
  pcap_stat counts{};
  if (pcap_stats(handle_.get(), &counts) == 0) {
    statistics_.dropped_by_system = std::max<std::uint64_t>(statistics_.dropped_by_system, counts.ps_drop);
    // A counter of the card that is reset reads as a huge one.
    if (counts.ps_ifdrop <= INT32_MAX)
      statistics_.dropped_by_card = std::max<std::uint64_t>(statistics_.dropped_by_card, counts.ps_ifdrop);
  }
  return statistics_;
}

bool Tap::stamps_hold() {
  StampSetting setting;
  return stamper_ != Stamper::hardware || (card_->read(setting) == 0 && setting.stamps_all());
}

}  // namespace ancscope
