// Encoders for what ANC packets and Data Items carry.
#pragma once

#include "testdata/packet.hpp"

namespace ancscope::testdata {

struct TimeCode {
  int hours = 0;
  int minutes = 0;
  int seconds = 0;
  int frames = 0;
  bool drop = false;

  // `base` is 24, 25 or 30.
  static TimeCode after(std::int64_t count, int base, bool drop);
};

// ST 12-2. `kind` is DBB1, and `flag_bits` has a bit for each further bit of the codeword to set.
Buffer time_code(const TimeCode& time, int kind, std::uint64_t flag_bits = 0, int dbb2 = 0);

// The three bytes of each cc_data triplet.
using Triplets = std::vector<std::array<std::uint8_t, 3>>;

// A CEA-608 character with its odd parity.
std::uint8_t odd_parity(int character);
// An ST 334-2 packet, padded to the cc_count of its rate code. `sections` come after the caption data.
Buffer caption_packet(int rate_code, int counter, Triplets triplets = {}, const Buffer& sections = {});
// Sets the last byte so that all sum to zero.
void seal_sum(Buffer& bytes);

Buffer afd(int code);

}  // namespace ancscope::testdata
