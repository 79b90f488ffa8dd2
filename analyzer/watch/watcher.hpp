// The middle of `ancscope watch`: it is given packets and the time, and tells its listeners of alarms.
// All that it does is on the caller's thread.
#pragma once

#include "analyzer/capture/recording.hpp"
#include "analyzer/watch/alarms.hpp"
#include "analyzer/watch/announcements.hpp"
#include "analyzer/watch/own_troubles.hpp"
#include "analyzer/watch/silences.hpp"
#include "analyzer/watch/thinner.hpp"

namespace ancscope {

class Watcher;

class WatchListener {
 public:
  virtual ~WatchListener() = default;

  // To hear the packets of the window that is about to be judged, or null. Only one listener may have one.
  virtual Observer* observer_for(const WatchWindow& /*window*/) { return nullptr; }
  virtual void alarm(const AlarmEvent& /*event*/) {}
  // After the alarms of that window.
  virtual void judged(const JudgedWindow& /*window*/, Watcher& /*watcher*/) {}
  // How far back it needs the history to go.
  virtual Duration history_needed() const { return {}; }
};

class Watcher {
 public:
  // The listeners must outlive it.
  Watcher(Settings settings, std::vector<WatchListener*> listeners);
  Watcher(const Watcher&) = delete;
  Watcher& operator=(const Watcher&) = delete;

  // Judges the windows that end before it. Packets are numbered in rising order. A time that goes back stands
  // still.
  void add(KeptPacket packet);
  // No packet is to come from before this time.
  void advance(Duration at);
  // Judges what is left.
  void finish();

  // What the capture's clock read at the start, in case no packet comes.
  void set_clock(CaptureTime start) { history_.set_clock(start); }
  // Either holds from the next window on.
  void use_sdp(std::vector<SdpInput> sdp) {
    settings_.sdp = std::move(sdp);
    sdp_changed_at_ = now_;
  }
  // These streams are no longer captured from `at` on, so their end is no fault.
  void leave(const std::set<Endpoint>& destinations, Duration at) {
    troubles_.note_left(destinations, at);
    alarms_.stop_awaiting(destinations);
  }
  void note(const RecordingFault& fault) { faults_.push_back(fault); }
  OwnTroubles& troubles() { return troubles_; }

  Duration now() const { return now_; }
  // With the SDP in use. Its profile lacks the expectations that reach beyond a window.
  const Settings& settings() const { return settings_; }
  const PacketHistory& history() const { return history_; }
  const Announcements& announcements() const { return announcements_; }
  const Alarms& alarms() const { return alarms_; }
  // The worst that any alarm so far has come to.
  Verdict verdict() const { return verdict_; }

 private:
  void judge(Duration end, bool is_last);
  Result result_of(const WatchWindow& window);

  Settings settings_;
  std::vector<WatchListener*> listeners_;
  Silences silences_{settings_};
  Thinner thinner_{settings_};
  PacketHistory history_;
  Announcements announcements_;
  OwnTroubles troubles_;
  Alarms alarms_;
  std::vector<RecordingFault> faults_;
  Datagram datagram_;
  Duration now_{};
  Duration sdp_changed_at_{};
  Duration next_end_ = kFirstWindow;
  Duration history_length_ = kWindowLength;
  PacketNumber settled_ = 0;
  Verdict verdict_ = Verdict::pass;
};

// Whether a window that ends then needs PacketHistory::end_marker() to show that.
bool ends_in_silence(const PacketHistory& history, Duration end);

}  // namespace ancscope
