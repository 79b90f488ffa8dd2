#include "analyzer/record/card.hpp"

#include <fmt/format.h>
#include <linux/ethtool.h>
#include <linux/net_tstamp.h>
#include <linux/sockios.h>
#include <net/if.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include <cerrno>

#include "analyzer/record/descriptor.hpp"

namespace ancscope {
namespace {

// Returns 0, or the errno.
int ask_driver(const std::string& interface, unsigned long request, ifreq& about) {
  const Descriptor any(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  interface.copy(about.ifr_name, sizeof about.ifr_name - 1);
  return ioctl(any.get(), request, &about) == 0 ? 0 : errno;
}

class LinuxCard final : public Card {
 public:
  explicit LinuxCard(std::string name) : name_(std::move(name)) {}

  bool can_stamp_all() override {
    constexpr unsigned kNeeded = SOF_TIMESTAMPING_RX_HARDWARE | SOF_TIMESTAMPING_RAW_HARDWARE;
    ethtool_ts_info info{.cmd = ETHTOOL_GET_TS_INFO};
    return ask(SIOCETHTOOL, &info) == 0 && (info.so_timestamping & kNeeded) == kNeeded &&
           (info.rx_filters & 1U << HWTSTAMP_FILTER_ALL) != 0;
  }

  int read(StampSetting& setting) override { return exchange(SIOCGHWTSTAMP, setting); }
  int write(StampSetting& setting) override { return exchange(SIOCSHWTSTAMP, setting); }

 private:
  int exchange(unsigned long request, StampSetting& setting) {
    hwtstamp_config config{setting.flags, setting.transmit, setting.receive};
    const int error = ask(request, &config);
    setting = {config.flags, config.tx_type, config.rx_filter};
    return error;
  }

  int ask(unsigned long request, void* data) {
    ifreq about{};
    about.ifr_data = static_cast<char*>(data);
    return ask_driver(name_, request, about);
  }

  std::string name_;
};

}  // namespace

bool StampSetting::stamps_all() const { return receive == HWTSTAMP_FILTER_ALL; }

std::unique_ptr<Card> card_of(const std::string& interface) { return std::make_unique<LinuxCard>(interface); }

bool has_link(const std::string& interface) {
  ifreq about{};
  return ask_driver(interface, SIOCGIFFLAGS, about) == 0 && (about.ifr_flags & IFF_RUNNING) != 0;
}

std::string kernel_name_of(const std::string& interface) {
  char name[IF_NAMESIZE] = "";
  return if_indextoname(if_nametoindex(interface.c_str()), name) != nullptr ? name : interface;
}

// The setting is not put back afterwards: another program may have come to rely on it.
std::string start_stamping(Card& card) {
  if (!card.can_stamp_all()) return "its card cannot stamp every packet";
  StampSetting before;
  if (card.read(before) != 0)
    return "its driver does not tell its setting, so changing that could disturb ptp4l";
  if (before.stamps_all()) return {};
  StampSetting setting{before.flags, before.transmit, HWTSTAMP_FILTER_ALL};
  const int error = card.write(setting);
  if (error == EPERM) return "turning on its card's timestamps needs cap_net_admin";
  if (error != 0) return fmt::format("its card refuses to stamp every packet: {}", std::strerror(error));
  if (setting.stamps_all() && setting.transmit == before.transmit) return {};
  card.write(before);
  return "its card cannot stamp every packet and still serve PTP as it does now";
}

}  // namespace ancscope
