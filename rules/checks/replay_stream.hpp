// Judges one stream from its journal records: puts them in order, and hands each to the checks that look
// across packets.
#pragma once

#include <array>
#include <memory>

#include "core/net/resequencer.hpp"
#include "rules/checks/anc_location.hpp"
#include "rules/checks/content_presence.hpp"
#include "rules/checks/fmx_pacing.hpp"
#include "rules/checks/match_sdp.hpp"
#include "rules/checks/rtp_absence.hpp"
#include "rules/checks/rtp_stuck.hpp"
#include "rules/checks/timing_spread.hpp"
#include "rules/checks/timing_window.hpp"
#include "rules/checks/video_offset.hpp"
#include "rules/context/arrivals.hpp"

namespace ancscope {

class StreamReplay {
 public:
  // A live replay runs beside the capture, on what is known so far, and never waits for a late packet.
  enum class Mode : std::uint8_t { final, live };

  StreamReplay(const StreamSummary& stream, const Settings& settings, Observer* observer, Mode mode,
               Hindsight hindsight = {});
  StreamReplay(const StreamReplay&) = delete;
  StreamReplay& operator=(const StreamReplay&) = delete;

  // Settles formats and rates from what the stream has gathered. A live replay does so again now and then.
  // `clocks` must last until the next call.
  void prepare(SdpInForce sdp, const Clocks& clocks);
  // Once, after prepare(). Ties the stream to its video, which may settle its format.
  void find_video(const VideoTies& ties, const Clocks& clocks, PictureTimes& times);
  // In order of arrival. Returns when that was.
  Reading add(const Record& record, Items items, const Testimony& testimony);
  void suspect_every_silence() { arrivals_.suspect_every_silence(); }
  // Judges the packets that are still held.
  void flush();
  // What a second replay should know.
  Hindsight learn() const;
  StreamResult finish(const PtpEvidence& ptp, const Ending& ending, Standing standing);

  Findings& findings() { return findings_; }
  const SdpInForce& sdp() const { return sdp_; }
  // That of its first packet.
  const Clock& clock() const { return clock_; }
  const WindowCheck& windows() const { return timing_; }
  const SpreadCheck& spread() const { return spread_; }
  bool has_wrong_rate() const { return wrong_rate_.has_value(); }
  std::uint64_t lost() const { return lost_; }

 private:
  struct Held {
    Record record;
    std::vector<Item> items;
    Reading arrival;
    Measures measures;
  };

  // The state for one sender.
  struct Lane {
    Lane(std::int64_t depth, const Hindsight& hindsight, Findings& findings)
        : order(depth), stuck(hindsight.stuck_from, findings), frames(findings), locations(findings) {}

    Resequencer<Held> order;
    StuckCheck stuck;
    VideoFrameCheck frames;
    LocationCheck locations;
    std::vector<Plan> plans;
    std::size_t plan = 0;
    // For that plan while `period` holds, and how many packets they have judged.
    std::vector<Terms> terms;
    SdpInForce::Period period;
    std::uint64_t packets_on_terms = 0;
    PacketNumber previous_frame = 0;
    std::uint32_t previous_timestamp = 0;
    TaiTime previous_arrival;
    std::int64_t units = 0;
    // The first packet of the run, and whether its timestamp is still in use and is a stray one.
    PacketNumber run_start = 0;
    bool in_stray_start = false;
  };

  void prepare_rate(const Clocks& clocks);
  void make_lane_plans(const std::optional<Picture>& video);
  void note_sender(const Record& record);
  void release(Lane& lane);
  void flush(Lane& lane);
  void add_in_order(Lane& lane, const Record& record, Items items, const Reading& arrival, std::uint32_t lost,
                    Measures* measures);
  const Plan& follow_plan(Lane& lane, const Record& record);
  void retire_terms(Lane& lane);
  bool predates_announcement() const;
  PresenceCheck::Beat add_anc(Lane& lane, const Record& record, Items items, const Reading& arrival,
                              std::uint32_t lost, Measures* measures);

  // These conclude, in replay_result.cpp.
  void blame_rate(double hertz);
  std::vector<const Plan*> plans_in_turn() const;
  void finish_anc(const std::vector<const Plan*>& plans, Standing standing, StreamResult& result);
  void check_vpids(StreamResult& result);
  void check_unfinished(const StreamResult& result);
  void blame_offload(StreamResult& result) const;
  void list_unread(StreamResult& result) const;

  const StreamSummary& stream_;
  const Settings& settings_;
  Observer* observer_;
  Mode mode_;
  const Hindsight hindsight_;
  Findings findings_;
  SdpInForce sdp_;
  // Of the packet that arrived last.
  SdpInForce::Period period_;
  // The last packet before its SDP is surely in force, and how many come after.
  PacketNumber last_unannounced_ = 0;
  std::uint64_t announced_packets_ = 0;
  Clock clock_;
  std::optional<std::int64_t> hertz_;
  Arrivals arrivals_;
  std::array<std::unique_ptr<Lane>, kMostSessions> lanes_;
  WindowCheck timing_;
  SpreadCheck spread_;
  PacingCheck pacing_;
  AbsenceCheck absence_;
  MatchCheck match_;
  PresenceCheck presence_;
  std::unique_ptr<VideoCheck> video_;
  Series frames_;
  // The SSRC that each session last had, and that of the newest sender.
  std::array<std::uint32_t, kMostSessions> ssrc_of_{};
  std::optional<std::uint32_t> ssrc_;
  // The rate that its RTP clock wrongly has.
  std::optional<double> wrong_rate_;
  bool rate_measured_ = false;
  // The terms that held for the longest, and for how many packets.
  Terms main_terms_;
  std::uint64_t packets_on_main_terms_ = 0;
  std::vector<PacketNumber> stray_starts_;
  std::uint64_t lost_ = 0;
  std::uint64_t lost_in_blackouts_ = 0;
  std::uint64_t empty_packets_ = 0;
  // Packets whose payload is too malformed to read to its end, and those whose frame is in doubt.
  std::uint64_t unreadable_ = 0;
  std::uint64_t doubtful_ = 0;
};

// By StreamId.
using Replays = std::vector<std::unique_ptr<StreamReplay>>;

}  // namespace ancscope
