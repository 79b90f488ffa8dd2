#include "analyzer/record/reverse_path.hpp"

#include <fmt/format.h>
#include <ifaddrs.h>
#include <sys/socket.h>

#include <algorithm>
#include <fstream>

#include "analyzer/record/card.hpp"
#include "core/text.hpp"
#include "reports/shell_word.hpp"

namespace ancscope {
namespace {

// With slashes, since the name of an interface may hold a dot. sysctl takes this form too.
std::string rp_filter_key(const std::string& interface) {
  return "net/ipv4/conf/" + interface + "/rp_filter";
}

int read_rp_filter(const std::string& interface) {
  int value = 0;
  std::ifstream("/proc/sys/" + rp_filter_key(interface)) >> value;
  return value;
}

bool has_ipv4_address(const std::string& interface) {
  ifaddrs* all = nullptr;
  if (getifaddrs(&all) != 0) return false;
  bool found = false;
  for (const ifaddrs* each = all; each != nullptr; each = each->ifa_next) {
    // An address may have a label, as in eth1:0.
    found |= each->ifa_addr != nullptr && each->ifa_addr->sa_family == AF_INET &&
             cut(each->ifa_name, ':').first == interface;
  }
  freeifaddrs(all);
  return found;
}

bool has_ipv4_default_route() {
  constexpr std::size_t kMaskColumn = 7;
  std::ifstream routes("/proc/net/route");
  for (std::string line; std::getline(routes, line);) {
    const auto columns = words(line);
    // A route that leads nowhere has "*" for its interface.
    if (columns.size() > kMaskColumn && columns[kMaskColumn] == "00000000" && columns[0] != "*") return true;
  }
  return false;
}

}  // namespace

ReversePath reverse_path_of(const std::string& interface) {
  using enum ReversePath::Filter;
  const std::string name = kernel_name_of(interface);
  // The kernel uses the larger.
  const int value = std::max(read_rp_filter("all"), read_rp_filter(name));
  return {name,
          value == 0   ? off
          : value == 1 ? strict
                       : loose,
          has_ipv4_address(name), has_ipv4_default_route()};
}

std::string lapse_advice(const ReversePath& path) {
  return fmt::format(
      "rp_filter is on, so Linux may drop the switch's IGMP queries {}, and the switch then forgets the "
      "groups. "
      "{} an address in the querier's subnet, or run: sudo sysctl -w {} {}",
      path.has_address ? "if they come from another subnet" : "while the interface has no IPv4 address",
      path.has_address ? "Make sure that the interface has" : "Give it", rp_filter_key("all") + "=0",
      shell_word(rp_filter_key(path.interface) + "=0"));
}

}  // namespace ancscope
