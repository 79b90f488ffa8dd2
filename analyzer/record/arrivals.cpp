#include "analyzer/record/arrivals.hpp"

#include "analyzer/commands.hpp"
#include "analyzer/record/reverse_path.hpp"

namespace ancscope {
namespace {

// Both standards ask for a packet sooner, and ST 2059-2 for a Sync. So does IEEE 1588's default.
constexpr Duration kPatience = 1500ms;
constexpr std::size_t kMostDrawnLines = 16;

}  // namespace

ArrivalReport::ArrivalReport(const PacketSelector& selector, const std::vector<CapturePort>& ports,
                             bool terminal)
    : selector_(selector),
      ports_(ports),
      terminal_(terminal),
      flows_(selector.flows().size()),
      ptp_(ports.size()),
      groups_stopped_(ports.size()),
      next_shown_(terminal ? 0s : 5s) {
  for (const CapturePort& port : ports) stampers_.push_back(port.stamper());
}

void ArrivalReport::update(Duration elapsed) {
  for (std::size_t i = 0; i < flows_.size(); ++i) {
    const Wanted& flow = selector_.flows()[i];
    if (flow.role == Wanted::Role::unkept_video) continue;
    follow(flows_[i], selector_.of_flow(i).packets, elapsed, name_of(flow),
           [&] { return advice_for_flow(i); });
  }
  for (std::size_t i = 0; i < ptp_.size(); ++i) {
    follow(ptp_[i], selector_.of_interface(i).syncs, elapsed, "PTP on " + ports_[i].name(),
           [&] { return advice_for_ptp(i); });
    follow_groups(i);
  }
  follow_stampers();
  if (elapsed >= next_shown_) show(elapsed);
}

void ArrivalReport::follow_stampers() {
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    if (std::exchange(stampers_[i], ports_[i].stamper()) == ports_[i].stamper()) continue;
    erase();
    warn(fmt::format("{} has software timestamps now: {}.", ports_[i].name(), ports_[i].why_software()));
  }
}

// When every IPv4 group that came has stopped, the joins may have lapsed. PTP may go on, since a boundary
// clock sends it unasked.
void ArrivalReport::follow_groups(std::size_t interface) {
  bool any_came = false;
  bool all_silent = true;
  for (std::size_t i = 0; i < flows_.size(); ++i) {
    const Wanted& flow = selector_.flows()[i];
    const IpAddress& group = flow.destination.address;
    if (flows_[i].count == 0 || !flow.is_joined_on(interface) || !group.is_v4() || !group.is_multicast())
      continue;
    any_came = true;
    all_silent &= flows_[i].silent;
  }
  const bool stopped = any_came && all_silent;
  if (groups_stopped_[interface] == stopped) return;
  groups_stopped_[interface] = stopped;
  const CapturePort& port = ports_[interface];
  if (!stopped || !port.has_link()) return;
  const ReversePath path = reverse_path_of(port.name());
  if (!path.may_drop_queries()) return;
  erase();
  warn(fmt::format("{}: every IPv4 group has stopped, so the joins may have lapsed. {}", port.name(),
                   lapse_advice(path)));
}

void ArrivalReport::follow(Pulse& pulse, std::uint64_t count, Duration elapsed, const std::string& name,
                           const std::function<std::string()>& advice) {
  if (count > pulse.count) pulse.last = elapsed;
  pulse.count = count;
  const bool silent = elapsed - pulse.last >= kPatience;
  if (std::exchange(pulse.silent, silent) == silent) return;
  erase();
  warn(!silent      ? name + " is arriving now."
       : count == 0 ? name + " is not arriving. " + advice()
                    : fmt::format("{} has stopped, after {:.1f} s.", name, nanoseconds_in(pulse.last) / 1e9));
}

void ArrivalReport::show(Duration elapsed) {
  next_shown_ = terminal_ ? elapsed + 200ms : next_shown_ + (elapsed < 60s ? 5s : 60s);
  std::vector<std::string> lines = counts();
  if (terminal_ && lines.size() > kMostDrawnLines) {
    lines[kMostDrawnLines - 1] = fmt::format("  and {} more", lines.size() - kMostDrawnLines + 1);
    lines.resize(kMostDrawnLines);
  }
  erase();
  const std::string text = fmt::format("After {} s:\n{}\n", elapsed / 1s, join(lines, "\n"));
  // A line that wrapped could not be erased.
  std::fputs((terminal_ ? "\x1B[?7l" + text + "\x1B[?7h" : text).c_str(), stderr);
  drawn_lines_ = terminal_ ? lines.size() + 1 : 0;
}

void ArrivalReport::erase() {
  if (drawn_lines_ > 0) std::fprintf(stderr, "\r\x1B[%zuA\x1B[J", std::exchange(drawn_lines_, 0));
}

std::vector<std::string> ArrivalReport::counts() const {
  std::vector<std::pair<std::string, std::string>> rows;
  for (std::size_t i = 0; i < flows_.size(); ++i) {
    const FlowCount& count = selector_.of_flow(i);
    if (selector_.flows()[i].role == Wanted::Role::unkept_video) continue;
    rows.emplace_back(name_of(selector_.flows()[i]), counted(count.packets, "packet"));
    if (count.elsewhere) rows.back().second += ", seen on " + ports_[*count.elsewhere].name();
  }
  for (std::size_t i = 0; i < ports_.size(); ++i)
    rows.emplace_back("PTP on " + ports_[i].name(), counted(selector_.of_interface(i).syncs, "Sync"));
  std::size_t width = 0;
  for (const auto& row : rows) width = std::max(width, row.first.size());
  std::vector<std::string> lines;
  lines.reserve(rows.size());
  for (const auto& [name, count] : rows)
    lines.push_back(printable(fmt::format("  {:<{}}  {}", name, width, count)));
  return lines;
}

std::vector<std::string> ArrivalReport::never_came() const {
  bool any_came = false;
  for (std::size_t i = 0; i < flows_.size(); ++i)
    any_came |= selector_.flows()[i].is_stream() && selector_.of_flow(i).packets > 0;
  std::vector<std::string> missing;
  for (std::size_t i = 0; i < flows_.size(); ++i) {
    const Wanted& flow = selector_.flows()[i];
    if (!flow.is_stream() || selector_.of_flow(i).packets > 0) continue;
    // Capturing one network of two is common.
    if (any_came && (flow.role == Wanted::Role::offered_stream || (!flow.interface && twin_came(flow))))
      continue;
    missing.push_back(name_of(flow) + " never came. " + advice_for_flow(i));
  }
  return missing;
}

std::string ArrivalReport::lost_ptp() const {
  for (std::size_t i = 0; i < ptp_.size(); ++i) {
    if (ptp_[i].silent && ptp_[i].count > 0) return ports_[i].name();
  }
  return {};
}

std::string ArrivalReport::name_of(const Wanted& flow) const {
  const Endpoint& to = flow.destination;
  return fmt::format("{}{} on {}", flow.is_stream() ? "" : "video ",
                     to.port == 0 ? to_text(to.address) : to_text(to), places_of(flow));
}

std::string ArrivalReport::places_of(const Wanted& flow) const {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    if (flow.is_joined_on(i)) names.push_back(ports_[i].name());
  }
  return join(names, " or ");
}

bool ArrivalReport::twin_came(const Wanted& flow) const {
  for (std::size_t i = 0; i < flows_.size(); ++i) {
    if (selector_.of_flow(i).packets > 0 &&
        std::ranges::count(flow.twins, selector_.flows()[i].destination) > 0)
      return true;
  }
  return false;
}

std::string ArrivalReport::advice_for_flow(std::size_t index) const {
  const Wanted& flow = selector_.flows()[index];
  const FlowCount& count = selector_.of_flow(index);
  const IpAddress& address = flow.destination.address;
  bool link = false;
  bool ptp = false;
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    link |= flow.is_joined_on(i) && ports_[i].has_link();
    ptp |= flow.is_joined_on(i) && selector_.of_interface(i).syncs > 0;
  }
  if (!link) return "There is no link: look at the cable and the switch port.";
  if (count.other_source)
    return fmt::format("Packets come from {}, but the source filter names {}.", to_text(*count.other_source),
                       to_text(flow.sources.front()));
  if (count.other_port)
    return fmt::format("Packets come to that address, but to port {}.", *count.other_port);
  if (twin_came(flow)) {
    return flow.interface ? "Its other leg is arriving. Look at that network, and at the sender's port on it."
                          : "Its other leg is arriving. For both networks, give an --interface for each.";
  }
  if (!address.is_multicast())
    return "It is unicast, so it must be sent to this host or mirrored to its port.";
  // RFC 4607 1.
  if (flow.sources.empty() && (address.is_v4() ? address.last32() >> 24 == 232 : address.high >> 52 == 0xFF3))
    return "Its group is source-specific, so it needs a=source-filter in the SDP, or --group SOURCE@ADDRESS.";
  return fmt::format("Look at whether the sender is on, {}and at the switch's {} snooping and querier.",
                     flow.interface && ports_.size() > 1
                         ? "at whether the interfaces are in the order of a=group:DUP, "
                     : ptp ? ""
                           : "at the interface and its VLAN, ",
                     address.is_v4() ? "IGMPv3" : "MLDv2");
}

std::string ArrivalReport::advice_for_ptp(std::size_t interface) const {
  if (!ports_[interface].has_link()) return "There is no link: look at the cable and the switch port.";
  if (selector_.of_interface(interface).other_ptp > 0)
    return "Other PTP messages come, but no Sync of version 2. Look for a leader, and at whether it sends by "
           "unicast.";
  return "Deadlines need it. Look at whether PTP is on for this port of the switch, and on this VLAN.";
}

}  // namespace ancscope
