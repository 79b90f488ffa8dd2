// Reads the user's SDP files and options, for the analyzer and the plugin alike.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "rules/settings.hpp"

namespace ancscope {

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

// At most `limit` + 1 bytes, so that the caller can tell that there were too many. "-" is standard input.
std::string read_file(const std::string& path, std::size_t limit);

// A file; or a folder, with every .sdp file below it and every .json or .txt file that holds SDP.
std::vector<SdpInput> load_sdp(const std::string& path);

const VideoFormat& parse_video_format(const std::string& name);
Duration parse_clock_offset(const std::string& text);
int parse_frame_delay(const std::string& text);
// From hexadecimal.
std::uint32_t parse_item_type(const std::string& text);

}  // namespace ancscope
