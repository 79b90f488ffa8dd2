#include "analyzer/watch/recorded_source.hpp"

#include <condition_variable>
#include <mutex>

#include "analyzer/capture/chosen_recording.hpp"
#include "analyzer/capture/stored_sdp.hpp"
#include "analyzer/watch/capture_clock.hpp"
#include "platform/signals.hpp"

namespace ancscope {
namespace {

using PipeClock = std::chrono::steady_clock;

// A pipe is live if its packets are stamped within this of the time of day. That allows for TAI.
constexpr Duration kLiveWithin = 60s;
// A program that writes a live capture may hold packets back for this long.
constexpr Duration kPipeBuffering = 1s;

class WatchFeed final : public RecordingSink {
 public:
  WatchFeed(Watcher& watcher, bool is_piped)
      : watcher_(watcher), clock_(watcher), takes_sdp_(watcher.settings().sdp.empty()) {
    if (is_piped) ticker_ = start_thread([this] { tick(); });
  }
  WatchFeed(const WatchFeed&) = delete;
  WatchFeed& operator=(const WatchFeed&) = delete;
  ~WatchFeed() override { stop_ticker(); }

  void take(const CapturedFrame& frame, const FileFormat& file) override {
    const std::scoped_lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    // The count begins again with each file.
    std::uint64_t& known = dropped_[frame.recorder];
    const std::uint64_t dropped =
        file.dropped() - std::min(std::exchange(known, file.dropped()), file.dropped());
    clock_.add({frame, {}, dropped});
    last_time_ = frame.time;
    ++packets_;
  }

  void note(const RecordingFault& fault) override {
    const std::scoped_lock lock(mutex_);
    watcher_.note(fault);
  }

  void comment(const std::string& text, const std::string& file) override {
    const std::scoped_lock lock(mutex_);
    std::optional<SdpInput> stored = takes_sdp_ ? sdp_in_comment(text, file) : std::nullopt;
    if (!stored) return;
    std::vector<SdpInput> sdp = watcher_.settings().sdp;
    sdp.push_back(std::move(*stored));
    watcher_.use_sdp(std::move(sdp));
  }

  void finish() {
    stop_ticker();
    if (failure_) std::rethrow_exception(failure_);
    clock_.flush();
  }

 private:
  // A live pipe that falls silent brings no time, so then the host's clock takes over.
  void tick() {
    std::unique_lock lock(mutex_);
    std::uint64_t seen = 0;
    PipeClock::time_point since;
    std::optional<Duration> silent_from;
    while (!stopping_.wait_for(lock, kPipeBuffering / 4, [&] { return stops_; })) {
      if (std::exchange(seen, packets_) != packets_) {
        const Duration time_of_day = std::chrono::system_clock::now().time_since_epoch();
        since = PipeClock::now();
        silent_from = abs(last_time_.time_since_epoch() - time_of_day) <= kLiveWithin
                          ? std::optional(watcher_.now())
                          : std::nullopt;
      }
      try {
        if (silent_from) watcher_.advance(*silent_from + (PipeClock::now() - since) - kPipeBuffering);
      } catch (...) {
        failure_ = std::current_exception();
        return;
      }
    }
  }

  void stop_ticker() {
    if (!ticker_.joinable()) return;
    {
      const std::scoped_lock lock(mutex_);
      stops_ = true;
    }
    stopping_.notify_one();
    ticker_.join();
  }

  Watcher& watcher_;
  CaptureClock clock_;
  bool takes_sdp_;
  // By recorder.
  std::map<std::uint32_t, std::uint64_t> dropped_;
  // It guards all but the thread.
  std::mutex mutex_;
  std::condition_variable stopping_;
  bool stops_ = false;
  std::uint64_t packets_ = 0;
  CaptureTime last_time_;
  std::exception_ptr failure_;
  std::thread ticker_;
};

}  // namespace

void watch_recording(const Arguments& arguments, Watcher& watcher) {
  ChosenRecording recording(arguments.captures, watcher.settings(), {});
  WatchFeed feed(watcher, std::ranges::any_of(arguments.captures, is_pipe));
  recording.read(feed, stop_reading_on_interrupt);
  feed.finish();
}

}  // namespace ancscope
