// An ANC stream against its video: the measures of RP 2110-25, and video.offset. It is fed in sequence order.
#pragma once

#include "rules/checks/timing_window.hpp"
#include "rules/context/clock_choice.hpp"
#include "rules/context/consensus.hpp"
#include "rules/context/picture_times.hpp"
#include "rules/context/video_tie.hpp"

namespace ancscope {

class VideoCheck {
 public:
  VideoCheck(const StreamSummary& stream, const VideoTie& tie, const Clocks& clocks, PictureTimes& times,
             Findings& findings);

  void keep_plots(CaptureTime first, CaptureTime last);
  // The first packet of a field or frame. `measures` may be null.
  void add(const Occasion& packet, Measures* measures);
  // `windows` and `standing` are the stream's own, and may show whether it or the video is the odd one.
  void finish(const WindowCheck& windows, Standing standing, StreamResult& result);

 private:
  struct Pair {
    const PictureTimes::Start* video = nullptr;
    // The ANC's arrival less the video's.
    Duration after{};
    // The video's RTP time less the ANC's.
    Duration offset{};
  };

  std::optional<Pair> pair_with(const Occasion& packet, Duration into_field);
  Duration declared_video_delay(Duration usual_start) const;
  void name_odd_one(const WindowCheck& windows, Standing standing);
  void check_frames(const Occasion& packet, Duration lag, std::optional<Duration> video_latency);
  void check_slip(const Occasion& packet, Duration offset);

  const StreamSummary& stream_;
  const Clocks& clocks_;
  PictureTimes& times_;
  const std::deque<PictureTimes::Start>& starts_;
  Findings& findings_;
  VideoRelation relation_;
  // From one field or frame of the video to the next; 0 if unknown.
  Duration unit_{};
  bool in_fields_ = false;
  bool tall_ = false;
  // One device sends both, so they must be on one clock.
  bool same_sender_ = false;
  const Description* video_sdp_;
  // From the timestamp of a second field to its own time, where it has that of the first.
  std::uint32_t second_field_ticks_ = 0;
  // Of the points that saw the video but not the stream.
  std::map<PointId, Clock> other_clocks_;
  const char* obstacle_ = nullptr;

  Duration last_offset_{};
  std::int64_t units_off_ = 0;
  int run_ = 0;
  // At the last finding of whole fields or frames: how far off the ANC was, and how far the video was from
  // where the clock and its SDP put it.
  Duration reported_{};
  std::optional<Duration> video_error_;
  std::optional<Duration> phase_;
  int slipped_ = 0;
};

}  // namespace ancscope
