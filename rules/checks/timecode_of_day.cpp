#include "rules/checks/timecode_of_day.hpp"

#include "core/payloads/time_of_day.hpp"

namespace ancscope {
namespace {

// The last before that frame or else the first, from the stream's own point if that has any.
const SmpteMetadata* metadata_for(const PtpWatch& watch, const Stamp& stamp, const ClockSummary& clock) {
  const SmpteMetadata* found = nullptr;
  for (const auto& [key, domain] : watch.domains()) {
    if (domain.metadata.empty() || (clock.ptp && clock.ptp->domain != key.domain) ||
        (found != nullptr && key.point != stamp.point))
      continue;
    for (const WatchedDomain::Metadata& each : domain.metadata) {
      if (each.frame <= stamp.frame || &each == domain.metadata.data()) found = &each.values;
    }
  }
  return found;
}

std::optional<int> offset_from_ptp(const StreamTimeline::TimecodeSample& sample, const PtpWatch& watch,
                                   const Clock& clock) {
  const SmpteMetadata* metadata = metadata_for(watch, sample.stamp, clock.summary);
  if (metadata == nullptr || !clock.maps()) return {};
  const TaiTime arrival = clock.estimate(sample.stamp);
  const Ticks time = unwrap_timestamp(sample.timestamp, arrival);
  // Timestamps that are not of PTP time name no codeword.
  if (abs(TaiTime{to_duration(time)} - arrival) > 1s) return {};
  const TimecodePace& pace = sample.pace;
  const bool whole = pace.period() * pace.base < kAncClockRate + 10;
  const Rate rate = whole ? Rate{pace.base, 1} : Rate{pace.base * std::int64_t{1000}, 1001};
  // To the nearest field or frame first, since timestamps are cut to whole ticks, and some senders' are late.
  const std::int64_t parts = std::max(pace.frames_per_address, pace.fields);
  const Ratio period = rate.period_in_ticks();
  const std::int64_t codeword = floor_div(round_div(time.count() * period.den * parts, period.num), parts);
  // The metadata's flag is for the plant's own rate, which need not be this stream's.
  SmpteMetadata counted_alike = *metadata;
  counted_alike.drop_frame = sample.mark.address.drop;
  TimeAddress due = address_at(codeword, rate, counted_alike);
  due.drop = sample.mark.address.drop;
  return sample.mark.address.ahead_of(due, pace.base);
}

}  // namespace

void measure_time_of_day(const CaptureSummary& capture, const StreamSummary& stream, const Clocks& clocks,
                         StreamResult& result) {
  const auto& first = stream.payload.timeline.first_timecode;
  const auto& last = stream.payload.timeline.last_timecode;
  const auto has_metadata = [](const auto& entry) { return !entry.second.metadata.empty(); };
  if (!first || !last || std::ranges::none_of(capture.ptp_watch.domains(), has_metadata)) return;
  const ContentType type{StreamKind::anc, first->mark.source == TimecodeMark::Source::high_rate
                                              ? kHighRateTimecodeType
                                              : kTimecodeType};
  const auto content = std::ranges::find(result.content, type, &Content::type);
  if (content == result.content.end()) return;
  content->first_offset_from_ptp =
      offset_from_ptp(*first, capture.ptp_watch, clocks.of(stream, first->stamp.point));
  content->last_offset_from_ptp =
      offset_from_ptp(*last, capture.ptp_watch, clocks.of(stream, last->stamp.point));
}

}  // namespace ancscope
