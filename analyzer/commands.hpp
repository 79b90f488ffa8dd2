// The commands, apart from the parsing of their arguments. Each returns the exit code or throws InputError.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "analyzer/capture/feeder.hpp"
#include "core/text.hpp"
#include "rules/inputs.hpp"
#include "rules/result.hpp"
#include "rules/settings.hpp"

namespace ancscope {

constexpr int kExitUnusable = 2;

constexpr int exit_code(Verdict verdict) {
  return verdict == Verdict::pass ? 0 : verdict == Verdict::fail ? 1 : 3;
}

// The command line, as typed.
struct Arguments {
  // The names of the options that were given, such as "--model".
  std::set<std::string> given;

  std::vector<std::string> captures;
  std::vector<std::string> sdp;
  std::string clock = "auto";
  std::string clock_offset;
  std::string time_source = "capture";
  std::string video_format;
  std::vector<std::string> videos;
  std::string model;
  std::string frame_delay;
  std::vector<std::string> annex_a;
  std::string teletext_region = "western";
  std::string charset = "auto";
  std::optional<std::string> from;
  std::optional<std::string> to;
  std::string time_zone = "UTC";
  bool clauses = false;
  std::string profile = "default";
  std::vector<std::string> ignore;
  std::string fail_on = "error";
  std::string json;
  std::string junit;
  std::string html;

  // Of `dump` and `extract`.
  std::vector<std::string> streams;
  std::vector<std::string> types;
  std::string format;
  std::string out;
  std::vector<std::string> pages;
  bool force = false;
  bool details = false;
  bool empty = false;

  // Of `compare`.
  std::vector<std::string> pairs;
  std::optional<std::string> max_delay;

  // Of `annotate`, with `out`.
  bool all = false;

  // Of `record`, with `out` and `force`.
  std::vector<std::string> interfaces;
  std::vector<std::string> groups;
  std::string duration;
  std::string timestamps = "auto";
  bool video_headers = false;

  // Of `generate`, with `out`, `duration`, `interfaces`, `video_format`, `model`, `json` and `force`.
  struct Generate {
    std::string sdp_out;
    std::string kind;
    std::vector<std::string> destinations;
    bool dup = false;
    std::string captions;
    std::string timecode;
    std::string afd;
    bool vpid = false;
    std::vector<std::string> triggers;
    std::string sadm;
    bool no_ptp = false;
    std::string awkward;
    std::string fault;
    bool throughout = false;
    std::string at;
    bool list = false;
    std::string kit;
    bool send = false;
    std::string ttl;
    std::string grandmaster;
    std::string clock;
  } generate;

  // Of `watch`, with those of `record` and `check`.
  struct Watch {
    std::string log;
    std::string save;
    std::string save_limit;
    std::string listen;
  } watch;

  // Of `rules`.
  std::string rule;
  bool markdown = false;
};

template <class Enum, std::size_t kCount>
Enum choose(std::string_view option, const std::string& given, const Enum (&choices)[kCount]) {
  std::vector<std::string> names;
  for (const Enum choice : choices) {
    if (equal_ignoring_case(given, to_text(choice))) return choice;
    names.emplace_back(to_text(choice));
  }
  throw InputError(fmt::format("{} is '{}', but must be one of {}", option, given, join(names, ", ")));
}

Settings make_settings(const Arguments& arguments);
// Every file that is read.
std::vector<std::string> inputs_of(const Arguments& arguments, const Settings& settings);

int run_check(const Arguments& arguments);
int run_compare(const Arguments& arguments);
int run_annotate(const Arguments& arguments);
int run_sdp(const Arguments& arguments);
int run_dump(const Arguments& arguments);
int run_extract(const Arguments& arguments);
int run_generate(const Arguments& arguments);
int run_record(const Arguments& arguments);
int run_watch(const Arguments& arguments);
int run_rules(const Arguments& arguments);
bool is_dropped_file(const std::string& word);
// Writes an HTML report beside them.
int check_dropped(const std::vector<std::string>& files);

// Warns of each, and returns the exit code of a command that has otherwise done its work.
int report_shortfalls(const Shortfalls& shortfalls);
// Says so, and returns the exit code.
int no_stream_found(const Arguments& arguments);
// "ancscope: ..." on standard error.
void warn(const std::string& message);

}  // namespace ancscope
