#include "rules/checks/rtp_stuck.hpp"

#include <algorithm>

namespace ancscope {
namespace {

// One frame under the timestamp of the frame before is a slip, which anc.marker or anc.field reports.
constexpr std::uint64_t kRepeatsOfSpell = 2;
// The third frame or field starts two periods after the first. A quarter of a period is allowed for jitter.
constexpr int kQuartersOfSpell = 7;
// A frame at 23.98 frames/s, for a stream whose timestamps have never shown its rate.
constexpr Duration kSlowestUnit = 42ms;
// Bounds the memory. Later spells are still reported, but only from their third frame on.
constexpr std::size_t kMostSpells = 65536;

// For how long one timestamp rightly lasts.
Duration life_of_timestamp(const Plan& plan) {
  if (!plan.format.rate) return kSlowestUnit;
  return plan.format.scan == Scan::interlaced ? plan.frame_period / 2 : plan.frame_period;
}

}  // namespace

// By the marker before it or, since some senders set that only when the timestamp moves, by lines that start
// again.
bool StuckCheck::starts_unit(const Record& record, Items items, const Plan& plan) const {
  // The second segment of PsF rightly has the timestamp of the first.
  if (plan.format.scan == Scan::psf && plan.format.rate &&
      (record.field == FieldBits::second || 4 * (record.arrival - run_.unit_time) < 3 * plan.frame_period))
    return false;
  if (run_.marker) return true;
  if (items.empty()) return false;
  const Location next = items.front().location;
  return next.exact_line() && run_.location.exact_line() && next.stream() == run_.location.stream() &&
         (next.line() < run_.location.line() || next == run_.location);
}

StuckCheck::Timestamp StuckCheck::repeat(const Record& record, const Plan& plan) {
  const Duration stood = record.arrival - run_.first_time;
  run_.unit_time = record.arrival;
  ++run_.repeats;
  if (!run_.stuck) {
    const bool has_lasted =
        run_.repeats >= kRepeatsOfSpell && stood > life_of_timestamp(plan) * kQuartersOfSpell / 4;
    if (!has_lasted && !std::ranges::binary_search(known_, run_.first_frame)) return Timestamp::own;
    run_.stuck = true;
    if (found_.size() < kMostSpells) found_.push_back(run_.first_frame);
    findings_.add(Rule::rtp_timestamp_step, {record.frame},
                  "The timestamp stops stepping from frame to frame (rtp.timestamp-stuck).");
  }
  findings_.add(
      Rule::rtp_timestamp_stuck, {record.frame},
      "The timestamp is still {} after {}, though the sender has gone on to another frame or field.",
      run_.timestamp, lazy(stood));
  return Timestamp::stale_in_new_unit;
}

}  // namespace ancscope
