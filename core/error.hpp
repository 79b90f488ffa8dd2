// The two ways in which input can be unusable as a whole. What is merely wrong is a finding, not an error.
#pragma once

#include <stdexcept>
#include <string>

namespace ancscope {

// What to call an input's path in messages.
inline std::string display_name(const std::string& path) { return path == "-" ? "standard input" : path; }

// Something that the user gave cannot be used. The message names it, and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const std::string& file, const std::string& cause) : std::runtime_error(file + ": " + cause) {}
};

// The capture as a whole cannot be used. The message is the cause alone, since the engine knows no file
// names.
class CaptureError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ancscope
