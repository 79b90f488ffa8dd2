#include "rules/checks/capture_loss.hpp"

namespace ancscope {
namespace {

std::uint64_t missed_by(const CaptureSummary& capture, const Stamp& stamp) {
  const auto missed = capture.missed.find(capture.points[stamp.point].recorder());
  return missed != capture.missed.end() ? missed->second : 0;
}

}  // namespace

void attribute_loss(const CaptureSummary& capture, std::span<const std::uint64_t> lost,
                    std::span<Hindsight> streams) {
  const auto recorder_at = [&](const Stamp& stamp) { return capture.points[stamp.point].recorder(); };
  std::map<std::uint32_t, std::uint64_t> lost_at;
  for (const StreamSummary& stream : capture.streams)
    lost_at[recorder_at(stream.life.first)] += lost[stream.id];
  std::uint64_t missed_by_all = 0;
  for (const auto& [recorder, missed] : capture.missed)
    missed_by_all += std::min<std::uint64_t>(missed, UINT32_MAX);
  for (const StreamSummary& stream : capture.streams) {
    const Lifetime& life = stream.life;
    // A gap between the files of a ring buffer makes them look like separate recordings.
    const bool spans_files = recorder_at(life.first) != recorder_at(life.last);
    const std::uint64_t missed = spans_files ? missed_by_all : missed_by(capture, life.first);
    streams[stream.id].recorder_explains_loss =
        lost[stream.id] > 0 &&
        (missed >= lost_at[recorder_at(life.first)] || (spans_files && capture.has_cut_file));
    streams[stream.id].joined_out_of_order = spans_files && capture.out_of_order;
  }
}

void attribute_ending(const CaptureSummary& capture, const StreamSummary& stream, const Ending& ending,
                      Findings& findings) {
  const auto missed = static_cast<double>(missed_by(capture, stream.life.last));
  const double lifetime = nanoseconds_in(stream.life.last_time - stream.life.first_time);
  const double due =
      static_cast<double>(stream.packets.sent) * nanoseconds_in(ending.silence - kLongestGrace);
  if (missed == 0 || !ending.stopped() || missed * lifetime < due) return;
  for (const Rule rule : {Rule::rtp_stopped, Rule::dup_leg_down})
    findings.qualify(rule, {Severity::info, "The capture itself missed as many packets. Take it again."});
}

bool may_hide_streams(const CaptureSummary& capture, const Result& result) {
  std::uint64_t closed = capture.damaged;
  for (const OtherFlow& flow : result.other_flows) closed += flow.closed_tunnel ? flow.packets : 0;
  return capture.hides_streams || !capture.unread.empty() ||
         (result.streams.empty() && 4 * closed > capture.frames);
}

}  // namespace ancscope
