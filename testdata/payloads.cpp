#include "testdata/payloads.hpp"

#include <bitset>
#include <numeric>

namespace ancscope::testdata {

TimeCode TimeCode::after(std::int64_t count, int base, bool drop) {
  if (drop) {
    // Ten minutes hold 17982 frames; each of their last nine minutes leaves out two numbers.
    const std::int64_t rest = count % 17982;
    count += 18 * (count / 17982) + (rest < 2 ? 0 : 2 * ((rest - 2) / 1798));
  }
  const auto seconds = static_cast<int>(count / base);
  return {seconds / 3600 % 24, seconds / 60 % 60, seconds % 60, static_cast<int>(count % base), drop};
}

Buffer time_code(const TimeCode& time, int kind, std::uint64_t flag_bits, int dbb2) {
  std::uint64_t codeword = flag_bits | (time.drop ? 1U << 10 : 0);
  int shift = 0;
  for (const int part : {time.frames, time.seconds, time.minutes, time.hours}) {
    codeword |= static_cast<std::uint64_t>(part % 10 | part / 10 << 8) << shift;
    shift += 16;
  }
  Buffer words;
  for (int i = 0; i < 16; ++i)
    put(words, (codeword >> (4 * i) & 15) << 4 | static_cast<unsigned>((kind | dbb2 << 8) >> i & 1) << 3, 1);
  return words;
}

std::uint8_t odd_parity(int character) {
  return static_cast<std::uint8_t>(
      std::bitset<7>(static_cast<unsigned>(character)).count() % 2 == 0 ? character | 0x80 : character);
}

Buffer caption_packet(int rate_code, int counter, Triplets triplets, const Buffer& sections) {
  constexpr std::size_t kCounts[] = {0, 25, 25, 24, 20, 20, 12, 10, 10};
  while (triplets.size() < kCounts[rate_code]) triplets.push_back({0xFA, 0, 0});
  const bool services = !sections.empty() && sections[0] == 0x73;
  Buffer cdp = {0x96, 0x69, 0, static_cast<std::uint8_t>(rate_code << 4 | 15),
                static_cast<std::uint8_t>(services ? 0x63 | (sections[1] & 0x70) >> 2 : 0x43)};
  put(cdp, static_cast<unsigned>(counter), 2);
  put(cdp, 0x72E0 | triplets.size(), 2);
  for (const auto& triplet : triplets) put(cdp, triplet);
  put(cdp, sections);
  put(cdp, 0x74, 1);
  put(cdp, static_cast<unsigned>(counter) << 8, 3);
  cdp[2] = static_cast<std::uint8_t>(cdp.size());
  seal_sum(cdp);
  return cdp;
}

void seal_sum(Buffer& bytes) {
  bytes.back() = static_cast<std::uint8_t>(-std::accumulate(bytes.begin(), bytes.end() - 1, 0));
}

Buffer afd(int code) { return {static_cast<std::uint8_t>(code << 3 | 4), 0, 0, 0, 0, 0, 0, 0}; }

}  // namespace ancscope::testdata
