#include "analyzer/record/fitness.hpp"

#include <fmt/format.h>

#include "core/text.hpp"

namespace ancscope {
namespace {

std::string why_unfit(const StreamResult& stream) {
  const ClockSummary& clock = stream.clock;
  const std::string name = to_text(stream.flow.destination);
  if (!clock.ptp) {
    return clock.presumed
               ? "it has no PTP, so deadlines would rest on the presumption that the capture clock is on TAI"
               : "it has no PTP, so deadlines cannot be judged";
  }
  if (clock.source != ClockSource::ptp)
    return fmt::format("{} does not follow the PTP in it, which is of domain {}", name, clock.ptp->domain);
  if (stream.timing.undecided > 0) {
    return fmt::format(
        "its timestamps cannot tell whether {} to {} came in time{}",
        counted(stream.timing.undecided, "packet"), name,
        clock.stamper == Stamper::software ? "; use a quieter host, or a card with timestamps" : "");
  }
  if (stream.kind == StreamKind::fmx && stream.last_time - stream.first_time < 10s)
    return "ST 2110-41 measures its packet rate over 10 s; record for longer";
  return {};
}

}  // namespace

std::string fitness_text(const Result& result, std::uint64_t dropped) {
  std::string reason = result.streams.empty() ? "it has no ST 2110-40 or ST 2110-41 stream"
                       : dropped > 0          ? "this host dropped " + counted(dropped, "packet")
                                              : "";
  if (reason.empty() && std::ranges::count(result.findings, Rule::capture_offload, &Finding::rule) > 0)
    reason = "receive offload joined packets; turn it off with 'ethtool -K INTERFACE gro off'";
  Duration uncertainty{};
  bool path_known = true;
  for (const StreamResult& stream : result.streams) {
    if (reason.empty()) reason = why_unfit(stream);
    const auto& ptp = stream.clock.ptp;
    uncertainty = std::max({uncertainty, stream.timing.uncertainty, ptp ? ptp->scatter : 0ns});
    path_known &= ptp && ptp->path_delay;
  }
  if (!reason.empty()) return unfit_text(reason);
  return fmt::format("Fit for timing: the PTP in it places arrivals to {}{}.", to_text(uncertainty),
                     path_known ? "" : ", with its path delay taken as 0");
}

}  // namespace ancscope
