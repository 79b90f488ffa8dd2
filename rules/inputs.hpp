// Reads the user's SDP files, profile and options, for the analyzer and the plugin alike.
#pragma once

#include <string>
#include <vector>

#include "core/error.hpp"
#include "rules/settings.hpp"

namespace ancscope {

// At most `limit` + 1 bytes, so that the caller can tell that there were too many. "-" is standard input.
std::string read_file(const std::string& path, std::size_t limit);

bool is_named_as_sdp(const std::string& path);
// A file; or a folder, with every .sdp file below it and every .json or .txt file that holds SDP.
// One of those that cannot be read is kept with its error, unless it shows SDP, which makes it an InputError.
std::vector<SdpInput> load_sdp(const std::string& path);
// Its two steps for a folder. A file that is plainly something else gives nothing.
std::vector<std::string> sdp_files_in(const std::string& folder);
std::optional<SdpInput> load_sdp_of_folder(const std::string& path);

// A built-in profile by its name, or else a file.
Profile load_profile(const std::string& name_or_path);

const VideoFormat& parse_video_format(const std::string& name);
// "VIDEO" or "ANC=VIDEO", each an address with or without its port.
VideoChoice parse_video_choice(const std::string& text);
Duration parse_clock_offset(const std::string& text);
// An offset from UTC, or a zone of the system's time zone database.
TimeZone load_time_zone(const std::string& text);
int parse_frame_delay(const std::string& text);
// From hexadecimal.
std::uint32_t parse_item_type(const std::string& text);

}  // namespace ancscope
