#include "rules/checks/capture_stall.hpp"

namespace ancscope {

void report_stalls(std::span<const PointFacts> points, Findings& findings) {
  for (const PointFacts& point : points) {
    if (!point.host) continue;
    const HostFacts& host = *point.host;
    // The last example of each kind stands for those that were only counted.
    const auto place_of = [](const Interruption& stall, const std::vector<Interruption>& kept,
                             std::uint64_t count) {
      return Place{stall.frame, {}, &stall == &kept.back() ? count - (kept.size() - 1) : 1};
    };
    for (const Interruption& hold : host.holds) {
      findings.add(Rule::capture_stall, place_of(hold, host.holds, host.hold_count),
                   "Packets of {} separate senders were held for up to {}, and then stamped back to back.",
                   hold.senders, lazy(hold.length));
    }
    for (const Interruption& blackout : host.blackouts) {
      findings.add(Rule::capture_stall, place_of(blackout, host.blackouts, host.blackout_count),
                   "Packets of {} separate senders are missing from the same silence of {}.",
                   blackout.senders, lazy(blackout.length));
    }
    if (Tally* tally = findings.find(Rule::capture_stall); tally != nullptr && host.stamps_in_batches) {
      tally->summary =
          fmt::format("The capturing host stamps packets in batches, and holds them for up to {} first.",
                      to_text(host.longest_hold));
    }
  }
}

}  // namespace ancscope
