#include "analyzer/record/record.hpp"

#include <csignal>

#include "analyzer/capture/stored_sdp.hpp"
#include "analyzer/output.hpp"
#include "analyzer/record/arrivals.hpp"
#include "analyzer/record/fitness.hpp"
#include "analyzer/record/memberships.hpp"
#include "analyzer/record/recorder.hpp"
#include "analyzer/record/reverse_path.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

Duration parse_duration(const std::string& text) {
  if (text.empty()) return kLatestTime;
  const auto duration = parse_seconds(text);
  if (!duration || *duration <= 0s)
    throw InputError(fmt::format("--duration is '{}', but must be seconds, such as 15 or 2.5", text));
  return *duration;
}

Stamper parse_stamper(const std::string& text) {
  for (const Stamper stamper : {Stamper::hardware, Stamper::software}) {
    if (equal_ignoring_case(text, to_text(stamper))) return stamper;
  }
  if (equal_ignoring_case(text, "auto")) return Stamper::unknown;
  throw InputError(fmt::format("--timestamps is '{}', but must be one of auto, hardware, software", text));
}

std::vector<CapturePort> open_ports(const Arguments& arguments, const RecordingPlan& plan,
                                    const CardAccess& access) {
  const Stamper stamper = parse_stamper(arguments.timestamps);
  std::vector<CapturePort> ports;
  for (const std::string& name : arguments.interfaces) {
    if (std::ranges::count(arguments.interfaces, name) > 1) throw InputError(name, "it is given twice");
    ports.emplace_back(name, stamper, plan.flows, access);
  }
  return ports;
}

Memberships join_groups(const std::string& interface, std::size_t index, const RecordingPlan& plan) {
  Memberships memberships(interface);
  // A host may have no IPv6. If PTP does not come, the user hears of it anyway.
  for (const IpAddress& group : signalling_groups()) memberships.join(group);
  for (const Wanted& flow : plan.flows) {
    const IpAddress& group = flow.destination.address;
    if (!flow.is_joined_on(index) || !group.is_multicast()) continue;
    int error = flow.sources.empty() ? memberships.join(group) : 0;
    for (const IpAddress& source : flow.sources) error = std::max(error, memberships.join(group, source));
    if (error != 0)
      warn(fmt::format("{}: {} cannot be joined, so it comes only if it is mirrored: {}", interface,
                       to_text(group), std::strerror(error)));
  }
  return memberships;
}

std::vector<std::string> comments_of(const RecordingPlan& plan) {
  std::vector<std::string> comments;
  for (const std::string& name : store_sdp(plan.sdp, comments))
    warn(name + ": there is no room for it in the capture, so give it to 'check' too");
  return comments;
}

void warn_of_risks(const CapturePort& port) {
  for (const std::string& warning : port.warnings()) warn(warning);
  const ReversePath path = reverse_path_of(port.name());
  if (path.may_drop_queries())
    warn(fmt::format("{}: multicast may stop after about four minutes. {}", port.name(), lapse_advice(path)));
}

void announce(const std::vector<CapturePort>& ports, const std::string& duration) {
  std::string text =
      duration.empty() ? "Recording until Ctrl-C.\n" : fmt::format("Recording for {} s.\n", duration);
  for (const CapturePort& port : ports) {
    text += printable(port.stamper() == Stamper::hardware ? port.name() + " has hardware timestamps."
                                                          : fmt::format("{} has software timestamps: {}.",
                                                                        port.name(), port.why_software())) +
            "\n";
  }
  std::fputs(text.c_str(), stderr);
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
  const Duration duration = parse_duration(arguments.duration);
  const Settings settings = make_settings(arguments);
  const RecordingPlan plan =
      plan_recording(settings.sdp, arguments.groups, arguments.interfaces.size(), arguments.video_headers);
  refuse_overwriting({arguments.out}, inputs_of(arguments, settings));
  refuse_terminal(arguments.out);
  GrowingFile::refuse_replacing(arguments.out, arguments.force);
  std::vector<CapturePort> ports = open_ports(arguments, plan, access);
  GrowingFile file(arguments.out, arguments.force);
  stop_reading_on_termination();
  std::signal(SIGPIPE, SIG_IGN);

  PacketSelector selector(plan.flows, ports.size());
  Recorder recorder(ports, selector, file, comments_of(plan), settings);
  std::vector<Memberships> memberships;
  for (std::size_t i = 0; i < ports.size(); ++i) memberships.push_back(join_groups(ports[i].name(), i, plan));
  announce(ports, arguments.duration);
  for (const CapturePort& port : ports) warn_of_risks(port);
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
