// The first stage: takes each frame, finds the streams among the flows, and fills in the capture's summary.
#pragma once

#include <functional>
#include <unordered_map>

#include "rules/intake/capture_summary.hpp"
#include "rules/intake/stream_reader.hpp"
#include "rules/recording_notes.hpp"

namespace ancscope {

class Intake {
 public:
  using Listener = std::function<void(const Record&, Items)>;

  // `observer` may be null. `listener`, if there is one, hears each record as it is made.
  Intake(const Settings& settings, Observer* observer, bool keep_journal, Listener listener);

  void feed(const CapturedFrame& frame);
  void feed(const CapturedFrame& frame, const Datagram& datagram);
  void overhear(const CapturedFrame& frame);
  void assume(const FlowKey& key, StreamKind kind);
  void describe(SdpInput input) { capture_.sdp.adopt(std::move(input)); }
  RecordingNotes& notes() { return notes_; }
  void end_of_capture();

  std::optional<StreamKind> kind_of(const FlowKey& key);
  const CaptureSummary& summary() const { return capture_; }

 private:
  // For the copies of packets whose flows are being weighed. Half is kept for those that look like ours.
  static constexpr std::size_t kMostHeldBytes = std::size_t{16} << 20;

  // The way of every frame, in intake.cpp.
  void take(const CapturedFrame& frame, Carries carries);
  void note_time(const CapturedFrame& frame, Carries carries);
  void route(const CapturedFrame& frame, const Datagram& datagram);
  void hear_witness(Flow& flow, const CapturedFrame& frame, const Datagram& datagram);
  void prefetch_followers(Flow& flow);
  void route_joined(const CapturedFrame& frame, const Datagram& datagram, std::size_t size);
  void route_other(Flow* flow, const CapturedFrame& frame, const Datagram& datagram);
  bool deliver_apart(StreamReader& reader, const CapturedFrame& frame, const Datagram& datagram);
  void deliver(StreamReader& reader, const CapturedFrame& frame, const Datagram& datagram);

  // Capture points and time, in intake_time.cpp.
  CapturePoint& point_of(const CapturedFrame& frame) {
    return point_ != nullptr && point_->saw(frame) ? *point_ : find_point(frame);
  }
  CapturePoint& find_point(const CapturedFrame& frame);
  void note_step_back(const CapturedFrame& frame, Carries carries, PointId point);
  void take_restamped(const CapturedFrame& frame, Carries carries);
  void hear_ptp(const CapturedFrame& frame, const Datagram& datagram);

  // What a flow is, in intake_flows.cpp.
  Flow* admit(const FlowKey& key, bool looks_like_ours);
  void look_at(Flow& flow, const CapturedFrame& frame, const Datagram& datagram);
  void weigh(Flow& flow, const CapturedFrame& frame, const Datagram& datagram, const RtpPacket& rtp,
             Likeness likeness);
  std::optional<StreamKind> stated_kind(const Flow& flow) const;
  void decide(Flow& flow);
  void decide_on_newcomer(Destination& destination);
  void spot_video(Flow& flow, const Datagram& datagram);
  void read_video(VideoReader& video, const CapturedFrame& frame, const Datagram& datagram);

  // Which stream a flow feeds, in intake_streams.cpp.
  void find_stream(Flow& flow, StreamKind kind);
  void await_succession(Flow& flow, bool may_wait);
  void dismiss_successors(const StreamSummary& stream);
  void attach(Flow& flow, StreamReader& reader);
  StreamReader& start_stream(const FlowKey& key, StreamKind kind, std::size_t observation = 0);

  const Settings& settings_;
  CaptureSummary capture_;
  RecordingNotes notes_{capture_};
  PtpLeaders leaders_{capture_.ptp, capture_.witnesses};
  std::deque<StreamReader> readers_;
  StreamReader::Shared shared_;
  bool keep_journal_;
  Listener listener_;
  FrameStamps stamps_;
  // Scratch, which is costly to make anew for each packet.
  Datagram datagram_;
  Handover handover_{};
  // By the key of a flow with no source, and StreamSummary::observation.
  std::map<std::pair<FlowKey, std::size_t>, Destination> destinations_;
  // The further observations of streams: by the id of the first, and their number.
  std::map<std::pair<StreamId, std::size_t>, StreamReader*> observations_;
  // By the key of a flow with no source port.
  std::multimap<FlowKey, StreamReader*> by_sender_;
  // The flows that are succeeding, by the stream that they may carry on.
  std::multimap<StreamId, Flow*> successors_;
  // By recorder and interface.
  std::unordered_map<std::uint64_t, CapturePoint*> points_;
  // That of the last frame.
  CapturePoint* point_ = nullptr;
  // Among many streams: the flow of the last packet that was delivered.
  Flow* last_flow_ = nullptr;
  // The latest time of the frames that have come in a row from that point, since its clock last went back.
  CaptureTime latest_time_;
  std::size_t held_bytes_ = 0;
  // Last, so that its thread ends before all that it uses.
  PayloadStage payloads_;
};

}  // namespace ancscope
