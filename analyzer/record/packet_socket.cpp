#include "analyzer/record/packet_socket.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/net_tstamp.h>
#include <net/if.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "analyzer/capture/pcapng_codes.hpp"
#include "analyzer/record/card.hpp"
#include "analyzer/record/descriptor.hpp"
#include "analyzer/record/kernel_filter.hpp"
#include "core/error.hpp"

namespace ancscope {
namespace {

// The packets of one system call.
constexpr std::size_t kSocketBatch = 32;
// In bytes. A VLAN tag follows the two MAC addresses.
constexpr std::size_t kMacAddressesSize = 12;
constexpr std::size_t kVlanTagSize = 4;

// As scm_timestamping: the system's time, one that is no longer used, and the card's.
using KernelTimes = std::array<timespec, 3>;

// Where the kernel puts one packet, and what it says of it.
struct ReceiveSlot {
  sockaddr_ll sender;
  iovec room;
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(KernelTimes)) + CMSG_SPACE(sizeof(tpacket_auxdata))];
  // The frame starts a tag's length in, so that there is room to put its tag back.
  std::uint8_t bytes[pcapng::kSnapLength];
};

// All zeros if the kernel gave none.
template <class Data>
Data control_data(msghdr& message, int level, int type) {
  Data data{};
  for (cmsghdr* each = CMSG_FIRSTHDR(&message); each != nullptr; each = CMSG_NXTHDR(&message, each)) {
    if (each->cmsg_level == level && each->cmsg_type == type && each->cmsg_len >= CMSG_LEN(sizeof data))
      std::memcpy(&data, CMSG_DATA(each), sizeof data);
  }
  return data;
}

// Nothing for 0, which is how the kernel says that it has none. A time out of range stays out of range.
std::optional<CaptureTime> kernel_time(const timespec& time) {
  if (time.tv_sec == 0 && time.tv_nsec == 0) return {};
  const std::chrono::seconds seconds{std::clamp<std::int64_t>(time.tv_sec, -1, kLatestTime / 1s + 1)};
  return CaptureTime{seconds + Duration{time.tv_nsec}};
}

// `size` bytes of `slot` hold the frame. The kernel never gives more than it had room for.
ReceivedPacket arrival_in(ReceiveSlot& slot, msghdr& message, std::size_t size) {
  const std::span<std::uint8_t> room(slot.bytes);
  const Bytes frame = room.subspan(kVlanTagSize, size);
  const auto times = control_data<KernelTimes>(message, SOL_SOCKET, SO_TIMESTAMPING);
  const auto about = control_data<tpacket_auxdata>(message, SOL_PACKET, PACKET_AUXDATA);
  const auto software = kernel_time(times[0]);
  // The kernel takes a moment to start stamping.
  ReceivedPacket arrival{
      {software ? *software : CaptureTime{std::chrono::system_clock::now().time_since_epoch()},
       kernel_time(times[2])},
      frame,
      about.tp_len,
      slot.sender.sll_pkttype == PACKET_OUTGOING};
  if ((about.tp_status & TP_STATUS_VLAN_VALID) == 0 || size < kMacAddressesSize) return arrival;
  const bool has_type = (about.tp_status & TP_STATUS_VLAN_TPID_VALID) != 0;
  const std::uint16_t tag[] = {htons(has_type ? about.tp_vlan_tpid : std::uint16_t{ETH_P_8021Q}),
                               htons(about.tp_vlan_tci)};
  std::ranges::copy(frame.first(kMacAddressesSize), room.begin());
  write_native(tag, room.subspan(kMacAddressesSize));
  arrival.bytes = room.first(size + kVlanTagSize);
  arrival.sent_size += kVlanTagSize;
  return arrival;
}

class PacketSocket final : public PacketSource {
 public:
  // With no protocol, the socket takes nothing until it is bound, by when it has its filter.
  PacketSocket(const std::string& interface, const std::vector<bpf_insn>& filter)
      : name_(interface),
        kernel_name_(kernel_name_of(interface)),
        socket_(socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, 0)),
        slots_(std::make_unique_for_overwrite<ReceiveSlot[]>(kSocketBatch)),
        card_count_(count_of_card()) {
    const int index = static_cast<int>(if_nametoindex(interface.c_str()));
    require(socket_.get() >= 0 && index != 0 && attach_filter(socket_.get(), filter));
    require(set(SOL_SOCKET, SO_TIMESTAMPING,
                int{SOF_TIMESTAMPING_RX_HARDWARE | SOF_TIMESTAMPING_RAW_HARDWARE |
                    SOF_TIMESTAMPING_RX_SOFTWARE | SOF_TIMESTAMPING_SOFTWARE}));
    require(set(SOL_PACKET, PACKET_AUXDATA, 1));
    // Without cap_net_admin, net.core.rmem_max is the most.
    require(set(SOL_SOCKET, SO_RCVBUFFORCE, kKernelBuffer) || set(SOL_SOCKET, SO_RCVBUF, kKernelBuffer));
    // For a mirror port, and for PTP over Ethernet.
    require(set(SOL_PACKET, PACKET_ADD_MEMBERSHIP,
                packet_mreq{.mr_ifindex = index, .mr_type = PACKET_MR_PROMISC}));
    const sockaddr_ll address{
        .sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL), .sll_ifindex = index};
    require(bind(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0);
  }

  int descriptor() const override { return socket_.get(); }

  void read(const Taker& take) override {
    for (std::size_t count = 0; count < kMostPacketsAtOnce; count += kSocketBatch) {
      if (read_batch(take) < kSocketBatch) return;
    }
  }

  PcapngBlocks::Statistics statistics() override {
    // Reading the socket's counts resets them.
    tpacket_stats counts{};
    if (get(SOL_PACKET, PACKET_STATISTICS, counts)) statistics_.dropped_by_system += counts.tp_drops;
    // The card's count goes down only when it is reset.
    const std::uint64_t before = std::exchange(card_count_, count_of_card());
    statistics_.dropped_by_card += card_count_ - std::min(before, card_count_);
    return statistics_;
  }

  int buffer_size() const override {
    // The kernel doubles what it grants, to allow for its own records.
    int doubled = 0;
    return get(SOL_SOCKET, SO_RCVBUF, doubled) ? doubled / 2 : kKernelBuffer;
  }

 private:
  std::size_t read_batch(const Taker& take) {
    std::array<mmsghdr, kSocketBatch> messages{};
    for (std::size_t i = 0; i < kSocketBatch; ++i) {
      ReceiveSlot& slot = slots_[i];
      slot.room = {slot.bytes + kVlanTagSize, sizeof slot.bytes - kVlanTagSize};
      messages[i].msg_hdr = {.msg_name = &slot.sender,
                             .msg_namelen = sizeof slot.sender,
                             .msg_iov = &slot.room,
                             .msg_iovlen = 1,
                             .msg_control = slot.control,
                             .msg_controllen = sizeof slot.control};
    }
    const int status = recvmmsg(socket_.get(), messages.data(), kSocketBatch, MSG_DONTWAIT, nullptr);
    if (status < 0) {
      const int error = errno;
      // An interface that goes down may come up again.
      if (error != EAGAIN && error != EINTR && error != ENETDOWN)
        throw InputError(name_, std::strerror(error));
      if (error == EAGAIN && is_unbound()) throw InputError(name_, "The interface disappeared");
      return 0;
    }
    const auto count = static_cast<std::size_t>(status);
    for (std::size_t i = 0; i < count; ++i)
      take(arrival_in(slots_[i], messages[i].msg_hdr, messages[i].msg_len));
    return count;
  }

  bool is_unbound() const {
    sockaddr_ll address{};
    socklen_t size = sizeof address;
    return getsockname(socket_.get(), reinterpret_cast<sockaddr*>(&address), &size) == 0 &&
           address.sll_ifindex < 0;
  }

  // The packets that the card had no room for. These are the counters that libpcap reads for the ring.
  std::uint64_t count_of_card() const {
    std::uint64_t sum = 0;
    for (const char* counter : {"rx_missed_errors", "rx_fifo_errors"}) {
      std::uint64_t count = 0;
      std::ifstream(fmt::format("/sys/class/net/{}/statistics/{}", kernel_name_, counter)) >> count;
      sum += count;
    }
    return sum;
  }

  template <class Value>
  bool set(int level, int option, const Value& value) {
    return setsockopt(socket_.get(), level, option, &value, sizeof value) == 0;
  }

  template <class Value>
  bool get(int level, int option, Value& value) const {
    socklen_t size = sizeof value;
    return getsockopt(socket_.get(), level, option, &value, &size) == 0;
  }

  static void require(bool done) {
    if (!done) throw InputError(std::strerror(errno));
  }

  std::string name_;
  std::string kernel_name_;
  Descriptor socket_;
  std::unique_ptr<ReceiveSlot[]> slots_;
  std::uint64_t card_count_;
  PcapngBlocks::Statistics statistics_;
};

}  // namespace

std::unique_ptr<PacketSource> open_packet_socket(const std::string& interface,
                                                 const std::vector<bpf_insn>& filter) {
  return std::make_unique<PacketSocket>(interface, filter);
}

}  // namespace ancscope
