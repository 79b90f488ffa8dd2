// The commands, apart from the parsing of their arguments. Each returns the exit code or throws InputError.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rules/result.hpp"
#include "rules/settings.hpp"

namespace ancscope {

constexpr int kExitUnusable = 2;

constexpr int exit_code(Verdict verdict) {
  return verdict == Verdict::pass ? 0 : verdict == Verdict::fail ? 1 : 3;
}

// The command line, as typed.
struct Arguments {
  std::vector<std::string> captures;
  std::vector<std::string> sdp;
  std::string clock = "auto";
  std::string clock_offset;
  std::string time_source = "capture";
  std::string video_format;
  std::string model;
  std::string frame_delay;
  std::vector<std::string> annex_a;
  std::string profile = "default";
  std::vector<std::string> ignore;
  std::string fail_on = "error";
  std::string json;

  // Of `rules`.
  std::string rule;
  bool markdown = false;
};

Settings make_settings(const Arguments& arguments);
// Every file that is read.
std::vector<std::string> inputs_of(const Arguments& arguments, const Settings& settings);

int run_check(const Arguments& arguments);
int run_sdp(const Arguments& arguments);
int run_rules(const Arguments& arguments);

// "ancscope: ..." on standard error.
void warn(const std::string& message);

}  // namespace ancscope
