#include "analyzer/generate/send/player.hpp"

#include <sched.h>
#include <sys/prctl.h>

#include "analyzer/generate/send/lockless_queue.hpp"
#include "platform/signals.hpp"

namespace ancscope {
namespace {

// Packets are made this far ahead of the one that is next, or until there are so many.
constexpr Duration kMadeAhead = 2s;
constexpr std::size_t kMostDepartures = 8192;
constexpr std::size_t kMostMishaps = 256;
// Neither thread sleeps longer before it looks at the clock, and at whether it should end.
constexpr Duration kLongestNap = 20ms;
constexpr Duration kNapWhenStarved = 1ms;

// Returns whether it got real-time priority. The lowest is enough, and stays below the kernel's own threads.
bool ask_for_punctuality() {
  prctl(PR_SET_TIMERSLACK, 1UL);
  const sched_param lowest{sched_get_priority_min(SCHED_FIFO)};
  return sched_setscheduler(0, SCHED_FIFO, &lowest) == 0;
}

// All that the two threads share.
struct PlayQueues {
  LocklessQueue<Departure> departures{kMostDepartures};
  LocklessQueue<Mishap> mishaps{kMostMishaps};
  // The time of the packet that is next, or of the last if none is waiting.
  std::atomic<std::int64_t> position = 0;
  std::atomic<bool> all_made = false;
  std::atomic<bool> ended = false;
};

class SendingThread {
 public:
  SendingThread(const HostClock& clock, const synth::RasterSpec& raster, PlayQueues& queues, PlayTally& tally)
      : clock_(clock),
        schedule_(raster),
        queues_(queues),
        tally_(tally),
        thread_(start_thread([this] { run(); })) {}
  SendingThread(const SendingThread&) = delete;
  SendingThread& operator=(const SendingThread&) = delete;
  ~SendingThread() {
    queues_.ended = true;
    thread_.join();
  }

 private:
  void run() {
    tally_.real_time_priority = ask_for_punctuality();
    while (!queues_.ended) {
      const bool all_made = queues_.all_made;
      if (Departure* next = queues_.departures.front()) {
        send_or_wait(*next);
      } else if (all_made) {
        queues_.ended = true;
      } else {
        std::this_thread::sleep_for(kNapWhenStarved);
      }
    }
  }

  void send_or_wait(Departure& next) {
    queues_.position = next.time;
    const ClockReading reading = clock_.read();
    const SendSchedule::Upset upset = schedule_.follow(reading, next.time);
    if (upset.step != 0ns) note({Mishap::Kind::clock_step, upset.step, next.outlet}, tally_.clock_steps);
    if (upset.held_up != 0ns) note({Mishap::Kind::held_up, upset.held_up, next.outlet}, tally_.hold_ups);
    if (const Duration wait{schedule_.due(next.time) - reading.time}; wait > 0ns) {
      std::this_thread::sleep_for(std::min(wait, kLongestNap));
      return;
    }
    send(next);
    queues_.departures.pop();
  }

  void send(Departure& next) {
    if (next.is_rtp) schedule_.restamp(next.payload);
    if (const int error = next.outlet->send(next.payload); error != 0) {
      note({Mishap::Kind::not_sent, {}, next.outlet, error}, tally_.not_sent);
      return;
    }
    const Duration late{clock_.now() - schedule_.due(next.time)};
    tally_.lateness.add(late);
    if (next.slack && late > *next.slack)
      note({Mishap::Kind::left_window, late, next.outlet}, tally_.left_window);
  }

  void note(const Mishap& mishap, std::uint64_t& count) {
    ++count;
    queues_.mishaps.put(mishap);
  }

  const HostClock& clock_;
  SendSchedule schedule_;
  PlayQueues& queues_;
  PlayTally& tally_;
  std::thread thread_;
};

// `newest` is the time of the last packet that was made.
void make_ahead(const PlayHooks& hooks, PlayQueues& queues, std::optional<std::int64_t>& newest) {
  const auto wanted = [&] { return !newest || Duration{*newest - queues.position} < kMadeAhead; };
  for (std::size_t made = 0;
       made < kMostDepartures && !queues.all_made && !queues.departures.full() && wanted(); ++made) {
    std::optional<Departure> next = hooks.next();
    if (!next) {
      queues.all_made = true;
      return;
    }
    if (!newest) queues.position = next->time;
    newest = next->time;
    queues.departures.put(std::move(*next));
  }
}

void pass_on_mishaps(const PlayHooks& hooks, PlayQueues& queues) {
  for (; const Mishap* mishap = queues.mishaps.front(); queues.mishaps.pop()) hooks.notice(*mishap);
}

}  // namespace

PlayTally play_in_real_time(const HostClock& clock, const synth::RasterSpec& raster, const PlayHooks& hooks) {
  PlayQueues queues;
  PlayTally tally;
  std::optional<std::int64_t> newest;
  make_ahead(hooks, queues, newest);
  for (const SendingThread thread(clock, raster, queues, tally); !queues.ended && hooks.goes_on();) {
    make_ahead(hooks, queues, newest);
    pass_on_mishaps(hooks, queues);
    std::this_thread::sleep_for(kLongestNap);
  }
  pass_on_mishaps(hooks, queues);
  return tally;
}

}  // namespace ancscope
