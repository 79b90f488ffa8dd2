#include "analyzer/record/record.hpp"

#include <csignal>

#include "analyzer/capture/stored_sdp.hpp"
#include "analyzer/output.hpp"
#include "analyzer/record/arrivals.hpp"
#include "analyzer/record/capture_setup.hpp"
#include "analyzer/record/fitness.hpp"
#include "analyzer/record/recorder.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

std::vector<std::string> comments_of(const RecordingPlan& plan) {
  std::vector<std::string> comments;
  for (const std::string& name : store_sdp(plan.sdp, comments))
    warn(name + ": there is no room for it in the capture, so give it to 'check' too");
  return comments;
}

// Returns how long it went on.
Duration take_capture(const std::vector<CapturePort>& ports, Recorder& recorder, ArrivalReport& arrivals,
                      Duration duration) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  Duration elapsed{};
  try {
    while (elapsed < duration && !reading_was_interrupted()) {
      recorder.run(start + std::min<Duration>(elapsed + 50ms, duration));
      for (const CapturePort& port : ports) port.require_wanted_stamper();
      elapsed = Clock::now() - start;
      arrivals.update(elapsed);
    }
    recorder.run(Clock::now() + 2 * kHandover);
  } catch (const UnwritableCapture&) {
    throw;
  } catch (const InputError&) {
    recorder.finish();
    throw;
  }
  recorder.finish();
  for (const CapturePort& port : ports) port.require_wanted_stamper();
  arrivals.follow_stampers();
  return elapsed;
}

}  // namespace

int run_record(const Arguments& arguments) { return run_record(arguments, {}); }

int run_record(const Arguments& arguments, const CardAccess& access) {
  if (arguments.interfaces.empty() || arguments.out.empty())
    throw InputError("record needs --interface and --out. See 'ancscope record --help'");
  const Duration duration = parse_capture_duration(arguments.duration);
  const Settings settings = make_settings(arguments);
  const RecordingPlan plan =
      plan_recording(settings.sdp, arguments.groups, arguments.interfaces.size(), arguments.video_headers);
  refuse_overwriting({arguments.out}, inputs_of(arguments, settings));
  refuse_terminal(arguments.out);
  GrowingFile::refuse_replacing(arguments.out, arguments.force);
  std::vector<CapturePort> ports = open_ports(arguments, plan.flows, access);
  GrowingFile file(arguments.out, arguments.force);
  stop_reading_on_termination();
  std::signal(SIGPIPE, SIG_IGN);

  PacketSelector selector(plan.flows, ports.size());
  Recorder recorder(ports, selector, file, comments_of(plan), settings);
  std::vector<Memberships> memberships;
  for (std::size_t i = 0; i < ports.size(); ++i)
    memberships.push_back(join_groups(ports[i].name(), i, plan.flows));
  announce_capture("Recording", ports, arguments.duration);
  ArrivalReport arrivals(selector, ports, is_terminal(stderr));
  const Duration elapsed = take_capture(ports, recorder, arrivals, duration);
  memberships.clear();
  arrivals.erase();

  const std::vector<std::string> missing = arrivals.never_came();
  for (const std::string& message : missing) warn(message);
  const std::string fitness = !missing.empty() ? unfit_text("a stream never came")
                              : !arrivals.lost_ptp().empty()
                                  ? unfit_text("PTP stopped on " + arrivals.lost_ptp())
                                  : recorder.fitness();
  const std::string summary =
      fmt::format("{}: {} in {:.1f} s, {}\n{}\n{}\n", printable(file.name()),
                  counted(recorder.packets(), "packet"), nanoseconds_in(elapsed) / 1e9,
                  size_text(file.size()), join(arrivals.counts(), "\n"), join(wrap(fitness, 110), "\n"));
  std::fputs(summary.c_str(), arguments.out == "-" ? stderr : stdout);
  return exit_code(missing.empty() ? Verdict::pass : Verdict::incomplete);
}

}  // namespace ancscope
