// The referee: it is fed frames, and then asked for the result. The analyzer and the plugin both use it.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "rules/observer.hpp"
#include "rules/recording_notes.hpp"
#include "rules/result.hpp"
#include "rules/settings.hpp"

namespace ancscope {

class Engine {
 public:
  static constexpr std::size_t kMostListedFlows = ancscope::kMostListedFlows;
  static constexpr std::size_t kMostStreams = ancscope::kMostStreams;

  struct Observers {
    // Hears each packet as it is fed, and the findings that it alone gives.
    Observer* packets = nullptr;
    // Hears a provisional judgement of each packet, made from what came before it.
    Observer* live = nullptr;
    // False if finish() will not be called, which saves keeping the journal.
    bool will_finish = true;
  };

  // `settings` must outlive the engine.
  explicit Engine(const Settings& settings);
  Engine(const Settings& settings, Observers observers);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  void feed(const CapturedFrame& frame);
  // For a caller that has found the datagram itself.
  void feed(const CapturedFrame& frame, const Datagram& datagram);
  // PTP or SAP from outside the part that is judged. It serves the clock or the SDP, and is not judged
  // itself.
  void overhear(const CapturedFrame& frame);
  // The user says what a flow is. One that is a stream already stays what it is.
  void assume(const FlowKey& flow, StreamKind kind);
  // SDP that the recording holds, before its first frame. It is used only if the user gave none.
  void describe(SdpInput input);
  // For what the recording says of itself.
  RecordingNotes& notes();

  // What a flow is or, while it is being weighed, what all its packets have looked like.
  std::optional<StreamKind> kind_of(const FlowKey& flow) const;

  // Decides the flows that are still being weighed.
  void end_of_capture();
  // Ends the capture and judges it. `observer` hears the findings and measures that need the whole capture.
  Result finish(Observer* observer = nullptr);

 private:
  struct Stages;
  std::unique_ptr<Stages> stages_;
};

// What `ancscope sdp` reports.
Result judge_sdp(const Settings& settings);

}  // namespace ancscope
