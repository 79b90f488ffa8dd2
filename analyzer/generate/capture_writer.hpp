// Writes a generated capture and its SDP.
#pragma once

#include "synth/generator.hpp"

namespace ancscope {

// Where the SDP of each stream goes, for `--sdp-out PATH`: a second stream's name has ".st2110-41" before its
// ending. None for no path.
std::vector<std::string> sdp_paths(const synth::Recipe& recipe, const std::string& path);

// No file takes its name before all are whole. Either path may be empty. Returns the number of packets
// written.
std::uint64_t write_generated(synth::Generator& generator, const std::string& path,
                              const std::string& sdp_path);

}  // namespace ancscope
