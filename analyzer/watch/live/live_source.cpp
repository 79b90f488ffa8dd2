#include "analyzer/watch/live/live_source.hpp"

#include <csignal>

#include "analyzer/output.hpp"
#include "analyzer/watch/live/live_capture.hpp"
#include "analyzer/watch/live/sdp_shelf.hpp"
#include "platform/signals.hpp"

namespace ancscope {
namespace {

constexpr Duration kLiveRound = 50ms, kSdpPoll = 2s;

// SIGHUP is held and asked for, since each temporary file puts its own handler on it.
class Hangups {
 public:
  Hangups() {
    sigemptyset(&signals_);
    sigaddset(&signals_, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
  }

  bool take() const {
    const timespec no_time{};
    return sigtimedwait(&signals_, nullptr, &no_time) == SIGHUP;
  }

 private:
  sigset_t signals_{};
};

// A folder may get its streams later.
std::vector<Wanted> flows_to_watch(const Arguments& arguments, const std::vector<SdpInput>& sdp,
                                   bool may_be_none) {
  const std::size_t interfaces = arguments.interfaces.size();
  return may_be_none
             ? plan_flows(sdp, arguments.groups, interfaces, arguments.video_headers).flows
             : plan_recording(sdp, arguments.groups, interfaces, arguments.video_headers, "watch").flows;
}

}  // namespace

Settings make_live_settings(const Arguments& arguments) {
  Arguments without_sdp = arguments;
  without_sdp.sdp.clear();
  Settings settings = make_settings(without_sdp);
  std::vector<Expectation>& expected = settings.profile.expectations;
  for (const Wanted& group : plan_flows({}, arguments.groups, 0, false).flows) {
    if (std::ranges::count(expected, group.destination, &Expectation::stream) == 0)
      expected.push_back({group.destination});
  }
  return settings;
}

void watch_interfaces(const Arguments& arguments, Watcher& watcher) {
  const Duration duration = parse_capture_duration(arguments.duration);
  const Hangups hangups;
  SdpShelf shelf(arguments.sdp, watcher.troubles());
  watcher.use_sdp(shelf.sdp());
  refuse_overwriting({arguments.watch.log}, inputs_of(arguments, watcher.settings()));
  LiveCapture capture(arguments, flows_to_watch(arguments, watcher.settings().sdp, shelf.has_folder()),
                      watcher);
  stop_reading_on_termination();
  std::signal(SIGPIPE, SIG_IGN);
  announce_capture("Watching", capture.ports(), arguments.duration);

  Duration next_poll = kSdpPoll;
  while (capture.elapsed() < duration && !reading_was_interrupted()) {
    capture.run(std::min(capture.elapsed() + kLiveRound, duration));
    const bool is_asked = hangups.take();
    if (!is_asked && capture.elapsed() < next_poll) continue;
    next_poll = capture.elapsed() + kSdpPoll;
    if (!shelf.refresh(is_asked)) continue;
    watcher.use_sdp(shelf.sdp());
    capture.change_to(flows_to_watch(arguments, watcher.settings().sdp, true));
  }
  capture.finish();
}

}  // namespace ancscope
