// Quoting, for commands that the user is meant to paste.
#pragma once

#include <string>
#include <string_view>

namespace ancscope {

// `value` as one word of a shell's command line.
inline std::string shell_word(std::string_view value) {
  constexpr std::size_t kNone = std::string_view::npos;
  if (value.find_first_of(" \t\n'\"$&|;<>(){}*?[]#~`!\\") == kNone) return std::string(value);
  // For a path of Windows, double quotes serve every shell.
  if (value.find('\\') != kNone && value.find_first_of("\"$`!") == kNone && !value.ends_with('\\') &&
      value.find("\\\\") == kNone)
    return '"' + std::string(value) + '"';
  std::string quoted = "'";
  for (const char c : value) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

}  // namespace ancscope
