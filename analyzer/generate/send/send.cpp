#include "analyzer/generate/send/send.hpp"

#include <csignal>

#include "analyzer/generate/capture_writer.hpp"
#include "analyzer/generate/send/send_log.hpp"
#include "analyzer/output.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

// From reading the clock to the first frame, which is time enough to make the first packets.
constexpr Duration kSendingLead = 100ms;

int parse_ttl(const Arguments& arguments) {
  if (!arguments.given.contains("--ttl")) return 1;
  const std::int64_t ttl = parse_decimal(arguments.generate.ttl, 255).value_or(0);
  if (ttl == 0)
    throw InputError(fmt::format("--ttl is '{}', but must be from 1 to 255", arguments.generate.ttl));
  return static_cast<int>(ttl);
}

// The value of a=ts-refclk (ST 2110-10 8.2). Only the user can know that this host follows a grandmaster. The
// legs have one clock, so the first interface names it for both.
std::string reference_clock_of(const Arguments& arguments, const SendingInterface& first) {
  if (!arguments.given.contains("--grandmaster"))
    return first.mac ? "localmac=" + eui_text(*first.mac, 6) : "local";
  const std::string& given = arguments.generate.grandmaster;
  if (equal_ignoring_case(given, "traceable")) return "ptp=IEEE1588-2008:traceable";
  const auto [name, number] = cut(given, ':');
  // linuxptp writes an identity as 00005e.fffe.005301.
  std::string digits(name);
  std::erase_if(digits, [](char c) { return c == '-' || c == '.'; });
  for (std::size_t at = 2; at < digits.size(); at += 3) digits.insert(at, "-");
  const auto identity = parse_eui(digits, 8);
  const auto domain = parse_decimal(number, 127);
  if (!identity || !domain)
    throw InputError(
        fmt::format("--grandmaster is '{}', but must be traceable, or an identity and a domain such as "
                    "00-00-5E-FF-FE-00-53-01:127",
                    given));
  return fmt::format("ptp=IEEE1588-2008:{}:{}", eui_text(*identity, 8), *domain);
}

LegInterfaces find_leg_interfaces(const std::vector<std::string>& names) {
  if (names.empty())
    throw InputError(
        "--send needs --interface. It never chooses one, so that a test signal cannot reach air by accident");
  if (names.size() > 2)
    throw InputError(fmt::format("--interface is given {}, but there are at most two legs",
                                 counted(names.size(), "time")));
  LegInterfaces interfaces;
  for (const std::string& name : names) interfaces.push_back(find_sending_interface(name));
  return interfaces;
}

[[noreturn]] void refuse_variation(const synth::Variation& variation) {
  throw InputError(
      fmt::format("{} cannot be sent, since it needs more control of the packets or their times than a UDP "
                  "socket gives. Write "
                  "it to a capture with --out instead",
                  variation.id));
}

synth::Recipe live_recipe(const Arguments& arguments, synth::Recipe recipe, const LegInterfaces& interfaces,
                          const HostClock& clock) {
  recipe.start = clock.now() + kSendingLead.count();
  recipe.place = synth::WindowPlace::middle;
  recipe.ptp.reset();
  recipe.ttl = parse_ttl(arguments);
  recipe.reference_clock = reference_clock_of(arguments, interfaces.front());
  take_sources_from(interfaces, recipe);
  return recipe;
}

void write_live_sdp(const Arguments& arguments, synth::Generator& generator) {
  const std::string& path = arguments.generate.sdp_out;
  refuse_overwriting(sdp_paths(generator.recipe(), path), files_read_by(arguments));
  write_generated(generator, "", path);
}

void announce_sending(const Arguments& arguments, const GenerateRequest& request, const synth::Recipe& recipe,
                      const Routing& routing, const HostClock& clock) {
  std::string text =
      fmt::format("Sending a test signal in {} {}, with a TTL of {}:\n", recipe.raster->name,
                  recipe.duration == synth::Recipe::kEndless ? "until Ctrl-C"
                                                             : "for " + printable(arguments.duration) + " s",
                  parse_ttl(arguments));
  for (const Routing::Route& route : routing.routes())
    text += fmt::format("  ST 2110-{} from {} to {} on {}\n", route.is_anc ? 40 : 41,
                        to_text(route.flow.source.address), to_text(route.flow.destination),
                        printable(route.interface.name));
  if (request.variation != nullptr)
    text +=
        join(wrap(fmt::format("{}: {}", request.variation->id, request.variation->holds), 110), "\n") + "\n";
  text += fmt::format("PTP time is taken from {}. No PTP is sent.\n", clock.description());
  if (!arguments.generate.sdp_out.empty() && !arguments.given.contains("--grandmaster"))
    text +=
        "The SDP says that this clock does not follow PTP. If it does, add --grandmaster, so that timing can "
        "be checked.\n";
  std::fputs(text.c_str(), stderr);
}

int play_and_report(synth::Generator& generator, Routing& routing, SendLog& log, const HostClock& clock,
                    std::FILE* report) {
  const PlayHooks hooks{.next = [&]() -> std::optional<Departure> {
                          const std::optional<synth::Packet> packet = generator.next();
                          return packet ? std::optional(routing.departure_of(*packet)) : std::nullopt;
                        },
                        .notice = [&](const Mishap& mishap) { log.notice(mishap); },
                        .goes_on =
                            [&] {
                              log.look_at_links();
                              return !log.lost_an_interface() && !reading_was_interrupted();
                            }};
  const auto start = std::chrono::steady_clock::now();
  const PlayTally tally = play_in_real_time(clock, *generator.recipe().raster, hooks);
  std::fputs(log.report(tally, std::chrono::steady_clock::now() - start).c_str(), report);
  if (log.lost_an_interface()) return kExitUnusable;
  return exit_code(log.all_was_well(tally) ? Verdict::pass : Verdict::incomplete);
}

}  // namespace

int send_generated(const Arguments& arguments, const GenerateRequest& request) {
  if (request.variation != nullptr && request.variation->needs_capture) refuse_variation(*request.variation);
  const HostClock clock(arguments.given.contains("--clock") ? arguments.generate.clock : "auto");
  const LegInterfaces interfaces = find_leg_interfaces(arguments.interfaces);
  const synth::Recipe recipe = live_recipe(arguments, request.recipe, interfaces, clock);
  synth::Generator generator(recipe, request.variation, request.throughout);
  // Generated PTP could take over a plant's clock.
  if (request.variation != nullptr && generator.recipe().ptp) refuse_variation(*request.variation);
  Routing routing(interfaces, recipe, generator.recipe(), recipe.ttl);
  write_live_sdp(arguments, generator);
  std::ranges::for_each(generator.remarks(), warn);
  stop_reading_on_termination();
  std::signal(SIGPIPE, SIG_IGN);
  announce_sending(arguments, request, generator.recipe(), routing, clock);
  SendLog log(interfaces);
  return play_and_report(generator, routing, log, clock, arguments.generate.sdp_out == "-" ? stderr : stdout);
}

}  // namespace ancscope
