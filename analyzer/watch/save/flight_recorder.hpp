// `watch --save`: gathers the packets around each alarm, and has them saved.
#pragma once

#include <list>

#include "analyzer/watch/save/save_queue.hpp"
#include "analyzer/watch/watcher.hpp"

namespace ancscope {

class FlightRecorder final : public WatchListener {
 public:
  // The settings are the user's own, with the whole profile. Throws InputError.
  FlightRecorder(const Arguments& arguments, const Settings& settings);
  FlightRecorder(const FlightRecorder&) = delete;
  FlightRecorder& operator=(const FlightRecorder&) = delete;
  // Saves what it has, if the watching ended with an error.
  ~FlightRecorder() override;

  void alarm(const AlarmEvent& event) override;
  void judged(const JudgedWindow& window, Watcher& watcher) override;
  Duration history_needed() const override { return look_back_ - kWindowStep; }

 private:
  // A file can always wait for the disk. A pipe may be live, so it waits only to lose nothing.
  enum class Input : std::uint8_t { files, pipe, interfaces };

  struct Gathering {
    Clip clip;
    // It has the packets from before this.
    Duration reached{};
  };

  void begin_clip(const JudgedWindow& window, const Watcher& watcher);
  static void gather(const JudgedWindow& window, const Watcher& watcher, Gathering& gathering);
  void hand_over(Clip clip, OwnTroubles& troubles);
  void report(const SaveOutcome& outcome, OwnTroubles& troubles) const;

  Input input_;
  // The furthest that a clip begins before its alarm is raised.
  Duration look_back_;
  ClipSaver saver_;
  SaveQueue queue_{saver_};
  // By the window that is being judged.
  std::vector<AlarmEvent> raised_;
  std::list<Gathering> gatherings_;
  Duration next_retry_{};
};

}  // namespace ancscope
