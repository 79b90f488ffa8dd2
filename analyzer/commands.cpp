#include "analyzer/commands.hpp"

#include "analyzer/capture/chosen_recording.hpp"
#include "analyzer/report_files.hpp"
#include "core/text.hpp"
#include "platform/signals.hpp"
#include "reports/report.hpp"
#include "reports/rule_list.hpp"
#include "rules/inputs.hpp"
#include "synth/variation.hpp"

namespace ancscope {
namespace {

// `sdp` has two forms, and each takes the options of the other. Scripts may pass them, so this is no error.
void warn_of_idle_options(const Arguments& arguments) {
  const auto warn_of = [&](std::initializer_list<const char*> options, std::string_view why) {
    for (const char* option : options) {
      if (arguments.given.contains(option)) warn(fmt::format("{} is ignored: {}.", option, why));
    }
  };
  if (arguments.captures.empty()) {
    warn_of({"--video-format", "--video", "--model", "--frame-delay"},
            "it does not apply to SDP files, only to the capture of 'sdp --from' or 'check'");
  } else {
    warn_of({"--profile", "--ignore", "--fail-on"},
            "it does not apply to 'sdp --from', which writes SDP and gives no verdict");
  }
}

std::vector<std::string> commands_to_show(const RuleInfo& rule) {
  if (std::ranges::count(synth::faults(), rule.id, &synth::Variation::id) == 0) return {};
  return {fmt::format("ancscope generate --fault {} --out fault.pcap --sdp-out fault.sdp", rule.id),
          "ancscope check fault.pcap --sdp fault.sdp --details"};
}

}  // namespace

void warn(const std::string& message) { write_to(stderr, "ancscope: " + printable(message) + "\n"); }

int report_shortfalls(const Shortfalls& shortfalls) {
  for (const std::string& description : shortfalls.descriptions) warn(description);
  return exit_code(shortfalls.unread ? Verdict::incomplete : Verdict::pass);
}

int no_stream_found(const Arguments& arguments) {
  warn(fmt::format("{}: no ST 2110-40 or ST 2110-41 stream{} was found",
                   display_name(arguments.captures.front()),
                   arguments.streams.empty() ? "" : " to " + join(arguments.streams, " or ")));
  return exit_code(Verdict::incomplete);
}

Settings make_settings(const Arguments& arguments) {
  Settings settings;
  settings.clock = choose(
      "--clock", arguments.clock,
      {ClockMode::automatic, ClockMode::measured, ClockMode::tai, ClockMode::utc, ClockMode::unlocked});
  settings.time_source = choose("--time-source", arguments.time_source,
                                {TimeSource::capture, TimeSource::arista, TimeSource::metamako,
                                 TimeSource::exablaze, TimeSource::erspan});
  settings.teletext_region = choose("--teletext-region", arguments.teletext_region, kTeletextRegions);
  settings.charset = choose("--charset", arguments.charset, kCharsets);
  settings.fail_on = choose("--fail-on", arguments.fail_on, {Severity::error, Severity::warning});
  if (!arguments.model.empty())
    settings.model = choose("--model", arguments.model, {Model::ctm, Model::lltm});
  if (!arguments.clock_offset.empty()) {
    settings.clock_offset = parse_clock_offset(arguments.clock_offset);
    if (settings.clock == ClockMode::unlocked || settings.clock == ClockMode::measured)
      throw InputError(fmt::format("--clock-offset has no meaning with --clock {}", to_text(settings.clock)));
  }
  if (!arguments.video_format.empty()) settings.video_format = &parse_video_format(arguments.video_format);
  for (const std::string& text : arguments.videos) settings.videos.push_back(parse_video_choice(text));
  if (!arguments.frame_delay.empty()) settings.frame_delay = parse_frame_delay(arguments.frame_delay);
  for (const std::string& type : arguments.annex_a) settings.segmented_types.push_back(parse_item_type(type));
  settings.time_zone = load_time_zone(arguments.time_zone);
  if (arguments.from) settings.part.from = parse_given_time("--from", *arguments.from);
  if (arguments.to) settings.part.to = parse_given_time("--to", *arguments.to);
  // A part that needs no clock can be refused before a long capture is read.
  if (!settings.part.needs_time_of_day()) settings.part.place({}, settings.time_zone);
  settings.use(load_profile(arguments.profile));
  settings.plots = !arguments.html.empty();
  settings.payload_thread = has_room_for_thread();
  for (const std::string& pattern : arguments.ignore) {
    const auto rules = find_rules(pattern);
    if (rules.empty()) throw InputError("--ignore", unknown_rule(pattern));
    settings.ignored.insert(settings.ignored.end(), rules.begin(), rules.end());
  }
  for (const std::string& path : arguments.sdp)
    std::ranges::move(load_sdp(path), std::back_inserter(settings.sdp));
  return settings;
}

std::vector<std::string> inputs_of(const Arguments& arguments, const Settings& settings) {
  std::vector<std::string> inputs = arguments.captures;
  for (const SdpInput& input : settings.sdp) inputs.push_back(input.document.name);
  inputs.push_back(arguments.profile);
  return inputs;
}

int run_check(const Arguments& arguments) {
  const Settings settings = make_settings(arguments);
  ReportFiles reports(arguments, settings);
  int code = 0;
  check_captures(arguments, settings, is_terminal(stderr),
                 [&](const Report& report) { code = reports.write(report); });
  return code;
}

int run_sdp(const Arguments& arguments) {
  if (arguments.sdp.empty() == arguments.captures.empty())
    throw InputError("sdp needs either SDP files or --from CAPTURE");
  const Settings settings = make_settings(arguments);
  warn_of_idle_options(arguments);
  if (arguments.captures.empty())
    return ReportFiles(arguments, settings).write(report_of(judge_sdp(settings), settings, arguments));
  Engine engine(settings);
  const int code = report_shortfalls(
      ChosenRecording(arguments.captures, settings, {.progress = is_terminal(stderr)}).feed(engine));
  const Result result = engine.finish();
  if (result.streams.empty()) return no_stream_found(arguments);
  write_output("-", describe_as_sdp(result));
  return code;
}

int run_rules(const Arguments& arguments) {
  const std::vector<Rule> rules = find_rules(arguments.rule.empty() ? "*" : arguments.rule);
  if (rules.empty()) throw InputError(unknown_rule(arguments.rule));
  if (!arguments.json.empty()) write_output(arguments.json, rules_as_json(rules, commands_to_show));
  if (arguments.json == "-") return 0;
  write_output("-", arguments.markdown       ? rules_as_markdown(rules)
                    : arguments.rule.empty() ? rules_as_list(rules)
                                             : rules_explained(rules, commands_to_show));
  return 0;
}

}  // namespace ancscope
