#include "analyzer/record/capture_port.hpp"

#include <fmt/format.h>

#include <cstring>
#include <thread>

#include "analyzer/capture/pcapng_codes.hpp"
#include "analyzer/record/pcap_ring.hpp"
#include "analyzer/record/sockets.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

// Packets that were in the card before it was told to stamp them all have left it after this long.
constexpr Duration kCardSettling = 100ms;

}  // namespace

CapturePort::CapturePort(std::string name, Stamper wanted, const std::vector<Wanted>& flows,
                         const CardAccess& access)
    : name_(std::move(name)), wanted_(wanted), card_(access.card(name_)) {
  refuse_unknown_interface(name_);
  auto ring = std::make_unique<PcapRing>(name_);
  datalink_ = ring->datalink();
  linktype_ = static_cast<std::uint16_t>(datalink_ == DLT_RAW ? kRawIpLinkType : datalink_);
  if (link_type_of(linktype_) == LinkType::unknown)
    throw InputError(name_, "it is neither Ethernet nor plain IP");
  const KernelFilter filter = kernel_filter(flows, datalink_);
  breadth_ = filter.breadth;
  ring->set_filter(filter.program);
  source_ = std::move(ring);
  why_software_ = wanted == Stamper::software ? "you asked for them" : use_card(access, filter.program);
  require_wanted_stamper();
}

std::string CapturePort::use_card(const CardAccess& access, const std::vector<bpf_insn>& filter) {
  if (datalink_ != DLT_EN10MB) return "it is not an Ethernet card";
  if (std::string why = start_stamping(*card_); !why.empty()) return why;
  std::this_thread::sleep_for(kCardSettling);
  try {
    source_ = access.socket(name_, filter);
  } catch (const InputError& error) {
    return fmt::format("the kernel does not pass on the card's timestamps: {}", error.what());
  }
  stamper_ = Stamper::hardware;
  return {};
}

// libpcap's own way passes nothing for a moment, and empties the socket.
void CapturePort::filter_for(const std::vector<Wanted>& flows) {
  const KernelFilter filter = kernel_filter(flows, datalink_);
  const int socket = source_->descriptor();
  breadth_ = filter.breadth;
  if (attach_filter(socket, filter.program)) return;
  // The socket may have no room for the old program and the new at once.
  if (!attach_filter(socket, {{BPF_RET | BPF_K, 0, 0, pcapng::kSnapLength}}) ||
      !attach_filter(socket, filter.program))
    throw InputError(name_, fmt::format("its filter cannot be changed: {}", std::strerror(errno)));
}

std::vector<std::string> CapturePort::warnings() const {
  std::vector<std::string> all;
  if (breadth_ != KernelFilter::Breadth::exact) {
    all.push_back(fmt::format(
        "{}: the kernel's filter has no room for so many addresses, so it passes {}. The file still holds "
        "only "
        "what you asked for, but this host is likelier to drop packets. If it does, record fewer streams at "
        "once.",
        name_, breadth_ == KernelFilter::Breadth::prefixes ? "whole ranges of them" : "all traffic"));
  }
  if (const int size = source_->buffer_size(); size < kKernelBuffer) {
    all.push_back(fmt::format(
        "{}: the kernel grants a buffer of only {}, so this host is likelier to drop packets. Grant "
        "cap_net_admin, or run: sudo sysctl -w net.core.rmem_max={}",
        name_, size_text(static_cast<std::uint64_t>(size)), kKernelBuffer));
  }
  return all;
}

void CapturePort::fall_back(StampFault fault) {
  stamper_ = Stamper::software;
  StampSetting setting;
  const bool narrowed = card_->read(setting) == 0 && !setting.stamps_all();
  why_software_ = narrowed ? "another program has set its card to stamp fewer packets. Start ptp4l first, or "
                             "give it 'hwts_filter full'"
                           : to_text(fault);
}

void CapturePort::require_wanted_stamper() const {
  if (wanted_ == Stamper::hardware && stamper_ != Stamper::hardware)
    throw InputError(name_, "there are no hardware timestamps: " + why_software_);
}

}  // namespace ancscope
