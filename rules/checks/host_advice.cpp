#include "rules/checks/host_advice.hpp"

#include <fmt/format.h>

namespace ancscope {

std::string rare_delay_advice(const HostModel& host) {
  if (host.was_seen_to_stall())
    return "the capturing host holds packets up (capture.stall), which would explain them; use hardware "
           "timestamps";
  if (host.longest_delay() == 0ns)
    return "nothing at all was stamped for a while, so the capturing host may have stalled; use hardware "
           "timestamps";
  return fmt::format(
      "{} the host's delay in stamping, an uncertainty of up to {}, would explain them; use hardware "
      "timestamps",
      host.sample() == nullptr ? "the capture says that it has software timestamps, so"
      : host.samples_syncs()   ? "the Syncs show that"
                               : "all the senders' packets show that",
      to_text(host.longest_delay()));
}

}  // namespace ancscope
