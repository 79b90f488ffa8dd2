// What the fuzzer runs. The tests run the same on the seeds, and on the inputs kept in fuzz/inputs.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "core/net/time_source.hpp"
#include "core/st2110/registry.hpp"
#include "testdata/encoders.hpp"

namespace ancscope::fuzz {

struct Target {
  std::string_view name;
  // Throws std::logic_error if the product breaks a promise. False if it refused the input.
  bool (*run)(Bytes input);
  std::vector<testdata::Buffer> (*seeds)();
};

std::span<const Target> targets();

// The input of the target "decoders" begins with a place in this list.
const std::vector<ContentType>& decoded_types();
// The input of the target "engine" begins with this many bytes of options, and then the size of an SDP.
constexpr int kOptionBytes = 4;
// With these bits set in the first, the second chooses a --time-source.
constexpr std::uint8_t kTimeSourceFlags = 0xE0;
constexpr TimeSource time_source_of(unsigned byte) { return static_cast<TimeSource>(1 + (byte & 3)); }
// In the input of the targets "capture" and "engine", this ends one file and begins the next.
constexpr std::string_view kFileBreak = "<file>";

// These targets each have a file of their own.
bool run_plant(Bytes input);
bool run_sides(Bytes input);

std::vector<testdata::Buffer> capture_seeds();
std::vector<testdata::Buffer> decoder_seeds();
std::vector<testdata::Buffer> sdp_seeds();
std::vector<testdata::Buffer> profile_seeds();
std::vector<testdata::Buffer> srt_seeds();
std::vector<testdata::Buffer> engine_seeds();
std::vector<testdata::Buffer> plant_seeds();
std::vector<testdata::Buffer> sides_seeds();

}  // namespace ancscope::fuzz
