#include "rules/checks/video_offset.hpp"

#include "core/text.hpp"

namespace ancscope {
namespace {

// How long after the start of its field the packet's first line comes.
Duration into_field_of(const Occasion& packet) {
  const Format& format = packet.plan.format;
  if (packet.items.empty() || format.candidates.empty() || !packet.items.front().location.exact_line())
    return {};
  const Raster& raster = *format.candidates.back()->raster;
  const auto line = static_cast<int>(packet.items.front().location.line());
  if (!raster.has_line(line)) return {};
  const int first =
      raster.fields[format.scan == Scan::interlaced ? static_cast<std::size_t>(raster.field_of(line)) : 0]
          .first_active;
  // The video's first packet follows the start of the picture.
  return packet.plan.frame_period * std::max(line - first, 0) / raster.total_lines;
}

}  // namespace

VideoCheck::VideoCheck(const StreamSummary& stream, const VideoTie& tie, const Clocks& clocks,
                       PictureTimes& times, Findings& findings)
    : stream_(stream),
      clocks_(clocks),
      times_(times),
      starts_(times.follow(tie.flow->video->id())),
      findings_(findings),
      relation_{tie.flow->key, to_text(tie.picture), tie.by, tie.ambiguous, tie.candidates},
      in_fields_(tie.picture.scan == Scan::interlaced),
      tall_(tie.picture.height >= 1080) {
  if (const auto rate = tie.picture.unit_rate()) unit_ = rate->period();
  if (unit_ == 0ns) obstacle_ = "the video is too short to show its rate";
  if (!tie.flow->video->steady()) obstacle_ = "the video changes its format or has many gaps";
  if (tie.ambiguous)
    findings.qualify(
        Rule::video_offset,
        {Severity::info,
         "That this is the stream's video is a guess. Name its own with --video, and this is a warning."});
}

void VideoCheck::keep_plots(CaptureTime first, CaptureTime last) {
  relation_.differential_latencies.cover(first, last);
  relation_.relative_rtp_offsets.cover(first, last);
}

// By arrival, since pairing by timestamp would hide the very fault.
std::optional<VideoCheck::Pair> VideoCheck::pair_with(const Occasion& packet, Duration into_field) {
  times_.reach(packet.record);
  std::optional<Pair> best;
  for (auto start = starts_.rbegin(); start != starts_.rend(); ++start) {
    Duration after = packet.record.arrival - start->stamp.time;
    if (start->stamp.point != packet.record.point) {
      if (!packet.clock.summary.trusted) continue;
      auto found = other_clocks_.find(start->stamp.point);
      if (found == other_clocks_.end())
        found = other_clocks_.emplace(start->stamp.point, clocks_.of(stream_, start->stamp.point)).first;
      if (!found->second.summary.trusted) continue;
      after = packet.arrival.time - found->second.estimate(start->stamp);
    }
    const Duration distance = abs(after - into_field);
    const std::int32_t offset = wrapped_difference(start->timestamp, packet.record.timestamp);
    // Midway between two pictures, jitter must not change the choice.
    const bool as_before =
        5 * distance <= 3 * unit_ && 2 * abs(to_duration(Ticks{offset}) - last_offset_) < unit_;
    if (as_before || (!best && 2 * distance <= unit_)) best = Pair{&*start, after};
    if (as_before || (after > (best ? unit_ : 1s) && start->stamp.point == packet.record.point)) break;
  }
  return best;
}

void VideoCheck::add(const Occasion& packet, Measures* measures) {
  const Coarseness& steps = packet.clock.coarseness;
  if (steps.proven && 8 * (steps.before + steps.after) > unit_ && obstacle_ == nullptr)
    obstacle_ = "the capture's timestamps are too coarse to pair frames by";
  // A second field has no picture of its own where the video stamps whole frames.
  const bool lone_field = packet.position.field == 1 && packet.plan.frame_period < unit_ * 5 / 4;
  if (obstacle_ != nullptr || lone_field || packet.record.joined) return;
  const Duration into_field = into_field_of(packet);
  const auto pair = pair_with(packet, into_field);
  if (!pair) return;
  const Duration offset = time_between(pair->video->timestamp, packet.record.timestamp);
  last_offset_ = offset;
  const Duration differential = pair->after + offset;
  relation_.differential_latency.add(differential);
  relation_.relative_rtp_offset.add(offset);
  relation_.differential_latencies.add(packet.record.arrival, differential.count());
  relation_.relative_rtp_offsets.add(packet.record.arrival, offset.count());
  std::optional<Duration> latency;
  if (packet.clock.summary.trusted) {
    latency = packet.arrival.time -
              TaiTime{to_duration(unwrap_timestamp(packet.record.timestamp, packet.arrival.time))};
    relation_.anc_latency.add(*latency);
    relation_.video_latency.add(*latency - differential);
  }
  if (measures != nullptr) {
    measures->anc_latency = latency;
    measures->differential_latency = differential;
    measures->relative_rtp_offset = offset;
    measures->video_packet = pair->video->stamp.frame;
  }
  if (abs(offset) > kUnrelated) return;
  check_frames(packet, differential - into_field);
  check_slip(packet, offset);
}

// `lag` is how much later the ANC comes than the video with its timestamp.
void VideoCheck::check_frames(const Occasion& packet, Duration lag) {
  const Duration frame = packet.plan.frame_period > 0ns ? packet.plan.frame_period : unit_;
  // The window of ST 2110-40 6.3 opens a frame before its deadline. The video's first packet may come as late
  // as TRO_DEFAULT (ST 2110-21 6.3), which is at most this share of a frame.
  const Duration allowance = packet.terms.back().model == Model::lltm ? frame * 8 / 1125 : 1ms;
  const Duration video_start = frame * (in_fields_ && tall_ ? 22 : 43) / 1125;
  const bool off = 4 * lag >= 3 * unit_ || lag < allowance - frame - video_start;
  std::int64_t units = off ? round_div(lag.count(), unit_.count()) : 0;
  // The sender is known to run so far behind its timestamps.
  if (abs(units * unit_ - frame * packet.terms.back().frame_delay) < unit_ / 2) units = 0;
  run_ = std::exchange(units_off_, units) == units ? std::min(run_ + 1, kRun + 1) : 1;
  if (units == 0 || run_ != kRun) return;
  const auto count = static_cast<std::uint64_t>(std::abs(units));
  findings_.add(Rule::video_offset, {packet.record.frame},
                "The ANC is stamped {} {} the video that it arrives with, at {}.",
                !in_fields_      ? counted(count, "frame")
                : count % 2 == 0 ? counted(count / 2, "frame")
                                 : counted(count, "field"),
                units > 0 ? "before" : "after", lazy(relation_.flow.destination));
}

void VideoCheck::check_slip(const Occasion& packet, Duration offset) {
  constexpr Duration kSlip = 500us;
  // Whole fields or frames are the other check's.
  const Duration unit =
      packet.plan.format.scan == Scan::interlaced ? std::min(unit_, packet.plan.frame_period / 2) : unit_;
  const Duration moved = offset - phase_.value_or(offset);
  const Duration slip = moved - unit * round_div(moved.count(), unit.count());
  if (!phase_) phase_ = offset;
  slipped_ = abs(slip) > kSlip ? slipped_ + 1 : 0;
  if (slipped_ < kRun) return;
  findings_.add(Rule::video_offset, {packet.record.frame},
                "The timestamps have slipped by {} against those of the video at {}.", lazy(abs(slip)),
                lazy(relation_.flow.destination));
  phase_ = offset;
  slipped_ = 0;
}

void VideoCheck::finish(StreamResult& result) {
  const Statistic& offsets = relation_.relative_rtp_offset;
  const char* reason =
      obstacle_ != nullptr ? obstacle_
      : offsets.count < kRun
          ? "too few of its frames arrive with the start of a picture, at one capture point or on PTP time"
      : abs(offsets.mean()) > kUnrelated
          ? "its timestamps and the video's are over 10 s apart, so they are not of one clock"
          : nullptr;
  if (reason != nullptr) result.not_judged.push_back({Rule::video_offset, reason});
  result.video = std::move(relation_);
}

}  // namespace ancscope
