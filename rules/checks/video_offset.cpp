#include "rules/checks/video_offset.hpp"

#include "core/text.hpp"

namespace ancscope {
namespace {

// So many fields or frames in a row are no passing delay.
constexpr int kRun = 4;
// Timestamps of two devices that are further apart than this are of different clocks.
constexpr Duration kUnrelated = 10s;
// Timestamps that move against the video's by more than this have slipped.
constexpr Duration kSlip = 500us;
// An offset of more than this is told as a time, and not in frames.
constexpr Duration kLongestInFrames = 1s;
// The consensus places a stream to within so many frames, so it shows the odd one only of a greater offset.
constexpr int kFramesOfConsensus = 4;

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
      tall_(tie.picture.height >= 1080),
      same_sender_(tie.flow->key.source.address == stream.flow.source.address),
      video_sdp_(tie.description) {
  relation_.scan = tie.picture.scan;
  if (const auto rate = tie.picture.unit_rate()) {
    unit_ = rate->period();
    if (in_fields_ && tie.flow->video->shares_timestamps())
      second_field_ticks_ = static_cast<std::uint32_t>(rate->period_in_ticks().value());
  }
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
    // The second segment of PsF begins no picture.
    if (start->second_field && !in_fields_) continue;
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
    const Duration offset = time_between(start->timestamp + (start->second_field ? second_field_ticks_ : 0),
                                         packet.record.timestamp);
    // Midway between two pictures, jitter must not change the choice.
    const bool as_before = 5 * distance <= 3 * unit_ && 2 * abs(offset - last_offset_) < unit_;
    if (as_before || (!best && 2 * distance <= unit_)) best = Pair{&*start, after, offset};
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
  const Duration offset = pair->offset;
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
  if (abs(offset) > kUnrelated && !same_sender_) return;
  check_frames(packet, differential - into_field,
               latency ? std::optional(*latency - differential) : std::nullopt);
  check_slip(packet, offset);
}

// How much later than usual the video's SDP says that its pictures start (ST 2110-10 7.9, ST 2110-21 6.2).
Duration VideoCheck::declared_video_delay(Duration usual_start) const {
  if (video_sdp_ == nullptr) return {};
  return video_sdp_->stated_delay.value_or(video_sdp_->troff.value_or(usual_start)) - usual_start;
}

// `lag` is how much later the ANC comes than the video with its timestamp.
void VideoCheck::check_frames(const Occasion& packet, Duration lag, std::optional<Duration> video_latency) {
  const Duration frame = packet.plan.frame_period > 0ns ? packet.plan.frame_period : unit_;
  // The window of ST 2110-40 6.3 opens a frame before its deadline. The video's first packet may come as late
  // as TRO_DEFAULT (ST 2110-21 6.3), which is at most this share of a frame.
  const Duration allowance = packet.terms.back().model == Model::lltm ? frame * 8 / 1125 : 1ms;
  const Duration video_start = frame * (in_fields_ && tall_ ? 22 : 43) / 1125;
  const Terms& terms = packet.terms.back();
  const auto units_off = [&](Duration by) -> std::int64_t {
    if (4 * by < 3 * unit_ && by >= allowance - frame - video_start) return 0;
    const std::int64_t whole = round_div(by.count(), unit_.count());
    // The sender is known to run so far behind its timestamps.
    return abs(whole * unit_ - frame * terms.frame_delay) < unit_ / 2 ? 0 : whole;
  };
  // Either may come as late as its SDP says. One that does not may be wrong about that, but is not stamped
  // wrongly.
  const Duration own_delay = terms.schedules.empty() ? 0ns : terms.schedules.front().shift();
  const Duration video_delay = declared_video_delay(video_start);
  const bool fits =
      units_off(lag) == 0 || units_off(lag - own_delay) == 0 || units_off(lag + video_delay) == 0;
  const std::int64_t units = fits ? 0 : units_off(lag - own_delay + video_delay);
  run_ = std::exchange(units_off_, units) == units ? std::min(run_ + 1, kRun + 1) : 1;
  if (units == 0 || run_ != kRun) return;
  reported_ = units * unit_;
  if (video_latency) video_error_ = *video_latency - video_start - video_delay;
  const auto count = static_cast<std::uint64_t>(std::abs(units));
  findings_.add(Rule::video_offset, {packet.record.frame},
                "The ANC is stamped {} {} the video that it arrives with, at {}.",
                abs(reported_) > kLongestInFrames ? to_text(abs(reported_))
                : !in_fields_                     ? counted(count, "frame")
                : count % 2 == 0                  ? counted(count / 2, "frame")
                                                  : counted(count, "field"),
                units > 0 ? "before" : "after", lazy(relation_.flow.destination));
}

void VideoCheck::check_slip(const Occasion& packet, Duration offset) {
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

void VideoCheck::name_odd_one(const WindowCheck& windows, Standing standing) {
  Tally* tally = findings_.find(Rule::video_offset);
  if (tally == nullptr || reported_ == 0ns) return;
  const bool anc_is_on_time = windows.timing().judged > 0 && windows.late() + windows.early() == 0;
  const bool video_is_on_time = video_error_ && abs(*video_error_) < unit_ / 2;
  const bool by_consensus = standing != Standing::unknown && abs(reported_) > kFramesOfConsensus * unit_;
  const bool anc_is_odd = video_is_on_time || (by_consensus && standing == Standing::odd);
  if (!anc_is_odd && !by_consensus && !(video_error_ && anc_is_on_time)) return;
  tally->summary = fmt::format("{} {} that the {} is the odd one.", tally->examples.front().message,
                               by_consensus ? "The other senders show" : "The capture's clock shows",
                               anc_is_odd ? "ANC" : "video");
  if (!anc_is_odd && !relation_.ambiguous)
    tally->caveat.advice =
        "Look at the sender of the video. If it keeps the timestamps of its input, its SDP must declare "
        "TSMODE and TSDELAY; give that SDP with --sdp.";
}

void VideoCheck::finish(const WindowCheck& windows, Standing standing, StreamResult& result) {
  name_odd_one(windows, standing);
  const Statistic& offsets = relation_.relative_rtp_offset;
  const char* reason =
      obstacle_ != nullptr ? obstacle_
      : offsets.count < kRun
          ? "too few of its frames arrive with the start of a picture, at one capture point or on PTP time"
      : abs(offsets.mean()) > kUnrelated && !same_sender_
          ? "its timestamps and the video's are over 10 s apart, so they are not of one clock"
          : nullptr;
  if (reason != nullptr) result.not_judged.push_back({Rule::video_offset, reason});
  result.video = std::move(relation_);
}

}  // namespace ancscope
