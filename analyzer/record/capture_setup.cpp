#include "analyzer/record/capture_setup.hpp"

#include <cstring>

#include "analyzer/record/reverse_path.hpp"

namespace ancscope {
namespace {

void warn_of_risks(const CapturePort& port) {
  for (const std::string& warning : port.warnings()) warn(warning);
  const ReversePath path = reverse_path_of(port.name());
  if (path.may_drop_queries())
    warn(fmt::format("{}: multicast may stop after about four minutes. {}", port.name(), lapse_advice(path)));
}

}  // namespace

Duration parse_capture_duration(const std::string& text) {
  if (text.empty()) return kLatestTime;
  const auto duration = parse_seconds(text);
  if (!duration || *duration <= 0s)
    throw InputError(fmt::format("--duration is '{}', but must be seconds, such as 15 or 2.5", text));
  return *duration;
}

Stamper parse_stamper(const std::string& text) {
  for (const Stamper stamper : {Stamper::hardware, Stamper::software}) {
    if (equal_ignoring_case(text, to_text(stamper))) return stamper;
  }
  if (equal_ignoring_case(text, "auto")) return Stamper::unknown;
  throw InputError(fmt::format("--timestamps is '{}', but must be one of auto, hardware, software", text));
}

std::vector<CapturePort> open_ports(const Arguments& arguments, const std::vector<Wanted>& flows,
                                    const CardAccess& access) {
  const Stamper stamper = parse_stamper(arguments.timestamps);
  std::vector<CapturePort> ports;
  for (const std::string& name : arguments.interfaces) {
    if (std::ranges::count(arguments.interfaces, name) > 1) throw InputError(name, "it is given twice");
    ports.emplace_back(name, stamper, flows, access);
  }
  return ports;
}

Memberships join_groups(const std::string& interface, std::size_t index, const std::vector<Wanted>& flows) {
  Memberships memberships(interface);
  // A host may have no IPv6. If PTP does not come, the user hears of it anyway.
  for (const IpAddress& group : signalling_groups()) memberships.join(group);
  for (const Wanted& flow : flows) {
    const IpAddress& group = flow.destination.address;
    if (!flow.is_joined_on(index) || !group.is_multicast()) continue;
    int error = flow.sources.empty() ? memberships.join(group) : 0;
    for (const IpAddress& source : flow.sources) error = std::max(error, memberships.join(group, source));
    if (error != 0)
      warn(fmt::format("{}: {} cannot be joined, so it comes only if it is mirrored: {}", interface,
                       to_text(group), std::strerror(error)));
  }
  return memberships;
}

void announce_capture(std::string_view doing, const std::vector<CapturePort>& ports,
                      const std::string& duration) {
  std::string text = duration.empty() ? fmt::format("{} until Ctrl-C.\n", doing)
                                      : fmt::format("{} for {} s.\n", doing, duration);
  for (const CapturePort& port : ports) {
    text += printable(port.stamper() == Stamper::hardware ? port.name() + " has hardware timestamps."
                                                          : fmt::format("{} has software timestamps: {}.",
                                                                        port.name(), port.why_software())) +
            "\n";
  }
  std::fputs(text.c_str(), stderr);
  for (const CapturePort& port : ports) warn_of_risks(port);
}

}  // namespace ancscope
