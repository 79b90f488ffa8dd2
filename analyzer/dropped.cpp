// Files that are dropped on the program, in place of a command line.
#include "analyzer/commands.hpp"
#include "platform/console.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"

namespace ancscope {

// A command's name has no dot or slash, and a dropped file comes with its folder.
bool is_dropped_file(const std::string& word) {
  std::error_code ignored;
  return word.find_first_of("./\\") != std::string::npos && std::filesystem::exists(as_path(word), ignored);
}

// The report is named after the first, so that it replaces nothing but an earlier one.
int check_dropped(const std::vector<std::string>& files) {
  Arguments arguments;
  for (const std::string& file : files) {
    // A folder is a ring buffer if it holds captures, and otherwise SDP.
    const std::size_t before = arguments.captures.size();
    for (const std::string& inner :
         is_special_file(file) ? expand_wildcards(file + "/*") : std::vector<std::string>()) {
      if (is_named_as_capture(inner)) arguments.captures.push_back(inner);
    }
    if (arguments.captures.size() > before) continue;
    const bool sdp = is_named_as_sdp(file) || is_special_file(file);
    (sdp ? arguments.sdp : arguments.captures).push_back(file);
  }
  arguments.html =
      std::ranges::min(arguments.captures.empty() ? arguments.sdp : arguments.captures) + ".html";
  const int code = arguments.captures.empty() ? run_sdp(arguments) : run_check(arguments);
  write_to(stdout, "\nThe report is " + printable(arguments.html) + "\n");
  return code;
}

}  // namespace ancscope
