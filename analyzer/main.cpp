#include <CLI/CLI.hpp>

#include "analyzer/commands.hpp"
#include "core/text.hpp"
#include "platform/console.hpp"
#include "platform/files.hpp"

namespace ancscope {
namespace {

// An option that may be repeated, each time with one value, so that it does not swallow the file names.
CLI::Option* repeatable(CLI::App& command, const char* name, std::vector<std::string>& values,
                        const char* type, const char* help) {
  return command.add_option(name, values, help)->type_name(type)->allow_extra_args(false);
}

void option(CLI::App& command, const char* name, auto& value, const char* type, const char* help) {
  command.add_option(name, value, help)
      ->type_name(type)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
}

constexpr const char* kCaptureHelp = "pcap, pcapng or ERF, also compressed or in a zip; - is standard input";

void add_input_options(CLI::App& command, Arguments& a, const char* files = "CAPTURE",
                       const char* help = kCaptureHelp) {
  command.add_option(files, a.captures, help)->type_name("")->required();
  repeatable(command, "--sdp", a.sdp, "FILE|DIR", "SDP of the streams; repeatable");
  option(command, "--from", a.from, "TIME",
         "Only from this time of day (21:14:05) or this many seconds in (+90)");
  option(command, "--to", a.to, "TIME", "Only up to this time, given in the same way");
  option(command, "--time-zone", a.time_zone, "ZONE",
         "Of times of day: UTC (the default), an offset (+02:00) or a name (Europe/Berlin)");
  option(command, "--time-source", a.time_source, "NAME",
         "Take arrival times from the frames: arista, metamako, exablaze or erspan");
  repeatable(command, "--annex-a", a.annex_a, "TYPE",
             "This Data Item Type (hex) uses ST 2110-41 Annex A; repeatable")
      ->delimiter(',');
  option(command, "--teletext-region", a.teletext_region, "NAME",
         "For teletext that names no character set: western (the default), polish, turkish, balkan, "
         "cyrillic, greek, arabic or hebrew");
  option(command, "--charset", a.charset, "NAME",
         "Of 16-bit CEA-708 text: auto (by the language of the service), unicode or euc-kr");
}

void add_filter_options(CLI::App& command, Arguments& a) {
  repeatable(command, "--stream", a.streams, "ADDRESS[:PORT]",
             "Only the stream to this destination; repeatable");
  const std::string help = fmt::format(
      "Only this DID/SDID (61/01), Data Item Type (0x100), channel (cc1) or name ({}); repeatable",
      join(content_type_names(), ", "));
  repeatable(command, "--type", a.types, "TYPE", help.c_str())->delimiter(',');
}

void add_timing_options(CLI::App& command, Arguments& a) {
  option(command, "--video-format", a.video_format, "NAME",
         "Such as 1080i59.94, 1080psf25, 720p50 or 2160p50");
  repeatable(command, "--video", a.videos, "[ANC=]VIDEO",
             "The destination of the video of an ANC stream; repeatable")
      ->delimiter(',');
  option(command, "--model", a.model, "ctm|lltm", "Override the SDP's transmission model");
  option(command, "--frame-delay", a.frame_delay, "K",
         "The sender runs K whole frames behind its timestamps");
}

void add_profile_options(CLI::App& command, Arguments& a) {
  option(command, "--profile", a.profile, "NAME|FILE", "default, strict, legacy, or your own JSON file");
  repeatable(command, "--ignore", a.ignore, "RULE",
             "Turn off a rule, or a family such as 'timing.*'; repeatable")
      ->delimiter(',');
}

void add_fail_on_option(CLI::App& command, Arguments& a) {
  option(command, "--fail-on", a.fail_on, "LEVEL", "error (the default) or warning");
}

void add_report_options(CLI::App& command, Arguments& a) {
  option(command, "--json", a.json, "FILE", "Write the JSON report; - is standard output");
  option(command, "--junit", a.junit, "FILE", "Write a JUnit XML report");
  option(command, "--html", a.html, "FILE", "Write an HTML report");
  add_profile_options(command, a);
}

void add_verdict_options(CLI::App& command, Arguments& a) {
  add_report_options(command, a);
  add_fail_on_option(command, a);
}

void add_clock_options(CLI::App& command, Arguments& a) {
  option(command, "--clock", a.clock, "BASE",
         "The capture's timestamps: auto, measured, tai, utc or unlocked");
  option(command, "--clock-offset", a.clock_offset, "SECONDS", "PTP time = capture time + this");
}

void add_check_options(CLI::App& command, Arguments& a) {
  add_input_options(command, a);
  add_clock_options(command, a);
  command.add_flag("--clauses", a.clauses,
                   "Print the result of each clause of the standards, for each stream");
  add_timing_options(command, a);
  add_verdict_options(command, a);
  command.add_flag("--details", a.details,
                   "Print every finding and measurement, in place of the short report");
}

void add_interface_options(CLI::App& command, Arguments& a, std::string_view verb) {
  repeatable(command, "--interface", a.interfaces, "NAME",
             "Capture here; for ST 2022-7, repeat it in the order of the legs");
  repeatable(command, "--group", a.groups, "ADDRESS[:PORT]",
             "Join and keep this destination; SOURCE@ before it names its sender; repeatable");
  option(command, "--duration", a.duration, "SECONDS",
         fmt::format("Without it, {} until Ctrl-C", verb).c_str());
  command.add_flag("--video-headers", a.video_headers, "Join the video of the SDP too, and keep its headers");
  option(command, "--timestamps", a.timestamps, "KIND", "auto (the default), hardware or software");
}

void add_watch_options(CLI::App& command, Arguments& a) {
  add_input_options(command, a, "CAPTURE", "In place of --interface: a capture, or - for standard input");
  command.get_option("CAPTURE")->required(false);
  add_interface_options(command, a, "watch");
  option(command, "--log", a.watch.log, "FILE",
         "Add a line of JSON to this for each event; - is standard output");
  option(command, "--save", a.watch.save, "DIR", "Keep a capture and an HTML report of each incident there");
  option(command, "--save-limit", a.watch.save_limit, "SIZE",
         "Past this, such as 500M, the oldest go; 1G is the default");
  option(command, "--listen", a.watch.listen, "[ADDRESS:]PORT",
         "Serve a status page and /metrics; on 127.0.0.1 unless an address is given");
  add_clock_options(command, a);
  add_timing_options(command, a);
  add_profile_options(command, a);
  add_fail_on_option(command, a);
}

void add_generate_options(CLI::App& command, Arguments& a) {
  Arguments::Generate& g = a.generate;
  option(command, "--out", a.out, "FILE",
         "The capture to write, as pcap or, by its name, pcapng; - is standard output");
  option(command, "--sdp-out", g.sdp_out, "FILE", "Write its SDP too");
  option(command, "--video-format", a.video_format, "NAME",
         "Such as 1080i50 or 2160p59.94; 1080i59.94 is the default");
  option(command, "--duration", a.duration, "SECONDS", "10 is the default; --send goes on until Ctrl-C");
  option(command, "--model", a.model, "ctm|lltm", "The transmission model; ctm is the default");
  option(command, "--kind", g.kind, "KIND", "st2110-40 (the default), st2110-41 or both");
  command.add_flag("--dup", g.dup, "Send each stream on two legs, by ST 2022-7");
  repeatable(command, "--destination", g.destinations, "ADDRESS[:PORT]",
             "In place of 233.252.0.40:5004; repeat it for each stream and leg");
  option(command, "--captions", g.captions, "FILE|none",
         "Carry this SRT file, in place of captions that count the seconds");
  option(command, "--timecode", g.timecode, "START|none", "10:00:00:00 is the default");
  option(command, "--afd", g.afd, "CODE|none", "8, the full frame, is the default");
  command.add_flag("--vpid", g.vpid, "Carry the payload identifier of ST 352");
  repeatable(command, "--trigger", g.triggers, "SECONDS[:LENGTH]",
             "Send an SCTE 104 trigger then, for a break of 30 s or that length; repeatable")
      ->delimiter(',');
  option(command, "--sadm", g.sadm, "FILE", "Carry this S-ADM file in an ST 2110-41 stream");
  command.add_flag("--no-ptp", g.no_ptp, "Leave the PTP out of the capture");
  CLI::Option* awkward =
      command.add_option("--awkward", g.awkward, "Make a stream that is legal, but hard on receivers")
          ->type_name("NAME");
  command.add_option("--fault", g.fault, "Break this rule, once")->type_name("RULE")->excludes(awkward);
  command.add_flag("--throughout", g.throughout, "Break it throughout")->needs("--fault");
  command.add_option("--at", g.at, "Break it at this time, in place of 4 s in")
      ->type_name("SECONDS")
      ->needs("--fault")
      ->excludes("--throughout");
  command.add_flag("--list", g.list, "List the faults and the awkward streams");
  option(command, "--json", a.json, "FILE", "With --list: write the faults as JSON; - is standard output");
  option(command, "--kit", g.kit, "DIR", "Write every awkward and faulty stream there, with an index page");
  command.add_flag("--force", a.force, "Let --kit replace files that exist");
  command.add_flag("--send", g.send, "Send in real time, in place of writing a capture");
  repeatable(command, "--interface", a.interfaces, "NAME",
             "Send from here; for --dup, repeat it in the order of the legs")
      ->needs("--send");
  command.add_option("--ttl", g.ttl, "How many routers the packets may pass, plus one; 1 is the default")
      ->type_name("N")
      ->needs("--send");
  command.add_option("--clock", g.clock, "What this host's clock is on: auto (the default), tai or utc")
      ->type_name("BASE")
      ->needs("--send");
  command
      .add_option("--grandmaster", g.grandmaster,
                  "For the SDP: the one that this host's clock follows, or traceable")
      ->type_name("ID:DOMAIN")
      ->needs("--send");
}

void expand(std::vector<std::string>& paths) {
  for (const std::string& pattern : std::exchange(paths, {}))
    std::ranges::move(expand_wildcards(pattern), std::back_inserter(paths));
}

constexpr const char* kExitCodes =
    "Exit codes: 0 pass, 1 fail, 2 wrong usage, unreadable input or a failed write, 3 incomplete.";

void add_commands(CLI::App& app, Arguments& a, int& code) {
  const auto add = [&](const char* name, const char* help, int (*run)(const Arguments&),
                       const std::string& examples) -> CLI::App& {
    CLI::App* command = app.add_subcommand(name, help)->footer("Examples:\n" + examples);
    return *command->callback([&a, &code, run, command] {
      for (const CLI::Option* given : command->parse_order()) a.given.insert(given->get_name());
      expand(a.captures);
      expand(a.sdp);
      code = run(a);
    });
  };
  CLI::App& check = add("check", "Judge every ST 2110-40 and -41 stream in a capture", run_check,
                        std::string("  ancscope check capture.pcap\n"
                                    "  ancscope check capture.pcap --sdp sender.sdp --json report.json\n"
                                    "  tcpdump -i eth1 -w - udp | ancscope check -\n\n") +
                            kExitCodes);
  add_check_options(check, a);

  CLI::App& compare =
      add("compare", "Say what a device or an update did to the streams", run_compare,
          "  ancscope compare input.pcap output.pcap --html comparison.html\n"
          "  ancscope compare both.pcap --pair 239.1.40.1=239.1.40.2 --max-delay 2\n"
          "  ancscope compare old-firmware.json new-firmware.json\n\n"
          "Exit codes: 0 nothing was lost, altered or made worse, 1 something was, 2 wrong usage, unreadable "
          "input or a failed write, 3 no streams could be paired, or a file or a delay could not be judged.");
  add_input_options(compare, a, "FILE",
                    "BEFORE and AFTER: each a capture, or a JSON report of check. One capture needs --pair");
  repeatable(compare, "--pair", a.pairs, "IN=OUT",
             "Compare only the streams to these two destinations; repeatable");
  option(compare, "--max-delay", a.max_delay, "FRAMES", "Fail if anything is delayed by more than this");
  add_clock_options(compare, a);
  add_timing_options(compare, a);
  add_report_options(compare, a);

  CLI::App& annotate =
      add("annotate", "Write a pcapng with the findings as comments, for any Wireshark", run_annotate,
          std::string("  ancscope annotate capture.pcap --sdp sender.sdp --out findings.pcapng\n\n") +
              kExitCodes);
  add_check_options(annotate, a);
  annotate.add_option("--out", a.out, "The pcapng to write; - is standard output")
      ->type_name("FILE")
      ->required();
  annotate.add_flag("--all", a.all, "Keep every packet, not only those that the verdict rests on");

  CLI::App& sdp = add("sdp", "Judge SDP files, or write the SDP of a capture's streams", run_sdp,
                      "  ancscope sdp sender.sdp\n  ancscope sdp --from capture.pcap > sender.sdp");
  sdp.add_option("FILE", a.sdp, "SDP, NMOS IS-05 JSON or a folder of them; - is standard input")
      ->type_name("");
  CLI::Option* from =
      repeatable(sdp, "--from", a.captures, "CAPTURE", "Print an SDP for each stream of this capture");
  add_timing_options(sdp, a);
  add_verdict_options(sdp, a);
  for (const char* report : {"--json", "--junit", "--html"}) from->excludes(report);

  CLI::App& dump = add("dump", "Print a row for each ANC packet or Data Item", run_dump,
                       "  ancscope dump capture.pcap --type 60/60\n  ancscope dump capture.pcap --stream "
                       "239.1.40.1 --format csv > rows.csv");
  add_input_options(dump, a);
  add_filter_options(dump, a);
  option(dump, "--format", a.format, "text|ndjson|csv", "text is the default");
  dump.add_flag("--empty", a.empty,
                "Also print a row for each RTP packet that holds no ANC packet or Data Item");

  CLI::App& extract =
      add("extract", "Write captions, subtitles, ad triggers and metadata as files", run_extract,
          "  ancscope extract capture.pcap --out captions\n  ancscope extract capture.pcap --out captions "
          "--format vtt --force");
  add_input_options(extract, a);
  add_filter_options(extract, a);
  extract.add_option("--out", a.out, "The folder to write in; it is made if need be")
      ->type_name("DIR")
      ->required();
  option(extract, "--format", a.format, "srt|vtt", "For subtitles; srt is the default");
  repeatable(extract, "--page", a.pages, "N", "Write this teletext page too, whatever its flags; repeatable")
      ->delimiter(',');
  extract.add_flag("--force", a.force, "Replace files that exist");

  CLI::App& record =
      add("record", "Take a capture that is fit for timing", run_record,
          "  ancscope record --interface eth1 --sdp sender.sdp --duration 15 --out run.pcapng\n"
          "  ancscope record --interface eth1 --group 239.1.40.1 --out run.pcapng\n\n"
          "Exit codes: 0 recorded, 2 wrong usage or a failure, 3 a stream never came.");
  add_interface_options(record, a, "record");
  repeatable(record, "--sdp", a.sdp, "FILE|DIR", "Join and keep the streams of this SDP; repeatable");
  record.add_option("--out", a.out, "The pcapng to write; - is standard output")->type_name("FILE");
  record.add_flag("--force", a.force, "Replace the file if it exists");

  add_generate_options(
      add("generate", "Make test streams, conforming or broken on purpose", run_generate,
          "  ancscope generate --video-format 1080i50 --out test.pcap --sdp-out test.sdp\n"
          "  ancscope generate --fault timing.late --out - | ancscope check -\n"
          "  ancscope generate --kit receiver-tests\n"
          "  ancscope generate --send --interface eth1 --captions film.srt --sdp-out test.sdp\n\n"
          "Exit codes: 0 done, 2 wrong usage or a failure, 3 --send did not keep its schedule."),
      a);

  add_watch_options(add("watch", "Raise alarms on live streams, and keep the evidence", run_watch,
                        "  ancscope watch --interface eth1 --sdp senders/ --save incidents --listen 9110\n"
                        "  ancscope watch night.pcapng --log alarms.ndjson\n\n"
                        "Exit codes: with --interface, 0 when it is stopped; with a capture, as for check."),
                    a);

  CLI::App& rules = add("rules", "List the rules, or explain one", run_rules,
                        "  ancscope rules\n  ancscope rules timing.late");
  rules.add_option("ID", a.rule, "A rule, or a family such as 'anc.*'")->type_name("");
  option(rules, "--json", a.json, "FILE", "Write them as JSON; - is standard output");
  rules.add_flag("--markdown", a.markdown, "Print them as the reference page");
}

int run(const std::vector<std::string>& words) {
  CLI::App app("Checks SMPTE ST 2110-40 (ancillary data) and ST 2110-41 (fast metadata) streams.",
               "ancscope");
  app.set_version_flag("--version", "ancscope " ANCSCOPE_VERSION);
  app.get_formatter()->column_width(28);
  app.require_subcommand(1);
  Arguments arguments;
  int code = 0;
  add_commands(app, arguments, code);
  app.footer(std::string("Examples:\n  ancscope check capture.pcap\n  ancscope check --help\n\n") +
             kExitCodes);
  try {
    // It takes them from the back.
    app.parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error);
    const auto chosen = app.get_subcommands();
    if (chosen.empty() && !words.empty()) {
      std::vector<std::string> names;
      for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
      warn(fmt::format("'{}' is not a command.{} The commands are {}.", words[0], suggestion(words[0], names),
                       join(names, ", ")));
    } else if (chosen.empty()) {
      std::fputs(app.help().c_str(), stderr);
    } else {
      warn(fmt::format("{}. See 'ancscope {} --help'.", error.what(), chosen.front()->get_name()));
    }
    return kExitUnusable;
  }
  return code;
}

}  // namespace
}  // namespace ancscope

int main(int argc, char** argv) {
  using namespace ancscope;
  const std::vector<std::string> words = start_program(argc, argv);
  const bool dropped = takes_dropped_files() && std::ranges::all_of(words, is_dropped_file);
  int code = kExitUnusable;
  try {
    code = dropped && !words.empty() ? check_dropped(words) : run(words);
  } catch (const std::bad_alloc&) {
    std::fputs(
        "ancscope: there is not enough memory. Split the capture by address, or give fewer files at once.\n",
        stderr);
  } catch (const std::exception& error) {
    warn(error.what());
  }
  if (dropped) hold_window_open();
  return code;
}
